import { describeDuration } from '../../../common/duration';
import { countsPerInterval } from '../../source/advice/probes';
import { RowReader } from '../../source/read/read';
import { all, ofTask } from '../../store/queries';
import { isAboutToRewind } from '../../store/snapshots';
import { changesModel } from '../../store/stored_run';
import { DividedModel } from '../partitions/divided_model';
import { fromSource, unlessMissing } from '../runs/faults';
import { descended } from '../runs/lineage';
import { trainingSpan } from '../runs/spans';
import { modelKey, sourceKey } from './conditions';
import { blobsOf, type Conditions } from './manifest';
import { Model } from './model';
import { replayRequest } from './posted';
import { noProgress } from './progress';
import { replaySource } from './reading';
import { adoptModel } from './rewinding';
import { lastSoundAncestor } from './snapshots';
import type { StoredShelf } from './stored_shelf';
import { checkpoint, warn, type Bare, type Work } from './work';

export interface Loading {
  shelf: StoredShelf;
  conditions: Conditions;
  memoryBudget: number;
  /** What was found wrong with the checkpoint, if anything. */
  damage?: string;
}

/**
 * Whether the settings have changed under the model. Other documents make another model too, unless the
 * user says where the feed goes on, as with a datafeed that is pointed at a new index.
 */
export function isOutdated({
  detector,
  run,
  progress,
}: Pick<Work, 'detector' | 'run' | 'progress'>): boolean {
  if (progress.model_key !== undefined && progress.model_key !== modelKey(detector)) return true;
  const trains = run.feed !== undefined && run.feed.from === undefined;
  return trains && progress.source_key !== undefined && progress.source_key !== sourceKey(detector);
}

/** A model in the state that the run's cursor and answered requests stand for. */
export async function loadModel(bare: Bare, loading: Loading): Promise<Model> {
  const { store, detector, run, progress } = bare;
  const { shelf, conditions, memoryBudget, damage } = loading;
  const saved = progress.checkpoint;
  const usable = saved && !damage && !isOutdated(bare);
  if (usable && progress.division) {
    const divided = await DividedModel.open(bare, progress.division, shelf, saved.key);
    await pinSnapshot({ ...bare, model: divided });
    return divided;
  }
  progress.division = undefined;
  const model = usable
    ? await Model.restore(shelf, saved.key, memoryBudget)
    : Model.create(shelf, conditions, memoryBudget);
  const work = { ...bare, model };
  if (saved) await sweep(work, shelf);
  if (usable) {
    if (!progress.relearning)
      await (saved.input === 'feed' ? replayFeed(work) : replayRequests(work, saved.letter));
  } else if (isOutdated(bare)) {
    await store.categories.delete(
      all({ term: { detector_id: detector.id } }, ofTask(run.kind === 'live' ? null : run.task_id)),
    );
    Object.assign(progress, noProgress(detector, run));
    progress.lineage &&= descended(progress);
    warn(progress, 'retrained', 'The settings have changed, so the model was trained anew.');
  } else if (saved) {
    work.model = await recovered(work, loading, saved.input === 'feed');
  }
  progress.model_key = modelKey(detector);
  return work.model;
}

/** Gives the blobs that the model leaves to the active snapshot. */
async function pinSnapshot({
  store,
  progress: { lineage, checkpoint: saved },
  model,
}: Work): Promise<string[]> {
  const { keys } = model;
  const active = lineage?.active?.key;
  const isSame = active === saved?.key && keys.length > 0;
  // Where the active snapshot cannot be read, any blob of the model may be that of an older one.
  const pinned = !active ? [] : isSame ? keys : ((await blobsOf(store.blobs, active)) ?? keys);
  model.pin(pinned);
  return pinned;
}

/** Deletes the blobs that earlier runners left behind. */
async function sweep(work: Work, shelf: StoredShelf): Promise<void> {
  const keep = new Set([...work.model.keys, ...(await pinSnapshot(work))]);
  await work.store.blobs.sweep(shelf.owner, [...keep], work.progress.lineage?.sealed);
}

async function replayFeed(work: Work): Promise<void> {
  const { source, run, progress, model } = work;
  const { config } = model.conditions;
  const [start, end] = [model.engine.cursor, progress.cursor];
  if (start === undefined || end === undefined || start >= end) return;
  const began = performance.now();
  const read =
    (progress.settled_counts ?? progress.counts).processed_record_count - (model.marks.documents ?? 0);
  const reader = new RowReader(source, config, { sightings: progress.sightings });
  // A filter on a hidden field would pass for documents that are gone.
  const counting = fromSource(
    reader.fields.check().then(() => countsPerInterval(source, config, { start, end })),
  );
  // A missing index is waited for, but not by a model that is about to be given up.
  const counts = await (isAboutToRewind(run) ? unlessMissing(counting) : counting);
  if (counts && counts.reduce((sum, { count }) => sum + count, 0) >= read / 2) {
    await replaySource(model, reader, end);
    model.workMs = performance.now() - began;
    return;
  }
  // Replaying would teach the model an outage that never was.
  model.engine.skip(end);
  await checkpoint(work);
  warn(
    progress,
    'skipped',
    `The model has forgotten ${describeDuration(end - start)} whose documents are gone from the source.`,
  );
}

async function replayRequests(work: Work, covered: number): Promise<void> {
  const began = performance.now();
  const requests = work.run.letters.filter(
    (queued) => queued.number > covered && queued.outcome && changesModel(queued),
  );
  for (const queued of requests) await replayRequest(work, queued);
  if (requests.length > 0) work.model.workMs = performance.now() - began;
}

/**
 * The model to go on with after a corrupt checkpoint: that of the last sound snapshot, or else a new one. Stored
 * results stay. A young detector is trained from its very start, and so goes on as if nothing had happened.
 */
async function recovered(work: Work, loading: Loading, fromItsSource: boolean): Promise<Model> {
  const { source, detector, run, progress } = work;
  const { shelf, conditions, memoryBudget, damage } = loading;
  const { cursor, origin = cursor } = progress;
  const base = cursor === undefined ? undefined : await lastSoundAncestor(work, shelf, cursor);
  const model = base ? Model.of(shelf, { ...base.manifest, conditions }, memoryBudget) : work.model;
  if (cursor !== undefined && origin !== undefined && fromItsSource) {
    const from =
      base?.part.cursor ??
      Math.max(origin, cursor - 2 * (await fromSource(trainingSpan(source, detector, cursor))));
    model.engine.skip(from);
    model.engine.discard();
    if (run.kind === 'live') progress.relearning = { ...progress.relearning, from, at: from };
    else
      await replaySource(model, new RowReader(source, detector, { sightings: progress.sightings }), cursor);
  } else if (cursor !== undefined) {
    model.engine.skip(cursor);
  }
  await adoptModel({ ...work, model }, base);
  const outcome = base
    ? `went back to snapshot ${base.snapshot.number}${fromItsSource ? ', and learned again what followed' : ''}`
    : `was ${fromItsSource ? 'trained anew' : 'reset'}`;
  warn(progress, 'checkpoint', `${damage} The model ${outcome}.`);
  return model;
}
