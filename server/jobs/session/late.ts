import type { TimeRange } from '../../../common/advice';
import { isZeroWhenEmpty } from '../../../common/aggregation';
import { CATEGORY_FIELD } from '../../../common/analysis';
import { ClusterError } from '../../../common/cluster';
import { HOUR, MINUTE, SECOND } from '../../../common/duration';
import { UserError } from '../../../common/errors';
import type { StoredBucket, StoredSeries } from '../../../common/result';
import { countsPerInterval } from '../../source/advice/probes';
import { all, IS_INTERIM, not } from '../../store/queries';
import type { Work } from './work';

const WINDOW = { ms: 2 * HOUR, leastIntervals: 8, mostIntervals: 1000 };
/** Recounting takes no more than this share of the time. */
const DUTY = 1 / 20;
const FINAL = not(IS_INTERIM);

interface Recount {
  read: number;
  late: number;
}

/** Recounts recent intervals, to find documents that came after their interval was read. */
export class LateWatch {
  private nextCheck = 0;
  /** Late documents by interval, at the last check. */
  private known?: Map<number, number>;

  /** A recount that fails is left for the next round: results do not depend on it. */
  async check(work: Work): Promise<void> {
    const { source, interval_ms: interval } = work.detector;
    const began = Date.now();
    const window = source.late_window_ms ?? Math.max(WINDOW.ms, WINDOW.leastIntervals * interval);
    const end = work.model.engine.cursor;
    if (window === 0 || end === undefined || began < this.nextCheck) return;
    const intervals = Math.min(Math.ceil(window / interval), WINDOW.mostIntervals);
    try {
      await this.recount(work, {
        start: Math.max(end - intervals * interval, work.model.marks.notBefore ?? -Infinity),
        end,
      });
    } catch (error) {
      if (!(error instanceof ClusterError || error instanceof UserError)) throw error;
    }
    this.nextCheck = began + (Date.now() - began) / DUTY;
  }

  private async recount(work: Work, range: TimeRange): Promise<void> {
    const { detector, progress } = work;
    const recounts = await recountsOf(work, range);
    const grown = [...recounts].filter(([time, { late }]) => late > (this.known?.get(time) ?? 0));
    const now = Date.now();
    const unit = detector.interval_ms < MINUTE ? SECOND : MINUTE;
    // They came before now, so a delay from their interval's end until now would have caught them.
    const delays = grown.map(([time]) => Math.ceil((now - time - detector.interval_ms) / unit) * unit);
    // After a restart it is not known when they came, and the earlier figure stands.
    const earlier = progress.late?.suggested_delay_ms;
    const suggested = !this.known && earlier ? earlier : Math.max(earlier ?? 0, ...delays);
    if (grown.length > 0) await markDips(work, new Map(grown));
    this.known = new Map([...recounts].map(([time, { late }]) => [time, late]));
    progress.late =
      recounts.size === 0
        ? undefined
        : {
            checked_at: now,
            documents: [...recounts.values()].reduce((sum, { late }) => sum + late, 0),
            intervals: recounts.size,
            from: Math.min(...recounts.keys()),
            to: Math.max(...recounts.keys()) + detector.interval_ms,
            suggested_delay_ms: suggested,
          };
  }
}

/** The intervals that hold more documents now than when they were read. */
async function recountsOf(
  { store, source, detector }: Work,
  range: TimeRange,
): Promise<Map<number, Recount>> {
  const counts = await countsPerInterval(source, detector, range);
  const { hits } = await store.results.search<StoredBucket>(
    { detectors: [detector], kind: 'buckets', taskId: null },
    {
      size: WINDOW.mostIntervals,
      _source: ['data_start_time', 'event_count'],
      query: all(
        { term: { result_type: 'bucket' } },
        { range: { data_start_time: { gte: range.start, lt: range.end } } },
        FINAL,
      ),
    },
  );
  const read = new Map(hits.hits.map(({ _source }) => [_source.data_start_time, _source.event_count]));
  return new Map(
    counts
      .map(({ time, count }): [number, Recount] => [
        time,
        { read: read.get(time) ?? count, late: count - (read.get(time) ?? count) },
      ])
      .filter(([, { late }]) => late > 0),
  );
}

/** Marks a dip if its late documents make up at least half of what was missing. */
async function markDips({ store, source, detector }: Work, recounts: Map<number, Recount>): Promise<void> {
  const scope = { detectors: [detector], taskId: null };
  const query = all(
    { terms: { data_start_time: [...recounts.keys()] } },
    { exists: { field: 'record.score' } },
    FINAL,
  );
  const features = new Map(
    detector.analyses.flatMap((analysis) => analysis.features).map((each) => [each.id, each]),
  );
  const { hits } = await store.results.search(scope, { size: WINDOW.mostIntervals, query });
  const dips = hits.hits
    .map((hit) => hit._source)
    .filter(({ record }) => record && record.actual[0] < record.typical[0]);
  const byEntity = new Map<string, Map<string, number>>();
  const marks = new Map<string, number>();
  const keyOf = ({ data_start_time, series_id }: StoredSeries): string => `${data_start_time}:${series_id}`;
  for (const dip of dips) {
    const { record, entity = [], data_start_time: start, data_end_time: end } = dip;
    const [feature, recount] = [features.get(record?.feature_id ?? ''), recounts.get(start)];
    if (!record || !feature || !recount || !isZeroWhenEmpty(feature)) continue;
    const [actual, typical] = [record.actual[0], record.typical[0]];
    const fields = entity.map(({ name }) => name);
    let { late } = recount;
    let restored = recount.read > 0 ? actual * (1 + late / recount.read) : typical;
    // Only for a count is it known how many of an entity's documents were read.
    if (
      feature.function === 'count' &&
      !feature.where &&
      fields.length > 0 &&
      !fields.includes(CATEGORY_FIELD)
    ) {
      const group = JSON.stringify([start, fields]);
      if (!byEntity.has(group)) {
        const counts = await countsPerInterval(source, detector, { start, end }, fields);
        byEntity.set(group, new Map(counts.map(({ values, count }) => [JSON.stringify(values), count])));
      }
      restored = byEntity.get(group)?.get(JSON.stringify(entity.map(({ value }) => value))) ?? 0;
      late = restored - actual;
    }
    if (restored >= (actual + typical) / 2) marks.set(keyOf(dip), late);
  }
  if (marks.size === 0) return;
  await store.results.amend<StoredSeries>(scope, query, (result) => {
    const late_documents = marks.get(keyOf(result));
    return late_documents === undefined ? undefined : { late_documents };
  });
}
