import { CheckpointError } from './bytes';
import type { Shelf } from './contract';
import type { Model } from './models/model';
import type { Plan } from './plan';

/** A model that is in memory, on the shelf, both, or not made yet. */
export interface Lodger {
  readonly roster: { plan: Plan };
  model?: Model;
  /** Of the copy on the shelf, while that is up to date. */
  shelfKey?: string;
  /** As of the model's last step. */
  bytes: number;
  updates: number;
}

/** Models go to the shelf and come back in batches of an eighth of the budget, within these bounds. */
const BATCH = { fewest: 8, most: 500, bytes: 32 * 1024 * 1024 };

/** Keeps as many models in memory as the budget allows, and the others on the shelf. */
export class Residence {
  bytes = 0;
  peakBytes = 0;
  /** The least recently used first. */
  private readonly residents = new Set<Lodger>();
  private released = false;

  /** `budget` gives the bytes that models may take now. */
  constructor(
    private readonly shelf: Shelf,
    private readonly budget: () => number,
  ) {}

  get size(): number {
    return this.residents.size;
  }

  /**
   * Runs `work` on each model. Entities take turns, so the least recently used of them is the next one
   * needed: room is made by shelving those that have no turn now, and then the ones just visited.
   */
  async visit<T extends Lodger>(
    lodgers: T[],
    changes: boolean,
    work: (lodger: T, model: Model) => void,
  ): Promise<void> {
    const wanted = new Set<Lodger>(lodgers);
    const idle = [...this.residents].filter((lodger) => !wanted.has(lodger)).reverse();
    const visited: Lodger[] = [];
    const inOrder = [...lodgers.filter(({ model }) => model), ...lodgers.filter(({ model }) => !model)];
    for (const batch of this.batches(inOrder)) {
      const absent = batch.filter(({ model }) => !model);
      const needed = absent.reduce((bytes, lodger) => bytes + this.expectedBytes(lodger), 0);
      await this.makeRoom(needed, () => idle.pop() ?? visited.pop());
      await this.load(absent);
      if (changes) this.outdate(batch);
      for (const lodger of batch) {
        if (!lodger.model) throw new Error('The engine has been released.');
        work(lodger, lodger.model);
        this.settle(lodger, lodger.model);
        visited.push(lodger);
      }
    }
    await this.makeRoom(0, () => idle.pop() ?? visited.pop());
  }

  async trim(): Promise<void> {
    const residents = [...this.residents].reverse();
    await this.makeRoom(0, () => residents.pop());
  }

  /** Shelves a copy of each model that has changed since its last one. */
  async shelveChanged(lodgers: Iterable<Lodger> = this.residents): Promise<void> {
    for (const batch of this.batches([...lodgers].filter(({ shelfKey }) => shelfKey === undefined))) {
      const keys = await this.shelf.put(batch.flatMap(({ model }) => model?.save() ?? []));
      if (this.released) throw new Error('The engine has been released.');
      batch.forEach((lodger, i) => (lodger.shelfKey = keys[i]));
    }
  }

  forget(lodgers: Lodger[]): void {
    this.outdate(lodgers);
    for (const lodger of lodgers) this.unload(lodger);
  }

  release(): void {
    this.released = true;
    for (const lodger of this.residents) this.unload(lodger);
  }

  private expectedBytes(lodger: Lodger): number {
    return lodger.bytes || lodger.roster.plan.modelBytes;
  }

  private *batches<T extends Lodger>(lodgers: T[]): Iterable<T[]> {
    for (let start = 0, end = 0; start < lodgers.length; start = end) {
      let room = Math.min(BATCH.bytes, this.budget() / 8);
      while (end < lodgers.length && end - start < BATCH.most && (room > 0 || end - start < BATCH.fewest)) {
        room -= this.expectedBytes(lodgers[end++]);
      }
      yield lodgers.slice(start, end);
    }
  }

  private async makeRoom(needed: number, nextToLeave: () => Lodger | undefined): Promise<void> {
    const leaving: Lodger[] = [];
    for (let excess = this.bytes + needed - this.budget(); excess > 0;) {
      const lodger = nextToLeave();
      if (!lodger) break;
      leaving.push(lodger);
      excess -= lodger.bytes;
    }
    await this.shelveChanged(leaving);
    for (const lodger of leaving) this.unload(lodger);
  }

  private async load(lodgers: Lodger[]): Promise<void> {
    const keys = lodgers.flatMap(({ shelfKey }) => shelfKey ?? []);
    const saved = keys.length > 0 ? await this.shelf.get(keys) : [];
    if (this.released) throw new Error('The engine has been released.');
    let next = 0;
    for (const lodger of lodgers) {
      const { plan } = lodger.roster;
      const bytes = lodger.shelfKey === undefined ? undefined : saved[next++];
      if (lodger.shelfKey !== undefined && !bytes) throw new CheckpointError('one of its models is missing');
      lodger.model = plan.kind.open(plan, bytes);
      this.settle(lodger, lodger.model);
    }
  }

  private settle(lodger: Lodger, { bytes, updates }: Model): void {
    this.bytes += bytes - (this.residents.delete(lodger) ? lodger.bytes : 0);
    this.peakBytes = Math.max(this.peakBytes, this.bytes);
    this.residents.add(lodger);
    lodger.bytes = bytes;
    lodger.updates = updates;
  }

  private outdate(lodgers: Lodger[]): void {
    const keys = lodgers.flatMap(({ shelfKey }) => shelfKey ?? []);
    for (const lodger of lodgers) lodger.shelfKey = undefined;
    if (keys.length > 0) this.shelf.drop(keys);
  }

  private unload(lodger: Lodger): void {
    if (this.residents.delete(lodger)) this.bytes -= lodger.bytes;
    lodger.model?.release?.();
    lodger.model = undefined;
  }
}
