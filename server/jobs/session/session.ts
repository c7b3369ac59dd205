import { isDeepStrictEqual } from 'node:util';
import type { Cluster } from '../../../common/cluster';
import { SECOND } from '../../../common/duration';
import { CheckpointError } from '../../engine/state/bytes';
import { keyOf } from '../../store/runs';
import type { Store } from '../../store/store';
import { nextRequest, type Answer, type Request, type StoredRun } from '../../store/stored_run';
import type { Progress, Report, RunStep } from '../threads/protocol';
import { givesInterim } from '../runs/timetable';
import { conditionsOf } from './conditions';
import { Feed, type Turn } from './feed';
import { isOutdated, loadModel } from './loading';
import type { Conditions } from './manifest';
import { Model } from './model';
import { closeOpenIntervals, endOfRows, flush, post, refusalOf } from './posted';
import { modelStatsOf, progressOf, summaryOf } from './progress';
import { settleResults } from './rescales';
import { Sink } from './sink';
import { StoredShelf } from './stored_shelf';
import { checkpoint, type Work } from './work';

/** A model that takes longer to save is handed over without, and replayed by its next runner. */
const HAND_OVER_SAVING_MS = 3 * SECOND;

/** What is in memory between steps. It can be thrown away at any time: the stored run says how to rebuild it. */
interface Loaded {
  progress: Progress;
  model: Model;
  sink: Sink;
  shelf: StoredShelf;
  feed?: Feed;
  /** The model has gone past its checkpoint in a way that cannot be replayed. */
  spent?: boolean;
}

