import { isDeepStrictEqual } from 'node:util';
import type { Cluster } from '../../../common/cluster';
import { SECOND } from '../../../common/duration';
import { CheckpointError } from '../../engine/state/bytes';
import { keyOf } from '../../store/runs';
import type { Store } from '../../store/store';
import {
  changesModel,
  isRewind,
  nextRequest,
  type Answer,
  type QueuedRequest,
  type Request,
  type StoredRun,
} from '../../store/stored_run';
import type { Progress, Report, RunStep, WorkerSettings } from '../threads/protocol';
import { DividedModel } from '../partitions/divided_model';
import { divide } from '../partitions/dividing';
import { CheckpointLost } from '../partitions/exchange';
import { join, mustJoin, withoutDivision } from '../partitions/joining';
import { hasNews } from '../runs/lineage';
import { givesInterim } from '../runs/timetable';
import { conditionsOf } from './conditions';
import { Feed, type Turn } from './feed';
import { isOutdated, loadModel } from './loading';
import type { Conditions } from './manifest';
import { Model } from './model';
import { closeOpenIntervals, endOfRows, flush, post, refusalOf } from './posted';
import { progressOf } from './progress';
import { Relearner } from './relearning';
import { settleResults } from './rescales';
import { deleteVoided, forget, revert } from './rewinding';
import { dueSaving, Saving } from './saving';
import { Sink } from './sink';
import { fileSnapshot, takeSnapshot } from './snapshots';
import { StoredShelf } from './stored_shelf';
import { checkpoint, type Work } from './work';

/** A step waits this long for a checkpoint, so that a stop or a request is noticed meanwhile. */
const SAVING_WAIT_MS = SECOND;

/** What is in memory between steps. It can be thrown away at any time: the stored run says how to rebuild it. */
interface Loaded {
  progress: Progress;
  model: Model;
  sink: Sink;
  shelf: StoredShelf;
  feed?: Feed;
  /** When the feed has more to do. */
  dueAt?: number;
  /** Whether this step follows a sleep. A round is then due, and goes before a checkpoint. */
  slept?: boolean;
  relearner?: Relearner;
  saving?: Saving;
  /** The model has gone past its checkpoint in a way that cannot be replayed. */
  spent?: boolean;
}

function owesSnapshot(run: StoredRun): boolean {
  return run.kind === 'live' && run.closing === 'orderly' && hasNews(run);
}

/** One run in a worker. Each step does a bounded piece of work, and reports it once all of it is written. */
export class Session {
  private loaded?: Loaded;
  private damage?: string;
  private corruptCheckpoints = 0;
  private underWay: Promise<unknown> = Promise.resolve();
  /** The last write of a checkpoint that was given up. It must not follow the sweep that would delete it. */
  private abandoned?: Promise<void>;

  constructor(
    private readonly store: Store,
    private readonly source: Cluster,
    private readonly settings: WorkerSettings,
  ) {}

