import pLimit from 'p-limit';
import { isSplit, labelledFields } from '../../../../common/app/analyses';
import type { Query } from '../../../../common/app/queries';
import type { ListedAnalysis, Replies } from '../../../../common/app/replies';
import { statusOf } from '../../../../common/app/status';
import type { Detector } from '../../../../common/detector';
import { intervalStart } from '../../../../common/duration';
import type { Run } from '../../../../common/run';
import type { Context } from '../../context';
import { pulse } from './pulse';
import { readPeriod } from './read_period';
import {
  ANOMALOUS,
  openResults,
  perDetector,
  TALLY,
  tallyOf,
  within,
  type Buckets,
  type Metric,
  type TallyReply,
} from './results';
import { histogram } from './steps';

const SPARKLINE_STEPS = 72;
const SEARCHES_AT_ONCE = 4;

const LAST = { max: { field: 'data_start_time' } };

/** By detector. */
async function analysesOf(
  { catalog }: Context,
  detectors: Detector[],
  runs: Run[],
): Promise<Map<string, ListedAnalysis>> {
  if (runs.length === 0) return new Map();
  const filter = [ANOMALOUS, { terms: { task_id: runs.map(({ task_id }) => task_id) } }];
  const reply = await catalog.searchResults<unknown, { each: Buckets<TallyReply & { last: Metric }> }>(
    { detectors },
    { size: 0, query: { bool: { filter } }, ...perDetector(runs.length, { last: LAST, ...TALLY }) },
  );
  const found = new Map(reply.aggregations?.each.buckets.map((bucket) => [bucket.key, bucket]));
  return new Map(
    runs.map((run) => {
      const anomalies = found.get(run.detector_id);
      const last_anomaly = anomalies?.last.value ?? undefined;
      return [
        run.detector_id,
        { task_id: run.task_id, read: readPeriod(run), last_anomaly, ...tallyOf(anomalies) },
      ];
    }),
  );
}

/** Detectors with their state, their real-time anomalies in the span, and their newest analysis. */
export async function listing(query: Query<'listing'>, context: Context): Promise<Replies['listing']> {
  const results = await openResults(context, query);
  const { detectors } = results;
  const aggs = { last: LAST, recent: { filter: within(query), aggs: TALLY } };
  const [profiles, newest, reply] = await Promise.all([
    context.jobs.profiles(detectors),
    context.store.runs.newestHistorical(detectors.map(({ id }) => id)),
    results.search<{ each: Buckets<{ last: Metric; recent: TallyReply }> }>(
      [ANOMALOUS],
      perDetector(detectors.length, aggs),
    ),
  ]);
  const analyses = await analysesOf(context, detectors, [...newest.values()]);
  const anomalies = new Map(reply.aggregations?.each.buckets.map((bucket) => [bucket.key, bucket]));
  return {
    detectors: detectors.map((detector, i) => ({
      id: detector.id,
      name: detector.name,
      description: detector.description,
      dialect: detector.dialect.name,
      indices: detector.source.indices,
      interval_ms: detector.interval_ms,
      fields: labelledFields(detector),
      split: detector.analyses.some(isSplit),
      status: statusOf(profiles[i], newest.get(detector.id)),
      right: context.catalog.rightTo(detector),
      last_anomaly: anomalies.get(detector.id)?.last.value ?? undefined,
      read: readPeriod(profiles[i].run),
      analysis: analyses.get(detector.id),
      ...tallyOf(anomalies.get(detector.id)?.recent),
    })),
  };
}

/** Each detector's line, and the highest score of each of its steps. */
export async function sparklines(
  query: Query<'sparklines'>,
  context: Context,
): Promise<Replies['sparklines']> {
  // The list may still show one that has just been deleted.
  const results = await openResults(context, {});
  const detectors = results.detectors.filter(({ id }) => query.detectors.includes(id));
  const stepMs = Math.ceil((query.to - query.from) / SPARKLINE_STEPS);
  const span = { from: intervalStart(query.from, stepMs), to: query.to, stepMs };
  const row = (entries: Array<[number, number | null]>): Array<number | null> => {
    const byTime = new Map(entries);
    return Array.from({ length: SPARKLINE_STEPS + 1 }, (_, i) => byTime.get(span.from + i * stepMs) ?? null);
  };
  const reply = await results.search<{ each: Buckets<{ steps: Buckets<{ score: Metric }, number> }> }>(
    [ANOMALOUS, within(span), { terms: { detector_id: query.detectors } }],
    perDetector(detectors.length, { steps: histogram(stepMs, { score: TALLY.score }) }),
  );
  const scores = new Map(reply.aggregations?.each.buckets.map(({ key, steps }) => [key, steps.buckets]));
  const limit = pLimit(SEARCHES_AT_ONCE);
  const lines = detectors.map(async (detector) => {
    const { name, points } = await limit(() => pulse(context, results, detector, span));
    return {
      detector_id: detector.id,
      name,
      values: row(points.map(({ time, value }) => [time, value])),
      scores: row((scores.get(detector.id) ?? []).map(({ key, score }) => [key, score.value])),
    };
  });
  return { sparklines: await Promise.all(lines) };
}
