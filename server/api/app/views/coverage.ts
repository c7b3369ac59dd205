/** What was scored in a span, so that an empty list is never taken for more than it says. */
import { isSparse } from '../../../../common/app/analyses';
import type { Query } from '../../../../common/app/queries';
import type { Coverage, Period, Replies } from '../../../../common/app/replies';
import { statusOf } from '../../../../common/app/status';
import type { Detector } from '../../../../common/detector';
import type { JsonObject } from '../../../../common/json';
import type { Run } from '../../../../common/run';
import { plansOf } from '../../../engine/plan';
import { dueUntil } from '../../../jobs/runs/timetable';
import type { Context } from '../../context';
import { reaching } from './packed';
import { readPeriod } from './read_period';
import {
  anomaliesIn,
  countIncidents,
  openResults,
  perDetector,
  within,
  type Buckets,
  type Metric,
  type Results,
} from './results';

/** The most results of one detector to go through. */
const AFFORDABLE = 100_000;

const distinct = (field: string): JsonObject => ({ cardinality: { field, precision_threshold: 3000 } });
const TIMES = { times: { stats: { field: 'data_start_time' } }, intervals: distinct('data_start_time') };
/** A series model gives an expected value once it scores. */
const SCORED = { nested: { path: 'feature_data', query: { exists: { field: 'feature_data.expected' } } } };
const HAS_EVENTS = { range: { event_count: { gt: 0 } } };

interface Times {
  times: { min: number | null; max: number | null };
  intervals: Metric;
}

type OfSeries = { scored: Times & { series: Metric; packed: Metric }; series: Metric };

const byKey = <B>(buckets: Buckets<B> | undefined): Map<string, B> =>
  new Map(buckets?.buckets.map((bucket) => [bucket.key, bucket]));

async function seriesIn(
  results: Results,
  span: Period,
  own: JsonObject[],
  detectors: Detector[],
): Promise<Map<string, OfSeries>> {
  if (detectors.length === 0) return new Map();
  const series = distinct('series_id');
  const reply = await results.search<{ each: Buckets<OfSeries> }>(
    [reaching(span), ...own, { terms: { detector_id: detectors.map(({ id }) => id) } }],
    perDetector(detectors.length, {
      scored: { filter: SCORED, aggs: { ...TIMES, series, packed: { max: { field: 'packed_until' } } } },
      series,
    }),
  );
  return byKey(reply.aggregations?.each);
}

async function anomalyCounts(
  results: Results,
  query: Query<'coverage'>,
): Promise<Map<string, { count: Metric }>> {
  const reply = await results.search<{ each: Buckets<{ count: Metric }> }>(
    [within(query), ...anomaliesIn(query.scope)],
    perDetector(results.detectors.length, { count: countIncidents() }),
  );
  return byKey(reply.aggregations?.each);
}

/** A sparse analysis keeps no result of an ordinary interval, and many entities have too many to go through. */
function goesByBuckets({ analyses, interval_ms }: Detector, runs: Run[], query: Query<'coverage'>): boolean {
  if (analyses.every(isSparse)) return true;
  const sizes = runs.map((run) => {
    const { from, to } = readPeriod(run) ?? query;
    return (
      ((run.model?.model_count ?? 1) * (Math.min(to, query.to) - Math.max(from, query.from))) / interval_ms
    );
  });
  return query.scope.series_id === undefined && sizes.some((size) => size > AFFORDABLE);
}

/** Takes the intervals with documents after the warm-up as scored. */
async function bucketsIn(
  results: Results,
  span: Period,
  subjects: Array<{ detector: Detector; runs: Run[] }>,
): Promise<Map<string, Times>> {
  const should = subjects.flatMap(({ detector, runs }) => {
    const warmUp = Math.max(...plansOf(detector).map((plan) => plan.warmUp)) * detector.interval_ms;
    const starts = runs.flatMap(({ origin, init_progress }) => (init_progress < 1 ? [] : (origin ?? [])));
    if (starts.length === 0) return [];
    const warm = within({ from: Math.min(...starts) + warmUp, to: span.to });
    return { bool: { filter: [{ term: { detector_id: detector.id } }, warm] } };
  });
  if (should.length === 0) return new Map();
  const reply = await results.search<{ each: Buckets<Times> }>(
    [within(span), HAS_EVENTS, { bool: { should } }],
    perDetector(subjects.length, TIMES),
    'buckets',
  );
  return byKey(reply.aggregations?.each);
}

