import { enabledFeatures, type Feature } from '../../../../common/analysis';
import { isSparse, isSplit, labelledFields } from '../../../../common/app/analyses';
import type { Query } from '../../../../common/app/queries';
import type { Replies } from '../../../../common/app/replies';
import { statusOf } from '../../../../common/app/status';
import type { Detector } from '../../../../common/detector';
import { intervalStart } from '../../../../common/duration';
import type { JsonObject } from '../../../../common/json';
import type { Context } from '../../context';
import {
  ANOMALOUS,
  openResults,
  TALLY,
  tallyOf,
  within,
  type Buckets,
  type Metric,
  type TallyReply,
} from './results';
import { histogram, IS_BUCKET } from './steps';

const SPARKLINE_STEPS = 72;

function perDetector(count: number, aggs: JsonObject): JsonObject {
  return { aggs: { each: { terms: { field: 'detector_id', size: Math.max(1, count) }, aggs } } };
}

/** Detectors with their state and their real-time incidents in the span. */
export async function listing(query: Query<'listing'>, context: Context): Promise<Replies['listing']> {
  const results = await openResults(context, query);
  const { detectors } = results;
  const aggs = {
    last: { max: { field: 'data_start_time' } },
    recent: { filter: within(query), aggs: TALLY },
  };
  const [profiles, reply] = await Promise.all([
    context.jobs.profiles(detectors),
    results.search<{ each: Buckets<{ last: Metric; recent: TallyReply }> }>(
      [ANOMALOUS],
      perDetector(detectors.length, aggs),
    ),
  ]);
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
      status: statusOf(profiles[i]),
      last_anomaly: anomalies.get(detector.id)?.last.value ?? undefined,
      ...tallyOf(anomalies.get(detector.id)?.recent),
    })),
  };
}

/** The first feature that is one line for the whole detector. */
function mainFeature({ analyses }: Detector): Feature | undefined {
  return analyses.filter((analysis) => !isSplit(analysis) && !isSparse(analysis)).flatMap(enabledFeatures)[0];
}

/** A detector's main feature or else its documents, and the highest score of each step. */
export async function sparklines(
  query: Query<'sparklines'>,
  context: Context,
): Promise<Replies['sparklines']> {
  const results = await openResults(context, query);
  const stepMs = Math.ceil((query.to - query.from) / SPARKLINE_STEPS);
  const from = intervalStart(query.from, stepMs);
  type Step = { value?: Metric; main?: { only: { value: Metric } } };
  const read = async (
    filter: JsonObject[],
    aggs: JsonObject,
    kind?: 'buckets',
  ): Promise<(id: string) => Array<number | null>> => {
    const body = perDetector(results.detectors.length, { steps: histogram(stepMs, aggs) });
    const reply = await results.search<{ each: Buckets<{ steps: Buckets<Step, number> }> }>(
      [...filter, within({ from, to: query.to })],
      body,
      kind,
    );
    return (id) => {
      const row = new Array<number | null>(SPARKLINE_STEPS + 1).fill(null);
      for (const step of reply.aggregations?.each.buckets.find(({ key }) => key === id)?.steps.buckets ?? [])
        row[(step.key - from) / stepMs] = (step.main?.only ?? step).value?.value ?? null;
      return row;
    };
  };
  const lined = results.detectors.flatMap((detector) => {
    const feature = mainFeature(detector);
    return feature ? [{ detector: detector.id, feature: feature.id }] : [];
  });
  // Feature ids are unique only within a detector, so each detector's line is asked for apart.
  const [scores, counts, ...lines] = await Promise.all([
    read([ANOMALOUS], { value: TALLY.score }),
    read([IS_BUCKET], { value: { avg: { field: 'event_count' } } }, 'buckets'),
    ...lined.map(({ detector, feature }) => {
      const only = {
        filter: { term: { 'feature_data.feature_id': feature } },
        aggs: { value: { avg: { field: 'feature_data.data' } } },
      };
      return read([{ term: { detector_id: detector } }], {
        main: { nested: { path: 'feature_data' }, aggs: { only } },
      });
    }),
  ]);
  return {
    sparklines: results.detectors.map((detector) => ({
      detector_id: detector.id,
      name: mainFeature(detector)?.name ?? 'documents',
      values: (lines[lined.findIndex((line) => line.detector === detector.id)] ?? counts)(detector.id),
      scores: scores(detector.id),
    })),
  };
}
