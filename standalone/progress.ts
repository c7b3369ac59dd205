import { formatWhole } from '../common/wording';

/** In milliseconds: quick work shows nothing, and slow work does not flicker. */
const [QUIET, PAUSE] = [700, 100];

type Screen = Pick<NodeJS.WriteStream, 'isTTY' | 'write'>;

/** One line that says how far the work is. It is written only to a terminal. */
export class Progress {
  private due: number;
  private isShown = false;

  constructor(
    private readonly screen: Screen = process.stderr,
    private readonly now: () => number = Date.now,
  ) {
    this.due = now() + QUIET;
  }

  show(stage: string, done: number, total?: number): void {
    if (!this.screen.isTTY || this.now() < this.due) return;
    this.due = this.now() + PAUSE;
    this.isShown = true;
    this.screen.write(
      `\r${stage}: ${total ? `${Math.floor((100 * done) / total)}%` : formatWhole(done)}\x1b[K`,
    );
  }

  /** Before anything else is printed. */
  clear(): void {
    if (this.isShown) this.screen.write('\r\x1b[K');
    this.isShown = false;
  }
}