/** Results in packs cannot be counted, so the buckets from the first scored result to the last stand for them. */
async function scoredTimes(
  results: Results,
  span: Period,
  detector: Detector,
  scored: OfSeries['scored'] | undefined,
): Promise<Times | undefined> {
  if (scored?.packed.value == null) return scored;
  const from = Math.max(span.from, scored.times.min ?? 0);
  const to = Math.min(span.to, Math.max(scored.packed.value, (scored.times.max ?? 0) + 1));
  const filter = [{ term: { detector_id: detector.id } }, within({ from, to })];
  const withData = plansOf(detector).some((plan) => plan.scoresSilence) ? [] : [HAS_EVENTS];
  return (await results.search<Times>([...filter, ...withData], { aggs: TIMES }, 'buckets')).aggregations;
}

function scoredOf(detector: Detector, span: Period, found?: Times): Pick<Coverage, 'scored' | 'share'> {
  const { interval_ms: interval } = detector;
  const { min = null, max = null } = found?.times ?? {};
  if (min === null || max === null) return { share: 0 };
  // The newest interval may be on its way.
  const end = Math.min(span.to, dueUntil(detector, Date.now()) - interval);
  const due = Math.max(1, Math.ceil(end / interval) - Math.ceil(span.from / interval));
  return {
    scored: { from: min, to: max + interval },
    share: Math.min(1, (found?.intervals.value ?? 0) / due),
  };
}

export async function coverage(query: Query<'coverage'>, context: Context): Promise<Replies['coverage']> {
  const { scope, all_runs } = query;
  const results = await openResults(context, scope, all_runs);
  const { detectors } = results;
  const [profiles, newest, named] = await Promise.all([
    context.jobs.profiles(detectors),
    context.store.runs.newestHistorical(detectors.map(({ id }) => id)),
    scope.history && scope.history !== 'latest' ? context.store.runs.get(scope.history) : undefined,
  ]);
  const subjects = detectors.map((detector, i) => {
    const analysis = named?.detector_id === detector.id ? named : newest.get(detector.id);
    const profile = scope.history ? { state: 'DISABLED' as const, warnings: [] } : profiles[i];
    const past = scope.history || all_runs ? analysis : undefined;
    const runs = [profile.run, past].filter((run) => run !== undefined);
    return { detector, runs, status: statusOf(profile, past), rough: goesByBuckets(detector, runs, query) };
  });
  const own = scope.series_id === undefined ? [] : [{ term: { series_id: scope.series_id } }];
  const [series, buckets, anomalies] = await Promise.all([
    seriesIn(
      results,
      query,
      own,
      subjects.filter(({ rough }) => !rough).map(({ detector }) => detector),
    ),
    bucketsIn(
      results,
      query,
      subjects.filter(({ rough }) => rough),
    ),
    anomalyCounts(results, query),
  ]);
  const times = await Promise.all(
    subjects.map(async ({ detector, rough }) =>
      rough
        ? buckets.get(detector.id)
        : scoredTimes(results, query, detector, series.get(detector.id)?.scored),
    ),
  );
  return {
    detectors: subjects.map(({ detector, runs, status, rough }, i) => {
      const { id, name } = detector;
      const found = series.get(id);
      const unscored = rough
        ? (runs.at(0)?.model?.models.filter(({ needed_updates }) => needed_updates > 0).length ?? 0)
        : (found?.series.value ?? 0) - (found?.scored.series.value ?? 0);
      return {
        id,
        name,
        status: scope.history && runs.length === 0 ? { ...status, reason: 'No historical analysis' } : status,
        ...scoredOf(detector, query, times[i]),
        learning: Math.max(0, unscored),
        anomalies: anomalies.get(id)?.count.value ?? 0,
        read: runs.map(readPeriod).find(Boolean),
      };
    }),
  };
}
