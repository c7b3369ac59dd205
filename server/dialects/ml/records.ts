import type { Analysis, Feature } from '../../../common/analysis';
import type { DetectorConfig } from '../../../common/detector';
import { SECOND } from '../../../common/duration';
import { FUNCTIONS } from '../../../common/functions';
import type { JsonObject } from '../../../common/json';
import type { AnomalyRecord, Cause, EntityField, SeriesResult } from '../../../common/result';
import { functionDescription, functionName } from './functions';

export type Anomaly = SeriesResult & { record: AnomalyRecord; is_interim?: boolean };

interface Timed {
  data_start_time: number;
  data_end_time: number;
  is_interim?: boolean;
}

/** What every kind of result begins with. */
export function resultHead(jobId: string, type: string, result: Timed): JsonObject {
  return {
    job_id: jobId,
    result_type: type,
    timestamp: result.data_start_time,
    bucket_span: (result.data_end_time - result.data_start_time) / SECOND,
    is_interim: result.is_interim ?? false,
  };
}

export function splitsOf({ partition, by, over }: Analysis, entity: EntityField[] = []): JsonObject {
  const splits = Object.entries({ partition: partition[0], by, over }).filter(([, field]) => field);
  return Object.fromEntries(
    splits.flatMap(([role, field]) => [
      [`${role}_field_name`, field],
      [`${role}_field_value`, entity.find(({ name }) => name === field)?.value],
    ]),
  );
}

function measureOf(
  feature: Feature,
  { statistic }: AnomalyRecord,
  values: Cause | AnomalyRecord,
): JsonObject {
  const { actual, typical } = values;
  return {
    function: functionName(feature),
    function_description: statistic ?? functionDescription(feature.function),
    field_name: feature.field,
    probability: values.probability,
    actual,
    typical,
    ...(feature.function === 'lat_long' && {
      geo_results: { actual_point: actual.join(), typical_point: typical.join() },
    }),
  };
}

/** Each split field and influencer under its own name, for filtering. */
function valuesByField({ entity = [], record }: Anomaly): JsonObject {
  const values = new Map(record.influencers?.map(({ field, values }) => [field, new Set(values)]));
  for (const { name, value } of [entity, ...(record.causes ?? []).map((cause) => cause.entity)].flat())
    values.set(name, (values.get(name) ?? new Set<string>()).add(value));
  return Object.fromEntries([...values].map(([field, set]) => [field, [...set]]));
}

function explanationOf({ record, data_start_time, data_end_time }: Anomaly): JsonObject {
  return {
    anomaly_type: record.actual[0] < record.typical[0] ? 'dip' : 'spike',
    anomaly_length: Math.round((data_end_time - record.incident_start) / (data_end_time - data_start_time)),
    typical_value: record.typical[0],
  };
}

/** The result's analysis or feature may be gone, if the job was edited in the user interface since. */
export function describeRecord(jobId: string, { analyses }: DetectorConfig, anomaly: Anomaly): JsonObject {
  const { record, analysis_index, entity } = anomaly;
  const analysis: Analysis | undefined = analyses[analysis_index];
  const feature = analysis?.features.find(({ id }) => id === record.feature_id);
  const isAmount = feature && (FUNCTIONS[feature.function].directed || feature.function === 'metric');
  const own = {
    ...resultHead(jobId, 'record', anomaly),
    detector_index: analysis_index,
    record_score: record.score,
    initial_record_score: record.initial_score,
    probability: record.probability,
    actual: record.actual,
    typical: record.typical,
    ...(feature && {
      ...measureOf(feature, record, record),
      ...splitsOf(analysis, entity),
      causes: record.causes?.map((cause) => ({
        ...measureOf(feature, record, cause),
        ...splitsOf(analysis, cause.entity),
      })),
    }),
    multi_bucket_impact: record.multi_bucket_impact,
    influencers: record.influencers?.map(({ field, values }) => ({
      influencer_field_name: field,
      influencer_field_values: values,
    })),
    anomaly_score_explanation: isAmount ? explanationOf(anomaly) : undefined,
    sentence: record.sentence,
  };
  return withUsersFields(own, valuesByField(anomaly));
}

/** A user's field never takes the place of one of the result's own. */
export function withUsersFields(own: JsonObject, users: JsonObject): JsonObject {
  const others = Object.entries(users).filter(([name]) => !Object.hasOwn(own, name));
  return Object.fromEntries([...Object.entries(own), ...others]);
}
