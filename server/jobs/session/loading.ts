import { describeDuration } from '../../../common/duration';
import { countsPerInterval } from '../../source/advice/probes';
import { RowReader } from '../../source/read/read';
import { all, ofTask } from '../../store/queries';
import { changesModel } from '../../store/stored_run';
import { fromSource } from '../runs/faults';
import { trainingSpan } from '../runs/spans';
import { modelKey, sourceKey } from './conditions';
import type { Conditions } from './manifest';
import { Model } from './model';
import { replayRequest } from './posted';
import { noProgress } from './progress';
import { replaySource } from './reading';
import type { StoredShelf } from './stored_shelf';
import { checkpoint, warn, type Work } from './work';

export interface Loading {
  shelf: StoredShelf;
  conditions: Conditions;
  memoryBudget: number;
  /** What was found wrong with the checkpoint, if anything. */
  damage?: string;
}

type Bare = Omit<Work, 'model'>;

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
  const model = usable
    ? await Model.restore(shelf, saved.key, memoryBudget)
    : Model.create(shelf, conditions, memoryBudget);
  const work = { ...bare, model };
  if (saved) await store.blobs.sweep(shelf.owner, model.keys);
  if (usable) {
    await (saved.input === 'feed' ? replayFeed(work) : replayRequests(work, saved.letter));
  } else if (isOutdated(bare)) {
    await store.categories.delete(
      all({ term: { detector_id: detector.id } }, ofTask(run.kind === 'live' ? null : run.task_id)),
    );
    Object.assign(progress, noProgress(detector, run));
    warn(progress, 'retrained', 'The settings have changed, so the model was trained anew.');
  } else if (saved) {
    await retrain(work, saved.input === 'feed');
    warn(
      progress,
      'checkpoint',
      `${damage} The model was ${saved.input === 'feed' ? 'trained anew' : 'reset'}.`,
    );
  }
  progress.model_key = modelKey(detector);
  return model;
}

async function replayFeed(work: Work): Promise<void> {
  const { source, progress, model } = work;
  const { config } = model.conditions;
  const [start, end] = [model.engine.cursor, progress.cursor];
  if (start === undefined || end === undefined || start >= end) return;
  const began = performance.now();
  const read =
    (progress.settled_counts ?? progress.counts).processed_record_count - (model.marks.documents ?? 0);
  const reader = new RowReader(source, config, { sightings: progress.sightings });
  // A filter on a hidden field would pass for documents that are gone.
  await fromSource(reader.fields.check());
  const counts = await fromSource(countsPerInterval(source, config, { start, end }));
  if (counts.reduce((sum, { count }) => sum + count, 0) >= read / 2) {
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

/** Stored results stay. A young detector is trained from its very start, and so goes on as if nothing had happened. */
async function retrain(work: Work, fromItsSource: boolean): Promise<void> {
  const { source, detector, progress, model } = work;
  const { cursor, origin = cursor } = progress;
  if (cursor !== undefined && origin !== undefined && fromItsSource) {
    model.engine.skip(
      Math.max(origin, cursor - 2 * (await fromSource(trainingSpan(source, detector, cursor)))),
    );
    await replaySource(model, new RowReader(source, detector, { sightings: progress.sightings }), cursor);
  } else if (cursor !== undefined) {
    model.engine.skip(cursor);
  }
  await checkpoint(work);
}