/** One run in a worker. Each step does a bounded piece of work, and reports it once all of it is written. */
export class Session {
  private loaded?: Loaded;
  private damage?: string;
  private corruptCheckpoints = 0;
  private underWay: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly store: Store,
    private readonly source: Cluster,
    private readonly maxEntities: number,
  ) {}

  step(step: RunStep): Promise<Report> {
    const report = this.attempt(step).catch((error) => {
      if (!(error instanceof CheckpointError) || this.damage) throw error;
      this.damage = error.message;
      this.corruptCheckpoints++;
      return this.attempt(step);
    });
    this.underWay = report.catch(() => undefined);
    return report;
  }

  async end(committed: StoredRun | undefined): Promise<void> {
    await this.underWay;
    const model = this.loaded?.model;
    this.unload();
    if (committed?.kind === 'historical' && !committed.open)
      await this.store.blobs.deleteOf({ run: keyOf(committed) });
    else if (committed) await model?.tidy(committed.checkpoint);
  }

  private async attempt(step: RunStep): Promise<Report> {
    const { run, detector, last } = step;
    const queued = nextRequest(run);
    const finalizes =
      last === 'close' &&
      run.closing === 'orderly' &&
      run.checkpoint?.input === 'letters' &&
      !run.settled_counts;
    if (this.loaded && (this.loaded.spent || isOutdated({ ...step, ...this.loaded }))) this.unload();
    if (last && !this.loaded && !finalizes) {
      await this.store.results.refresh(detector);
      return { progress: progressOf(run), wantedBytes: 0, corruptCheckpoints: 0 };
    }
    let resumable = this.loaded?.feed !== undefined;
    try {
      const conditions = await conditionsOf(this.store, detector, this.maxEntities);
      const loaded = (this.loaded ??= await this.load(step, conditions));
      const work = await this.prepare(step, loaded);
      resumable = false;
      if (last) return await this.close(work, loaded, last, finalizes);
      await this.adopt(conditions, work, loaded);
      if (queued) {
        const outcome = await this.answer(work, queued.request).catch(refusalOf);
        return await this.report(work, { answer: { number: queued.number, outcome }, wakeAt: 0 });
      }
      if (work.model.needsSaving) {
        await checkpoint(work);
        return await this.report(work, { wakeAt: 0 });
      }
      if (!run.feed) return await this.report(work, {});
      // A feed that fails leaves the model whole and its results queued, so the next step goes on from there.
      resumable = work.progress.placed_for === run.started_at;
      return await this.report(work, await (loaded.feed ??= new Feed(work)).step(work));
    } catch (error) {
      if (!resumable || this.loaded?.model.broken) this.unload();
      throw error;
    }
  }

  private async load({ run, detector, memoryBudget }: RunStep, conditions: Conditions): Promise<Loaded> {
    const { store, source, damage } = this;
    const progress = progressOf(run);
    const shelf = new StoredShelf(store.blobs, {
      detector_id: detector.id,
      run: keyOf(run),
      token: run.token,
    });
    const mayHaveInterim =
      givesInterim(detector) || run.settled_counts || run.checkpoint?.input === 'letters';
    const openUntil = (run.cursor ?? Date.now()) + detector.latency_ms + detector.interval_ms;
    const sink = new Sink(store, run.checkpoint && mayHaveInterim ? openUntil : -Infinity);
    const model = await loadModel(
      { store, source, detector, run, progress, sink },
      { shelf, conditions, memoryBudget, damage },
    );
    return { progress, model, sink, shelf };
  }

  private async prepare(
    { run, detector, memoryBudget }: RunStep,
    { progress, model, sink, shelf }: Loaded,
  ): Promise<Work> {
    shelf.owner = { ...shelf.owner, token: run.token };
    await sink.aim(detector, run, progress.targets);
    await sink.drain();
    await model.tidy(run.checkpoint);
    model.engine.memoryBudget = memoryBudget;
    await model.guarded(model.engine.trim());
    return { store: this.store, source: this.source, detector, run, progress, model, sink };
  }

  /** Takes on changed settings, lists and calendars, with a checkpoint to mark where they began to hold. */
  private async adopt(conditions: Conditions, work: Work, loaded: Loaded): Promise<void> {
    const { model, progress } = work;
    const before = model.conditions.config;
    if (JSON.stringify(conditions) === JSON.stringify(model.conditions)) return;
    model.change(conditions);
    loaded.feed = undefined;
    await checkpoint(work);
    // The engine takes on a new sensitivity or warm-up only when it is restored.
    if (isDeepStrictEqual(before.model, conditions.config.model) || !progress.checkpoint) return;
    work.model = loaded.model = await Model.restore(
      loaded.shelf,
      progress.checkpoint.key,
      model.engine.memoryBudget,
    );
    model.engine.release();
  }

  private async answer(work: Work, request: Request): Promise<Answer> {
    if (request.type === 'post') return post(work, request);
    if (request.type === 'flush') return flush(work, request.options);
    const [profile] = work.model.engine.profiles({ entity: request.entity, size: 1 }).series;
    return { model: profile && { ...summaryOf(work.detector, profile), active: profile.in_memory } };
  }

  /** The last intervals of posted documents get final results, but stay open in the checkpoint for more. */
  private async close(
    work: Work,
    loaded: Loaded,
    last: RunStep['last'],
    finalizes: boolean,
  ): Promise<Report> {
    const { run, model, progress } = work;
    const isOver = run.kind === 'historical' && !run.open;
    const hurried = last === 'hand-over' ? model.savingMs > HAND_OVER_SAVING_MS : run.closing === 'forced';
    if (model.workMs > 0 && !isOver && !hurried) await checkpoint(work);
    if (finalizes && endOfRows(work) > (model.engine.cursor ?? -Infinity)) {
      const settled = { ...progress.counts };
      loaded.spent = true;
      await closeOpenIntervals(work);
      [progress.cursor, progress.settled_counts] = [model.engine.cursor, settled];
    }
    await settleResults(work);
    return this.report(work, {});
  }

  private async report(work: Work, turn: Turn & Pick<Report, 'answer'>): Promise<Report> {
    const { detector, progress, model, sink } = work;
    const { cursor } = model.engine;
    const stats = modelStatsOf(detector, model.engine);
    const { bytes, model_count, active_models } = stats.model;
    Object.assign(progress, stats, {
      cursor: progress.settled_counts ? (progress.cursor ?? cursor) : cursor,
    });
    progress.targets = await sink.nextTargets(progress.targets, progress.cursor);
    // A finished analysis replaces the anomalies of earlier ones, even if it has none.
    if (turn.ended && work.run.kind === 'historical') sink.touch(progress.cursor ?? 0);
    const reread = await sink.askReread();
    const { corruptCheckpoints } = this;
    [this.corruptCheckpoints, this.damage] = [0, undefined];
    return {
      ...turn,
      wakeAt: model.needsSaving ? 0 : turn.wakeAt,
      progress,
      corruptCheckpoints,
      reread,
      wantedBytes: active_models > 0 ? Math.round((bytes * model_count) / active_models) : bytes,
    };
  }

  private unload(): void {
    this.loaded?.model.engine.release();
    this.loaded = undefined;
  }
}
