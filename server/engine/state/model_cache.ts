import { CheckpointError } from './bytes';
import type { Shelf } from '../contract';
import type { Model } from '../models/model';
import { openModel } from '../models/open';
import type { Plan } from '../plan';

/** A model that is in memory, on the shelf, both, or not made yet. */
export interface CachedModel {
  readonly registry: { plan: Plan };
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
export class ModelCache {
  bytes = 0;
  peakBytes = 0;
  /** The least recently used first. */
  private readonly residents = new Set<CachedModel>();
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
  async visit<T extends CachedModel>(
    entries: T[],
    changes: boolean,
    work: (entry: T, model: Model) => void,
  ): Promise<void> {
    const wanted = new Set<CachedModel>(entries);
    const idle = [...this.residents].filter((entry) => !wanted.has(entry)).reverse();
    const visited: CachedModel[] = [];
    const inOrder = [...entries.filter(({ model }) => model), ...entries.filter(({ model }) => !model)];
    for (const batch of this.batches(inOrder)) {
      const absent = batch.filter(({ model }) => !model);
      const needed = absent.reduce((bytes, entry) => bytes + this.expectedBytes(entry), 0);
      await this.makeRoom(needed, () => idle.pop() ?? visited.pop());
      await this.load(absent);
      if (changes) this.outdate(batch);
      for (const entry of batch) {
        if (!entry.model) throw new Error('The engine has been released.');
        work(entry, entry.model);
        this.settle(entry, entry.model);
        visited.push(entry);
      }
    }
    await this.makeRoom(0, () => idle.pop() ?? visited.pop());
  }

  async trim(): Promise<void> {
    const residents = [...this.residents].reverse();
    await this.makeRoom(0, () => residents.pop());
  }

  /** Shelves a copy of each model that has changed since its last one. */
  async shelveChanged(entries: Iterable<CachedModel> = this.residents): Promise<void> {
    for (const batch of this.batches([...entries].filter(({ shelfKey }) => shelfKey === undefined))) {
      const keys = await this.shelf.put(batch.flatMap(({ model }) => model?.save() ?? []));
      if (this.released) throw new Error('The engine has been released.');
      batch.forEach((entry, i) => (entry.shelfKey = keys[i]));
    }
  }

  forget(entries: CachedModel[]): void {
    this.outdate(entries);
    for (const entry of entries) this.unload(entry);
  }

  release(): void {
    this.released = true;
    for (const entry of this.residents) this.unload(entry);
  }

  private expectedBytes(entry: CachedModel): number {
    return entry.bytes || entry.registry.plan.modelBytes;
  }

  private *batches<T extends CachedModel>(entries: T[]): Iterable<T[]> {
    for (let start = 0, end = 0; start < entries.length; start = end) {
      let room = Math.min(BATCH.bytes, this.budget() / 8);
      while (end < entries.length && end - start < BATCH.most && (room > 0 || end - start < BATCH.fewest)) {
        room -= this.expectedBytes(entries[end++]);
      }
      yield entries.slice(start, end);
    }
  }

  private async makeRoom(needed: number, nextToLeave: () => CachedModel | undefined): Promise<void> {
    const leaving: CachedModel[] = [];
    for (let excess = this.bytes + needed - this.budget(); excess > 0;) {
      const entry = nextToLeave();
      if (!entry) break;
      leaving.push(entry);
      excess -= entry.bytes;
    }
    await this.shelveChanged(leaving);
    for (const entry of leaving) this.unload(entry);
  }

  private async load(entries: CachedModel[]): Promise<void> {
    const keys = entries.flatMap(({ shelfKey }) => shelfKey ?? []);
    const saved = keys.length > 0 ? await this.shelf.get(keys) : [];
    if (this.released) throw new Error('The engine has been released.');
    let next = 0;
    for (const entry of entries) {
      const { plan } = entry.registry;
      const bytes = entry.shelfKey === undefined ? undefined : saved[next++];
      if (entry.shelfKey !== undefined && !bytes) throw new CheckpointError('one of its models is missing');
      entry.model = openModel(plan, bytes);
      this.settle(entry, entry.model);
    }
  }

  private settle(entry: CachedModel, { bytes, updates }: Model): void {
    this.bytes += bytes - (this.residents.delete(entry) ? entry.bytes : 0);
    this.peakBytes = Math.max(this.peakBytes, this.bytes);
    this.residents.add(entry);
    entry.bytes = bytes;
    entry.updates = updates;
  }

  private outdate(entries: CachedModel[]): void {
    const keys = entries.flatMap(({ shelfKey }) => shelfKey ?? []);
    for (const entry of entries) entry.shelfKey = undefined;
    if (keys.length > 0) this.shelf.drop(keys);
  }

  private unload(entry: CachedModel): void {
    if (this.residents.delete(entry)) this.bytes -= entry.bytes;
    entry.model?.release?.();
    entry.model = undefined;
  }
}
