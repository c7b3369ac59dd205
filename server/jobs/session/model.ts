import { MEGABYTE } from '../../../common/byte_size';
import type { Detector } from '../../../common/detector';
import { HOUR, MINUTE, SECOND } from '../../../common/duration';
import type { EntityField, IntervalResult } from '../../../common/result';
import { DetectorEngine } from '../../engine/detector_engine';
import type { Answer, CheckpointRef } from '../../store/stored_run';
import { decodeManifest, encodeManifest, type Conditions, type Manifest, type Marks } from './manifest';
import { modelStatsOf, summaryOf, type Standing } from './progress';
import type { StoredShelf } from './stored_shelf';

/** Of model memory, as the checkpoint index takes it. Only the order of magnitude matters. */
const SAVED_BYTES_A_MS = 25_000;
/** A model that takes longer to save is handed over without, and replayed by its next runner. */
const HAND_OVER_SAVING_MS = 3 * SECOND;
const MOST_REQUESTS = 20;
/** Of the memory budget, and at most, what a checkpoint may hold in memory while it is being written. */
const UNWRITTEN = { share: 1 / 4, most: 512 * MEGABYTE };

/** A run's engine, with its checkpoints. */
export class Model {
  /** Since the last checkpoint: how long a replay would take. */
  workMs = 0;
  /** Set once the engine has thrown, after which it must be restored. */
  broken = false;
  protected savedAt = Date.now();
  /** Posted documents since the last checkpoint, which a replay needs. */
  private uploads: string[] = [];

  protected constructor(
    readonly engine: DetectorEngine,
    protected readonly shelf: StoredShelf,
    public conditions: Conditions,
    readonly marks: Marks,
    protected saved?: { key: string; keys: Set<string> },
  ) {}

  static create(shelf: StoredShelf, conditions: Conditions, memoryBudget: number): Model {
    const { config, ...options } = conditions;
    return new Model(
      DetectorEngine.create(config, { ...options, shelf, memoryBudget }),
      shelf,
      conditions,
      {},
    );
  }

  static async restore(shelf: StoredShelf, key: string, memoryBudget: number): Promise<Model> {
    const manifest = decodeManifest((await shelf.get([key]))[0]);
    const model = Model.of(shelf, manifest, memoryBudget);
    model.saved = { key, keys: new Set([key, ...manifest.keys]) };
    return model;
  }

  /** One that has no checkpoint of its own yet. */
  static of(shelf: StoredShelf, { conditions, marks, head, keys }: Manifest, memoryBudget: number): Model {
    const { config, ...options } = conditions;
    const engine = DetectorEngine.restore(config, { head, keys }, { ...options, shelf, memoryBudget });
    return new Model(engine, shelf, conditions, marks);
  }

  /** That of the last checkpoint. */
  get key(): string | undefined {
    return this.saved?.key;
  }

  /** The blobs of the last checkpoint. */
  get keys(): string[] {
    return [...(this.saved?.keys ?? [])];
  }

  /** Leaves these blobs to the active snapshot. */
  pin(keys: string[] = this.keys): void {
    this.shelf.pin(keys);
  }

  async *advance(until: number): AsyncGenerator<IntervalResult[]> {
    try {
      yield* this.engine.advance(until);
    } catch (error) {
      this.broken = true;
      throw error;
    }
  }

  /** For any other call on the engine that may reach the shelf. */
  guarded<T>(call: Promise<T>): Promise<T> {
    return call.catch((error) => {
      this.broken = true;
      throw error;
    });
  }

  change(conditions: Conditions): void {
    this.conditions = conditions;
    this.engine.configure(conditions.config);
    this.engine.setContext(conditions.context);
    this.engine.maxEntities = conditions.maxEntities;
  }

  consumed(upload: string): void {
    this.uploads.push(upload);
  }

  /** A checkpoint is due when a replay would cost much more than it does, or when it is cheap for its age. */
  get needsSaving(): boolean {
    if (this.workMs === 0) return false;
    const cost = this.savingMs;
    const age = Math.min(Math.max(1000 * cost, 10 * MINUTE), 12 * HOUR);
    return (
      this.workMs >= Math.max(10 * SECOND, 5 * cost) ||
      Date.now() - this.savedAt >= age ||
      this.uploads.length >= MOST_REQUESTS
    );
  }

  get savingMs(): number {
    return this.bytes / SAVED_BYTES_A_MS;
  }

  get savesQuickly(): boolean {
    return this.savingMs <= HAND_OVER_SAVING_MS;
  }

  standing(detector: Detector): Standing {
    return modelStatsOf(detector, this.engine);
  }

  async profileOf(detector: Detector, entity: EntityField[]): Promise<Answer['model']> {
    const [profile] = this.engine.profiles({ entity, size: 1 }).series;
    return profile && { ...summaryOf(detector, profile), active: profile.in_memory };
  }

  /** Resolves once the checkpoint is written. */
  async save(after: Omit<CheckpointRef, 'key'>): Promise<CheckpointRef> {
    const checkpoint = await this.shelve(after);
    await this.written();
    return checkpoint;
  }

  /**
   * Resolves once the model may change again. The checkpoint must not be committed before it is `written`. `parts` is
   * the number of partitions that stage theirs together.
   */
  stage(after: Omit<CheckpointRef, 'key'>, parts: number = 1): Promise<CheckpointRef> {
    const { shelf, engine } = this;
    shelf.leeway = Math.min(engine.memoryBudget * UNWRITTEN.share, UNWRITTEN.most / parts);
    return this.shelve(after).finally(() => (shelf.leeway = 0));
  }

  written(): Promise<void> {
    return this.guarded(this.shelf.written());
  }

  /** Deletes the blobs that are of no more use, if the last checkpoint is the committed one. */
  async tidy(committed: CheckpointRef | undefined): Promise<void> {
    if (this.saved && this.saved.key === committed?.key) await this.shelf.tidy(this.saved.keys);
  }

  release(): void {
    this.engine.release();
  }

  protected get bytes(): number {
    return this.engine.stats().bytes;
  }

  private async shelve(after: Omit<CheckpointRef, 'key'>): Promise<CheckpointRef> {
    const { head, keys } = await this.guarded(this.engine.checkpoint());
    const manifest = encodeManifest({ conditions: this.conditions, marks: this.marks, keys, head });
    const [key] = await this.guarded(this.shelf.put([manifest]));
    this.shelf.drop([...this.uploads, ...(this.saved ? [this.saved.key] : [])]);
    this.saved = { key, keys: new Set([key, ...keys]) };
    [this.uploads, this.workMs, this.savedAt] = [[], 0, Date.now()];
    return { ...after, key };
  }
}
