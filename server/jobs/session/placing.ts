import { describeDuration, intervalStart, SECOND } from '../../../common/duration';
import { InputError } from '../../../common/errors';
import { dataRange, nextDocumentTime } from '../../source/advice/probes';
import { fromSource, SourceError } from '../runs/faults';
import { clippedToData, trainingSpan } from '../runs/spans';
import { dueUntil } from '../runs/timetable';
import { sourceKey } from './conditions';
import { closeOpenIntervals } from './posted';
import { checkpoint, warn, type Work } from './work';

/** A longer silence is scored this far, and then taken for the end of the data. */
export const SILENT_INTERVALS = 1000;
/** An `until` of "now" reaches the store a moment before the start does. */
const NOW_TOLERANCE_MS = 5 * SECOND;

interface Placement {
  start: number;
  end?: number;
}

async function placeTask({ source, detector, run: { feed } }: Work): Promise<Placement> {
  const range = await fromSource(
    clippedToData(source, detector, { start: feed?.from ?? 0, end: feed?.until ?? 0 }),
  );
  if (range) return { start: range.leadIn, end: range.end };
  throw new SourceError(
    new InputError('', 'There is no data in the period; choose another, or widen the filter'),
  );
}

/** The end of a feed over past data. Undefined for one that runs in real time. */
async function endOfFeed({ source, detector, run }: Work, start: number): Promise<number | undefined> {
  const { until = Infinity } = run.feed ?? {};
  if (until > run.started_at + NOW_TOLERANCE_MS) return undefined;
  const data = await fromSource(dataRange(source, detector.source, { start, end: until }));
  const dataEnd = data ? intervalStart(data.latest, detector.interval_ms) + detector.interval_ms : start;
  return until - dataEnd > SILENT_INTERVALS * detector.interval_ms ? dataEnd : until;
}

/** Undefined while a new model has no document to begin with. */
async function placeLive(work: Work): Promise<Placement | undefined> {
  const { source, detector, run, model, progress } = work;
  const { cursor } = model.engine;
  const { from, until = Infinity } = run.feed ?? {};
  const due = Math.min(dueUntil(detector, Date.now()), until);
  const isRecent = cursor !== undefined && due - cursor <= detector.model.warm_up * detector.interval_ms;
  const earliest =
    from ?? (isRecent ? cursor : due - (await fromSource(trainingSpan(source, detector, due))));
  if (cursor !== undefined) {
    if (from === undefined && earliest > cursor) {
      warn(
        progress,
        'skipped',
        `The first ${describeDuration(earliest - cursor)} after the last stop were left out.`,
      );
    }
    const start = Math.max(cursor, earliest);
    return { start, end: await endOfFeed(work, start) };
  }
  const first = await fromSource(nextDocumentTime(source, detector.source, earliest));
  const end = await endOfFeed(work, earliest);
  if (first === undefined || first >= (end ?? Math.min(until, Date.now()))) return undefined;
  return { start: Math.max(earliest, intervalStart(first, detector.interval_ms)), end };
}

/** Sets the cursor for a feed that was just started. False if there is nothing to begin with yet. */
export async function place(work: Work): Promise<boolean> {
  const { detector, run, model, progress, sink } = work;
  if (progress.checkpoint?.input === 'letters') {
    await closeOpenIntervals(work);
    await checkpoint(work, 'feed');
  }
  [progress.counts, progress.settled_counts] = [progress.settled_counts ?? progress.counts, undefined];
  const placement = await (run.kind === 'historical' ? placeTask(work) : placeLive(work));
  if (!placement) return false;
  const { cursor } = model.engine;
  const start = intervalStart(placement.start, detector.interval_ms);
  if (cursor === undefined && run.kind === 'live') await sink.deleteAfter(start);
  if (cursor === undefined || placement.start > cursor) {
    model.engine.skip(start);
    model.marks.notBefore = placement.start;
    await checkpoint(work, 'feed');
  }
  progress.origin ??= start;
  // What happened to the source during a stop is the user's own doing.
  progress.witness = undefined;
  Object.assign(progress, {
    placed_for: run.started_at,
    feed_end: placement.end,
    source_key: sourceKey(detector),
  });
  const to = placement.end ?? dueUntil(detector, Date.now());
  progress.backlog = to - start > detector.interval_ms ? { from: start, to } : undefined;
  [progress.late, progress.empty_searches] = [undefined, undefined];
  return true;
}
