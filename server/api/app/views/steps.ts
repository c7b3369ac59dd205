import type { FeaturePoint, GradePoint, Marker } from '../../../../common/app/series';
import { intervalStart } from '../../../../common/duration';
import type { JsonObject } from '../../../../common/json';
import type { AnomalyRecord } from '../../../../common/result';
import { obtain } from '../../../engine/entity';
import { not } from '../../../store/queries';
import { FeaturePoints } from './feature_points';
import { eachPacked } from './packed';
import {
  ANOMALOUS,
  within,
  WORST_FIRST,
  type Buckets,
  type Metric,
  type Results,
  type TopHit,
} from './results';

/** A span, and the length of the steps to reduce it to. */
export interface Reduction {
  from: number;
  to: number;
  stepMs: number;
}

/** Results to reduce to one point a step. */
export interface Steps extends Reduction {
  results: Results;
  filter: JsonObject[];
}

/** One search of a shard uses one core, so a span of very many intervals is searched in slices at once. */
const SLICE_INTERVALS = 100_000;
const MOST_SLICES = 4;

interface Stats {
  count: number;
  avg: number | null;
  min: number;
  max: number;
}

export function histogram(stepMs: number, aggs: JsonObject): JsonObject {
  return {
    date_histogram: { field: 'data_start_time', fixed_interval: `${stepMs}ms`, min_doc_count: 1 },
    aggs,
  };
}

function slicesOf({ from, to, stepMs, results }: Steps): Array<{ from: number; to: number }> {
  const count = Math.min(
    MOST_SLICES,
    Math.ceil((to - from) / results.detectors[0].interval_ms / SLICE_INTERVALS),
  );
  const cuts = Array.from({ length: count - 1 }, (_, i) =>
    intervalStart(from + ((to - from) * (i + 1)) / count, stepMs),
  );
  return [from, ...cuts].map((start, i) => ({ from: Math.max(from, start), to: cuts[i] ?? to }));
}

async function reduce<B>(
  steps: Steps,
  aggs: JsonObject,
  kind?: 'buckets',
): Promise<Buckets<B, number>['buckets']> {
  const body = { aggs: { steps: histogram(steps.stepMs, aggs) } };
  const replies = await Promise.all(
    slicesOf(steps).map((slice) =>
      steps.results.search<{ steps: Buckets<B, number> }>([...steps.filter, within(slice)], body, kind),
    ),
  );
  return replies.flatMap(({ aggregations }) => aggregations?.steps.buckets ?? []);
}

const narrowed = (steps: Steps, clause: JsonObject): Steps => ({
  ...steps,
  filter: [...steps.filter, clause],
});
const given = ({ value }: Metric): number | undefined => value ?? undefined;

function byFeature(path: string, aggs: JsonObject): JsonObject {
  return { nested: { path }, aggs: { each: { terms: { field: `${path}.feature_id`, size: 500 }, aggs } } };
}

