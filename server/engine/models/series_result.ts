import type { FeatureData, FeatureValue, Influence, SeriesResult } from '../../../common/result';
import { entityOf, seriesId } from '../entity';
import type { Measure, Plan } from '../plan';
import { sentenceOf, topicOf } from '../scores/sentence';
import type { Verdict } from './temporal/verdict';
import type { ModelStep, Turn } from './model';

/** A feature has one entry in a result, and that of `metric` is its mean. */
const isShown = ({ statistic }: Measure): boolean => statistic === undefined || statistic === 'mean';

function featureValues({ measures }: Plan, values: number[]): FeatureValue[] {
  return measures.flatMap((measure, m) =>
    isShown(measure) && !Number.isNaN(values[m]) ? [{ feature_id: measure.feature.id, data: values[m] }] : [],
  );
}

/** A result that says nothing yet. */
export function blankResult({ plan, time }: Turn, id: string): SeriesResult {
  return {
    data_start_time: time,
    data_end_time: time + plan.config.interval_ms,
    analysis_index: plan.index,
    series_id: id,
    feature_data: [],
    anomaly_score: 0,
    threshold: plan.threshold,
    anomaly_grade: 0,
    confidence: 0,
  };
}

/** For an analysis without split fields, in an interval that gave it nothing to score. */
export function emptyResult(turn: Turn): SeriesResult {
  return { ...blankResult(turn, seriesId(turn.plan.index, [])), error: 'No data in this interval.' };
}

/** For a series whose rows gave no value, with the reason. */
export function unscoredResult({ turn, subject }: ModelStep, error: string): SeriesResult {
  const { splits } = turn.plan;
  const entity = splits.length > 0 && { entity: entityOf(splits, subject.values) };
  return { ...blankResult(turn, subject.id), ...entity, error };
}

/** The result as it stands if there is no anomaly, or a rule hides it. */
export function seriesResult(
  { turn, subject }: ModelStep,
  values: number[],
  imputed: boolean[] | undefined,
  verdict: Verdict,
): SeriesResult {
  const { measures, splits } = turn.plan;
  const result = blankResult(turn, subject.id);
  result.anomaly_score = verdict.score;
  result.threshold = verdict.threshold;
  result.confidence = verdict.confidence;
  if (splits.length > 0) result.entity = entityOf(splits, subject.values);
  for (let m = 0; m < measures.length; m++) {
    if (!isShown(measures[m]) || Number.isNaN(values[m])) continue;
    const { id, name } = measures[m].feature;
    const data: FeatureData = { feature_id: id, feature_name: name, data: values[m] };
    if (verdict.scored && !Number.isNaN(verdict.expected[m])) {
      data.expected = verdict.expected[m];
      data.lower = verdict.lower[m];
      data.upper = verdict.upper[m];
    }
    result.feature_data.push(data);
    if (imputed) (result.feature_imputed ??= []).push({ feature_id: id, imputed: imputed[m] });
  }
  return result;
}

/** The measure with the largest attribution or, without an anomaly, the one furthest out for its bounds. */
export function leadingMeasure(values: number[], { attribution, expected, lower, upper }: Verdict): number {
  let [lead, most] = [0, -1];
  for (let m = 0; m < values.length; m++) {
    if (Number.isNaN(values[m])) continue;
    const weight = attribution?.[m] ?? (Math.abs(values[m] - expected[m]) / (upper[m] - lower[m]) || 0);
    if (weight > most) [lead, most] = [m, weight];
  }
  return lead;
}

export function addAnomaly(
  result: SeriesResult,
  turn: Turn,
  { values, verdict, lead }: { values: number[]; verdict: Verdict; lead: number },
  influencers: Influence[],
): void {
  const { plan, time } = turn;
  const { feature, statistic } = plan.measures[lead];
  const cause = verdict.past ?? { time, values, expected: verdict.expected };
  const [actual, expected] = [cause.values[lead], cause.expected[lead]];
  const { timeZone } = plan.settings;
  result.anomaly_grade = verdict.grade;
  result.relevant_attribution = statistic
    ? [{ feature_id: feature.id, data: 1 }]
    : featureValues(plan, verdict.attribution ?? [1]);
  result.expected_values = [{ likelihood: 1, value_list: featureValues(plan, cause.expected) }];
  result.approx_anomaly_start_time = cause.time;
  if (verdict.past) result.past_values = featureValues(plan, cause.values);
  result.record = {
    probability: verdict.probability,
    score: 0,
    initial_score: 0,
    actual: Number.isNaN(actual) ? [] : [actual],
    typical: Number.isNaN(expected) ? [] : [expected],
    feature_id: feature.id,
    ...(statistic && { statistic }),
    sentence: sentenceOf({
      ...topicOf({ turn, measure: plan.measures[lead], entity: result.entity }),
      actual,
      expected,
      time: cause.time,
      timeZone,
      season: verdict.season,
    }),
    incident_start: verdict.incidentStart ?? time,
    ...(verdict.alarm && { alarm: verdict.alarm }),
    closes_at: verdict.closesAt,
    scorer: verdict.scorer,
    multi_bucket_impact: verdict.multiIntervalImpact,
    ...(influencers.length > 0 && { influencers }),
  };
}
