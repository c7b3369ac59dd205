import type { Detector } from '../../../common/detector';
import { describeDuration } from '../../../common/duration';
import type { EntityField } from '../../../common/result';
import { DetectorEngine } from '../../engine/detector_engine';
import { joined } from '../../engine/division/checkpoints';
import { CheckpointError } from '../../engine/state/bytes';
import type { Division, Errand } from '../../store/partitions';
import type { Answer, CheckpointRef } from '../../store/stored_run';
import { decodeManifest, encodeManifest, type Manifest } from '../session/manifest';
import { Model } from '../session/model';
import type { Standing } from '../session/progress';
import type { StoredShelf } from '../session/stored_shelf';
import { warn, type Bare } from '../session/work';
import { Exchange, type Answers } from './exchange';
import { standingOfAll } from './standing';

/**
 * A run's model while its partitions hold the entities. Its engine has none, and only keeps the cursor. Its
 * checkpoint is an ordinary one, joined from theirs.
 */
export class DividedModel extends Model {
  /** The end of what the partitions have learned. The engine's cursor is later after a skip that is not saved yet. */
  private learned: number;
  /** A checkpoint that is not yet the run's. */
  private taken?: { key: string; saved: Division['saved']; workMs: number; written?: Promise<void> };
  /** The checkpoint and the snapshots at the last sweep. */
  private swept?: { token: number; last: number; sealed?: number; pinned: ReadonlySet<string> };
  private owesSaving = false;

  private constructor(
    /** The present step. */
    public bare: Bare,
    readonly division: Division,
    shelf: StoredShelf,
    { conditions, marks, keys }: Manifest,
    key: string,
  ) {
    const start = bare.progress.cursor ?? division.saved.cursor;
    const saved = { key, keys: new Set([key, ...keys]) };
    super(DetectorEngine.create(conditions.config, { shelf, start }), shelf, conditions, marks, saved);
    this.learned = start;
    this.workMs = Math.max(division.work_ms, start > division.saved.cursor ? 1 : 0);
  }

  static async open(bare: Bare, division: Division, shelf: StoredShelf, key: string): Promise<DividedModel> {
    return new DividedModel(bare, division, shelf, decodeManifest((await shelf.get([key]))[0]), key);
  }

  get exchange(): Exchange {
    return new Exchange(this.bare.store, this.bare.run, this.division);
  }

  override get needsSaving(): boolean {
    return this.owesSaving || super.needsSaving;
  }

  /** It is handed over as it is, since the partitions keep their models. */
  override get savesQuickly(): boolean {
    return false;
  }

  protected override get bytes(): number {
    return this.bare.progress.model?.bytes ?? 0;
  }

  override standing(detector: Detector): Standing {
    const { model, init_progress } = this.bare.progress;
    return model ? { model, init_progress } : super.standing(detector);
  }

  override async profileOf(_: Detector, entity: EntityField[]): Promise<Answer['model']> {
    const answers = await this.ask({ type: 'entity', entity });
    this.shelf.drop(answers.keys);
    return answers.summaries.find((summary) => summary.entity)?.entity;
  }

  /** `id` is that of an order to take up again. */
  async ask(errand: Errand, id?: string): Promise<Answers> {
    this.settle();
    const { progress } = this.bare;
    const read = (progress.settled_counts ?? progress.counts).processed_record_count;
    const request = {
      errand,
      from: this.learned,
      documents: read - this.division.saved.documents,
      not_before: this.marks.notBefore,
      sightings: progress.sightings,
    };
    return this.exchange.ask(request, id).catch((error) => {
      this.broken ||= error instanceof CheckpointError;
      throw error;
    });
  }

  /** Takes in what the partitions have done, after which they stand at `cursor`. */
  accept({ summaries, keys }: Answers, cursor: number = this.learned): void {
    const { progress } = this.bare;
    this.engine.skip((this.learned = cursor));
    Object.assign(progress, standingOfAll(this.conditions.config, summaries, this.division.totals));
    for (const { warnings, forgottenMs, sightings, searches, searchMs } of summaries) {
      progress.sightings = sightings ?? progress.sightings;
      progress.timing.search_count += searches;
      progress.timing.search_ms += Math.round(searchMs);
      for (const message of warnings) warn(progress, 'source', message);
      if (forgottenMs === undefined) continue;
      this.owesSaving = true;
      const span = describeDuration(forgottenMs);
      warn(
        progress,
        'skipped',
        `A partition has forgotten ${span} whose documents are gone from the source.`,
      );
    }
    this.shelf.drop(keys);
  }

  override async save(after: Omit<CheckpointRef, 'key'>): Promise<CheckpointRef> {
    return { ...after, key: await this.gather(false) };
  }

  override async stage(after: Omit<CheckpointRef, 'key'>): Promise<CheckpointRef> {
    return { ...after, key: await this.gather(true) };
  }

  override written(): Promise<void> {
    const { taken } = this;
    if (!taken) return Promise.resolve();
    return (taken.written ??= this.guarded(
      this.exchange.untilWritten(taken.saved.parts, () => this.taken === taken),
    ));
  }

  /** Brings the division in line with the run's checkpoint, which it is committed with. */
  settle(): void {
    const { taken, division } = this;
    if (taken && taken.key === this.bare.progress.checkpoint?.key)
      [division.saved, this.taken] = [taken.saved, undefined];
    division.work_ms = Math.round(this.workMs + (this.taken?.workMs ?? 0));
  }

  /** Partitions delete nothing that a checkpoint has held. What they need beyond it is under its token or a later one. */
  override async tidy(committed: CheckpointRef | undefined): Promise<void> {
    if (this.key !== committed?.key) return;
    const { store, progress } = this.bare;
    const { parts, token } = this.division.saved;
    const { last = 0, sealed } = progress.lineage ?? {};
    await super.tidy(committed);
    if (this.swept?.token === token) return;
    const now = { token, last, sealed, pinned: this.shelf.pinned };
    // A new snapshot seals tokens that the last sweep could not reach yet. Of those, only the one before it has any.
    const since = this.swept?.last === last - 1 ? this.swept : now;
    const keep = new Set([...this.keys, ...parts, ...now.pinned, ...since.pinned]);
    await store.blobs.sweep({ ...this.shelf.owner, token: token - 1 }, [...keep], since.sealed);
    this.swept = now;
  }

  override release(): void {
    this.taken = undefined;
    super.release();
  }

  /** Has each partition take a checkpoint, and joins them. */
  private async gather(staged: boolean): Promise<string> {
    const { conditions, marks, division, shelf } = this;
    const cursor = this.engine.cursor ?? this.learned;
    const answers = await this.ask({ type: 'save', to: cursor, staged });
    const parts = answers.summaries.flatMap(({ checkpoint }) => checkpoint ?? []);
    const heads = (await this.guarded(shelf.get(parts))).map((bytes) => decodeManifest(bytes).head);
    this.accept(answers, cursor);
    const { head, keys } = joined(conditions.config, heads, division.totals);
    const [key] = await this.guarded(shelf.put([encodeManifest({ conditions, marks, keys, head })]));
    const saved = { parts, token: this.bare.run.token, cursor, documents: marks.documents ?? 0 };
    this.taken = { key, saved, workMs: this.workMs, written: staged ? undefined : Promise.resolve() };
    this.saved = { key, keys: new Set([key, ...keys]) };
    [this.workMs, this.savedAt, this.owesSaving] = [0, Date.now(), false];
    return key;
  }
}