/** By feature id. The minimum and maximum are kept, so no peak is averaged away. */
export async function featurePoints(steps: Steps): Promise<Map<string, FeaturePoint[]>> {
  type Values = Record<'data' | 'expected', Stats> & Record<'lower' | 'upper', Metric>;
  const isImputed = { term: { 'feature_imputed.imputed': true } };
  const [values, imputations] = await Promise.all([
    reduce<{ features: { each: Buckets<Values> } }>(steps, {
      features: byFeature('feature_data', {
        data: { stats: { field: 'feature_data.data' } },
        expected: { stats: { field: 'feature_data.expected' } },
        lower: { min: { field: 'feature_data.lower' } },
        upper: { max: { field: 'feature_data.upper' } },
      }),
    }),
    reduce<{ features: { each: Buckets<{ imputed: { doc_count: number } }> } }>(
      narrowed(steps, { nested: { path: 'feature_imputed', query: isImputed } }),
      { features: byFeature('feature_imputed', { imputed: { filter: isImputed } }) },
    ),
  ]);
  const imputed = new Map(
    imputations.flatMap(({ key: time, features }) =>
      features.each.buckets.map(({ key, imputed }) => [`${time} ${key}`, imputed.doc_count] as const),
    ),
  );
  const points = new FeaturePoints();
  for (const { key: time, features } of values) {
    for (const { key, doc_count, data, expected, lower, upper } of features.each.buckets) {
      if (data.avg === null) continue;
      const point = {
        time,
        value: data.avg,
        min: data.min,
        max: data.max,
        expected: expected.avg ?? undefined,
        lower: given(lower),
        upper: given(upper),
        imputed: imputed.get(`${time} ${key}`) === doc_count || undefined,
      };
      points.add(key, point, data.count, expected.count);
    }
  }
  await eachPacked(steps, ({ data_start_time, feature_data }) => {
    const time = intervalStart(data_start_time, steps.stepMs);
    for (const { feature_id, data, expected, lower, upper } of feature_data) {
      const point = { time, value: data, min: data, max: data, expected, lower, upper };
      points.add(feature_id, point, 1, expected === undefined ? 0 : 1);
    }
  });
  return points.byFeature();
}

/** Only the confidence needs every result. */
export async function gradePoints(steps: Steps): Promise<GradePoint[]> {
  const scored = not({ exists: { field: 'error' } });
  const notable = { bool: { should: [ANOMALOUS, { exists: { field: 'late_documents' } }] } };
  const [all, few] = await Promise.all([
    reduce<{ confidence: Metric }>(narrowed(steps, scored), { confidence: { avg: { field: 'confidence' } } }),
    reduce<Record<'grade' | 'late', Metric>>(narrowed(steps, notable), {
      grade: { max: { field: 'anomaly_grade' } },
      late: { sum: { field: 'late_documents' } },
    }),
  ]);
  const byTime = new Map(few.map((step) => [step.key, step]));
  const confidences = new Map(
    all.map(({ key, doc_count, confidence }) => [key, { mean: confidence.value ?? 0, count: doc_count }]),
  );
  await eachPacked(steps, ({ data_start_time, confidence }) => {
    const step = obtain(confidences, intervalStart(data_start_time, steps.stepMs), () => ({
      mean: 0,
      count: 0,
    }));
    step.mean += (confidence - step.mean) / ++step.count;
  });
  return [...confidences]
    .sort(([a], [b]) => a - b)
    .map(([key, { mean }]) => ({
      time: key,
      grade: byTime.get(key)?.grade.value ?? 0,
      confidence: mean,
      late_documents: byTime.get(key)?.late.value || undefined,
    }));
}

export async function markers(steps: Steps): Promise<Marker[]> {
  const fields = ['feature_id', 'score', 'actual', 'typical', 'sentence'].map((name) => `record.${name}`);
  const worst = { top_hits: { size: 1, sort: WORST_FIRST, _source: ['incident_id', ...fields] } };
  const buckets = await reduce<{ worst: TopHit<{ incident_id: string; record: AnomalyRecord }> }>(
    narrowed(steps, ANOMALOUS),
    { worst },
  );
  return buckets.map(({ key, worst: { hits } }) => {
    const { incident_id, record } = hits.hits[0]._source;
    return { ...record, time: key, actual: record.actual[0], typical: record.typical[0], incident_id };
  });
}

const IS_BUCKET = { term: { result_type: 'bucket' } };

/** How many documents the whole detector read in an interval. */
export async function documentPoints(steps: Steps): Promise<FeaturePoint[]> {
  const aggs = { count: { stats: { field: 'event_count' } } };
  const buckets = await reduce<{ count: Stats }>(narrowed(steps, IS_BUCKET), aggs, 'buckets');
  return buckets.map(({ key, count: { avg, min, max } }) => ({ time: key, value: avg ?? 0, min, max }));
}