  step(step: RunStep): Promise<Report> {
    const report = this.attempt(step).catch((error) => {
      if (error instanceof CheckpointLost) return this.attempt(step);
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
    await this.abandoned;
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
    const keepsModel =
      last === 'close' && owesSnapshot(run) && !run.error && !isOutdated({ ...step, progress: run });
    if (last && !this.loaded && !finalizes && !keepsModel) {
      await this.store.results.refresh(detector);
      return { progress: progressOf(run), wantedBytes: 0, corruptCheckpoints: 0 };
    }
    let resumable = this.loaded?.feed !== undefined;
    try {
      const conditions = await conditionsOf(this.store, detector, this.settings.max_entities);
      const loaded = (this.loaded ??= await this.load(step, conditions));
      const work = await this.prepare(step, loaded);
      resumable = false;
      if (last) return await this.close(work, loaded, last, finalizes);
      if (
        work.model instanceof DividedModel &&
        (await mustJoin(work, work.model, conditions, this.settings))
      ) {
        await join(work);
        loaded.spent = true;
        return await this.report(work, { wakeAt: 0 });
      }
      await this.adopt(conditions, work, loaded);
      if (loaded.saving?.isOvertaken(work)) loaded.saving = undefined;
      if (!loaded.saving && (await this.keepUp(work, loaded, queued)))
        return await this.report(work, { wakeAt: 0 });
      const turn = loaded.saving && (await this.goOnSaving(work, loaded, loaded.saving, queued));
      if (turn) return await this.report(work, turn);
      if (queued && queued.number !== loaded.saving?.purpose.request)
        return await this.reply(work, loaded, queued);
      if (!loaded.saving && !work.progress.division && (await divide(work, loaded.shelf, this.settings))) {
        loaded.spent = true;
        return await this.report(work, { wakeAt: 0 });
      }
      if (!run.feed) return await this.report(work, {});
      // A feed that fails leaves the model whole and its results queued, so the next step goes on from there.
      resumable = work.progress.placed_for === run.started_at;
      const fed = await (loaded.feed ??= new Feed(work)).step(work);
      loaded.dueAt = fed.wakeAt;
      return await this.report(work, fed);
    } catch (error) {
      const progress = withoutDivision(run, error);
      if (progress || !resumable || this.loaded?.model.broken) this.unload();
      if (progress) return { progress, wakeAt: 0, wantedBytes: 0, corruptCheckpoints: 0 };
      throw error;
    }
  }

  private async load({ run, detector, memoryBudget }: RunStep, conditions: Conditions): Promise<Loaded> {
    const { store, source, damage } = this;
    await this.abandoned;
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
    const work = { store: this.store, source: this.source, detector, run, progress, model, sink };
    if (model instanceof DividedModel) model.bare = work;
    await sink.aim(detector, run, progress.targets);
    await sink.drain();
    await model.tidy(run.checkpoint);
    model.engine.memoryBudget = memoryBudget;
    await model.guarded(model.engine.trim());
    return work;
  }

  /** Takes on changed settings, lists and calendars, with a checkpoint to mark where they began to hold. */
  private async adopt(conditions: Conditions, work: Work, loaded: Loaded): Promise<void> {
    const { model, progress } = work;
    const before = model.conditions.config;
    if (JSON.stringify(conditions) === JSON.stringify(model.conditions)) return;
    model.change(conditions);
    [loaded.feed, loaded.relearner] = [undefined, undefined];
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

  /** Does one piece of what comes before the next request or round. False if there is none. */
  private async keepUp(work: Work, loaded: Loaded, queued: QueuedRequest | undefined): Promise<boolean> {
    const { progress } = work;
    const { void_after, relearning } = progress;
    const waits = !queued || changesModel(queued) || queued.request.type === 'snapshot';
    if (void_after !== undefined) await deleteVoided(work, void_after);
    else if (relearning && waits) await (loaded.relearner ??= new Relearner(work)).step(work, relearning);
    else if (queued && isRewind(queued.request) && hasNews(progress))
      await takeSnapshot(work, { description: 'Before going back' });
    else if (queued) {
      const { number, request } = queued;
      if (request.type === 'snapshot' && Saving.isPossible(work))
        loaded.saving = await Saving.begin(work, { snapshot: request, request: number });
      return false;
    } else return !(work.run.feed && loaded.slept) && this.saveIfDue(work, loaded);
    return true;
  }

  /** False if nothing is due, or it goes on in the background. */
  private async saveIfDue(work: Work, loaded: Loaded): Promise<boolean> {
    const purpose = dueSaving(work);
    if (!purpose) return false;
    if (Saving.isPossible(work)) loaded.saving = await Saving.begin(work, purpose);
    else await (purpose.snapshot ? takeSnapshot(work, purpose.snapshot) : checkpoint(work));
    return !loaded.saving;
  }

  /** Waits for the checkpoint. Undefined if a round, or a question about an entity, is to go ahead of it. */
  private async goOnSaving(
    work: Work,
    loaded: Loaded,
    saving: Saving,
    queued: QueuedRequest | undefined,
  ): Promise<(Turn & Pick<Report, 'answer'>) | undefined> {
    const { request } = saving.purpose;
    const other = queued?.number === request ? undefined : queued?.request;
    const mustFinish = !work.run.feed || (other && other.type !== 'entity');
    const dueAt = mustFinish ? Infinity : other ? 0 : (loaded.dueAt ?? 0);
    const deadline = mustFinish ? Infinity : Math.min(dueAt, Date.now() + SAVING_WAIT_MS);
    if (!(await saving.finish(work, deadline))) return deadline < dueAt ? { wakeAt: 0 } : undefined;
    loaded.saving = undefined;
    const outcome = { snapshot: work.progress.lineage?.last };
    return { wakeAt: 0, answer: queued && !other ? { number: queued.number, outcome } : undefined };
  }

  private async reply(work: Work, loaded: Loaded, { number, request }: QueuedRequest): Promise<Report> {
    const outcome = await this.answer(work, loaded, request).catch(refusalOf);
    return this.report(work, { answer: { number, outcome }, wakeAt: 0 });
  }

  private async answer(work: Work, loaded: Loaded, request: Request): Promise<Answer> {
    if (isRewind(request)) {
      const { shelf } = loaded;
      const model = await (request.type === 'revert'
        ? revert(work, shelf, request)
        : forget(work, shelf, request));
      if (!model) return {};
      work.model.engine.release();
      work.model = loaded.model = model;
      // Loading it again sweeps what the model before it leaves behind.
      loaded.spent = true;
      return {};
    }
    if (request.type === 'snapshot') {
      await takeSnapshot(work, request);
      return { snapshot: work.progress.lineage?.last };
    }
    if (request.type === 'post') return post(work, request);
    if (request.type === 'flush') return flush(work, request.options);
    return { model: await work.model.profileOf(work.detector, request.entity) };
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
    const hurried = last === 'hand-over' ? !model.savesQuickly : run.closing === 'forced';
    if (loaded.saving && !loaded.saving.isOvertaken(work))
      await loaded.saving.finish(work, isOver || hurried ? 0 : Infinity);
    loaded.saving = undefined;
    // A checkpoint that is given up leaves the model ahead of the committed one.
    loaded.spent ||= model.key !== progress.checkpoint?.key;
    if (model.workMs > 0 && !isOver && !hurried) await checkpoint(work);
    if (finalizes && endOfRows(work) > (model.engine.cursor ?? -Infinity)) {
      const settled = { ...progress.counts };
      loaded.spent = true;
      await closeOpenIntervals(work);
      [progress.cursor, progress.settled_counts] = [model.engine.cursor, settled];
    }
    await settleResults(work);
    if (last === 'close' && owesSnapshot({ ...run, ...progress }))
      await fileSnapshot(work, { description: 'On closing' });
    return this.report(work, {});
  }

  private async report(work: Work, turn: Turn & Pick<Report, 'answer'>): Promise<Report> {
    const { detector, progress, model, sink } = work;
    const { cursor } = model.engine;
    const stats = model.standing(detector);
    if (model instanceof DividedModel) model.settle();
    // The models of a divided run are counted where its partitions are.
    const { bytes, model_count, active_models } = progress.division ? model.engine.stats() : stats.model;
    Object.assign(progress, stats, {
      cursor: (progress.settled_counts ?? progress.relearning) ? (progress.cursor ?? cursor) : cursor,
    });
    progress.targets = await sink.nextTargets(progress.targets, progress.cursor);
    // A finished analysis replaces the anomalies of earlier ones, even if it has none.
    if (turn.ended && work.run.kind === 'historical') sink.touch(progress.cursor ?? 0);
    const reread = await sink.askReread();
    const { corruptCheckpoints } = this;
    [this.corruptCheckpoints, this.damage] = [0, undefined];
    const wakeAt = this.loaded?.saving || dueSaving(work) ? 0 : turn.wakeAt;
    if (this.loaded) this.loaded.slept = wakeAt !== 0;
    return {
      ...turn,
      wakeAt,
      progress,
      corruptCheckpoints,
      reread,
      wantedBytes: active_models > 0 ? Math.round((bytes * model_count) / active_models) : bytes,
    };
  }

  private unload(): void {
    this.abandoned = this.loaded?.shelf.abandon() ?? this.abandoned;
    this.loaded?.model.release();
    this.loaded = undefined;
  }
}
