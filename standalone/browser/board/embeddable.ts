import { BehaviorSubject, type Observable } from 'rxjs';
import type { EmbeddableInput, EmbeddableOutput } from '../../../public/host';

/** The base class that Dashboards' `embeddable` plugin exports. */
export abstract class Embeddable<Input extends EmbeddableInput = EmbeddableInput> {
  abstract readonly type: string;
  readonly id: string;
  private readonly input$: BehaviorSubject<Input>;
  private readonly output$: BehaviorSubject<EmbeddableOutput>;
  private destroyed = false;

  constructor(input: Input, output: EmbeddableOutput) {
    this.id = input.id;
    this.input$ = new BehaviorSubject(input);
    this.output$ = new BehaviorSubject(output);
  }

  abstract reload(): void;

  getInput(): Readonly<Input> {
    return this.input$.value;
  }

  getInput$(): Observable<Input> {
    return this.input$.asObservable();
  }

  getOutput(): Readonly<EmbeddableOutput> {
    return this.output$.value;
  }

  getOutput$(): Observable<EmbeddableOutput> {
    return this.output$.asObservable();
  }

  getTitle(): string | undefined {
    return this.getInput().title ?? this.getOutput().defaultTitle;
  }

  updateInput(changes: Partial<Input>): void {
    this.requireAlive();
    merge(this.input$, changes);
  }

  render(_element: HTMLElement): void {
    this.requireAlive();
  }

  destroy(): void {
    this.destroyed = true;
    this.input$.complete();
    this.output$.complete();
  }

  protected updateOutput(changes: EmbeddableOutput): void {
    merge(this.output$, changes);
  }

  private requireAlive(): void {
    if (this.destroyed) throw new Error('Embeddable has been destroyed');
  }
}

/** Emits only if something changed. */
function merge<T>(subject: BehaviorSubject<T>, changes: Partial<T>): void {
  const next = { ...subject.value, ...changes };
  if (JSON.stringify(next) !== JSON.stringify(subject.value)) subject.next(next);
}
