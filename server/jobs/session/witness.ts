/**
 * An index that is replaced between two rounds is never seen to be missing. So each read counts the documents of the
 * last intervals that it has scored, and the next counts them again. The detector's filter is left out of that,
 * since a document may stop matching it.
 */
import type { TimeRange } from '../../../common/advice';
import { DAY, describeDuration, intervalStart } from '../../../common/duration';
import type { JsonObject } from '../../../common/json';
import { nextDocumentTime } from '../../source/advice/probes';
import { Searcher } from '../../source/searcher';
import { fromSource, SourceFilling } from '../runs/faults';
import { checkpoint, warn, type Work } from './work';

const INTERVALS = 4;
/** A few documents may be deleted, and a replica may lag. */
const INTACT_SHARE = 0.98;
/** A source that deletes what was read as a matter of course is not waited for at every round. */
const HABIT_MS = DAY;
const MOST_MISSED_INTERVALS = 10_000;

function searcherOf({ source, detector }: Work): Searcher {
  return new Searcher(source, { ...detector.source, query: undefined });
}

async function countsIn(work: Work, ranges: TimeRange[]): Promise<number[]> {
  type Counts = { ranges: { buckets: Array<{ doc_count: number }> } };
  const filters = ranges.map(({ start, end }): JsonObject => ({
    range: { [work.detector.source.time_field]: { gte: start, lt: end, format: 'epoch_millis' } },
  }));
  const body = { aggs: { ranges: { filters: { filters } } } };
  const { aggregations } = await fromSource(
    searcherOf(work).search<Counts>(body, { filters: [{ bool: { should: filters } }] }),
  );
  return ranges.map((_, r) => aggregations?.ranges.buckets[r].doc_count ?? 0);
}

/** To be called after a search, and before the intervals up to `until` are scored. Throws if documents are gone. */
export async function requireWitness(work: Work, until: number, latest: number | undefined): Promise<void> {
  const { detector, progress, model } = work;
  const { interval_ms: interval } = detector;
  const { witness, lost_at = -Infinity } = progress;
  const closed = intervalStart(until, interval);
  if (latest === undefined || closed <= (model.engine.cursor ?? -Infinity)) return;
  const end = Math.min(closed, intervalStart(latest, interval) + interval);
  const next = { start: end - INTERVALS * interval, end };
  const [documents, still] = await countsIn(work, witness ? [next, witness] : [next]);
  if (witness && still < INTACT_SHARE * witness.documents) {
    if (Date.now() - lost_at > HABIT_MS) throw new SourceFilling();
    progress.lost_at = Date.now();
  }
  progress.witness = { ...next, documents };
}

/** Whether what was read is there again, and the intervals that were missed hold about as much. */
export async function isRefilled(work: Work, missed: TimeRange): Promise<boolean> {
  const {
    detector,
    progress: { witness },
  } = work;
  if (!witness) return true;
  const { interval_ms: interval, source } = detector;
  const end = Math.min(missed.end, missed.start + MOST_MISSED_INTERVALS * interval);
  const [still, following] = await countsIn(work, [witness, { start: end, end: end + interval }]);
  if (still < INTACT_SHARE * witness.documents) return false;
  const least = Math.floor(witness.documents / INTERVALS / 2);
  if (least === 0) return true;
  const date_histogram = { field: source.time_field, fixed_interval: `${interval}ms`, min_doc_count: least };
  const { aggregations } = await fromSource(
    searcherOf(work).search<{ full: { buckets: unknown[] } }>(
      { aggs: { full: { date_histogram } } },
      { range: { start: missed.start, end } },
    ),
  );
  // A load in the order of time has passed the last interval only once it has reached the next.
  return following > 0 && aggregations?.full.buckets.length === (end - missed.start) / interval;
}

/**
 * Goes on with a source that has not become whole. One that begins after the cursor is a new one, and the time
 * before its first document is no outage. True if that was skipped.
 */
export async function acceptLoss(work: Work, missed: TimeRange): Promise<boolean> {
  const { source, detector, progress, model } = work;
  const { witness } = progress;
  if (!witness || (await countsIn(work, [witness]))[0] >= INTACT_SHARE * witness.documents) return false;
  const first = await fromSource(
    nextDocumentTime(source, { ...detector.source, query: undefined }, witness.start),
  );
  [progress.witness, progress.lost_at] = [undefined, Date.now()];
  if (first === undefined || first < missed.start) return false;
  const to = Math.min(missed.end, intervalStart(first, detector.interval_ms) + detector.interval_ms);
  model.engine.skip(to);
  await checkpoint(work);
  warn(
    progress,
    'skipped',
    `The source was replaced, and ${describeDuration(to - missed.start)} before its first whole interval were left out.`,
  );
  return true;
}
