/** Results, in the shape that they are stored in. Times are epoch milliseconds. */

export interface EntityField {
  name: string;
  value: string;
}

export interface FeatureValue {
  feature_id: string;
  data: number;
}

export interface FeatureData extends FeatureValue {
  feature_name: string;
  /** Given once the model scores. */
  expected?: number;
  lower?: number;
  upper?: number;
}

export interface Influence {
  field: string;
  values: string[];
}

/** One of the by values behind a population member's anomaly. */
export interface Cause {
  entity: EntityField[];
  actual: number[];
  typical: number[];
  probability: number;
}

/** A score from 0 to 100. `score` is rescaled as worse anomalies arrive; `initial_score` stays. */
export interface Scored {
  probability: number;
  score: number;
  initial_score: number;
}

/** An anomaly opens, or escalates: to another feature, to the other direction, or by growing since its last alarm. */
export type Alarm = 'opened' | 'new_feature' | 'new_direction' | 'growth';

/** What only an anomalous interval has. */
export interface AnomalyRecord extends Scored {
  actual: number[];
  typical: number[];
  /** The feature that `actual` and `typical` speak of: the one with the largest attribution. */
  feature_id: string;
  /** For `metric`: which statistic was unusual. */
  statistic?: 'min' | 'mean' | 'max';
  sentence: string;
  /** The start of the anomaly's first interval. */
  incident_start: number;
  /** Why this interval is an alarm. Absent where the anomaly only goes on, and in results of format 1. */
  alarm?: Alarm;
  /** The anomaly is closed once the intervals up to this time are scored with no further record. Absent in format 1. */
  closes_at?: number;
  /** The scorer that gave the probability. */
  scorer?: string;
  multi_bucket_impact?: number;
  influencers?: Influence[];
  causes?: Cause[];
}

/**
 * One series in one interval: OpenSearch's result document, with more fields. Populations and the rare,
 * time and place functions give one only where it is anomalous.
 *
 * Every anomalous interval has a `record`. Only the one that opens an incident, or finds it markedly
 * worse, has an `anomaly_grade` above 0: that is the alarm.
 */
export interface SeriesResult {
  data_start_time: number;
  data_end_time: number;
  analysis_index: number;
  /** Identifies the series within the detector. */
  series_id: string;
  entity?: EntityField[];
  feature_data: FeatureData[];
  feature_imputed?: Array<{ feature_id: string; imputed: boolean }>;
  /** 0 while warming up. */
  anomaly_score: number;
  threshold: number;
  anomaly_grade: number;
  confidence: number;
  relevant_attribution?: FeatureValue[];
  expected_values?: Array<{ likelihood: number; value_list: FeatureValue[] }>;
  approx_anomaly_start_time?: number;
  past_values?: FeatureValue[];
  record?: AnomalyRecord;
  /** Why the interval was not scored. */
  error?: string;
  /** Documents that arrived after the interval was read, where they explain a dip. */
  late_documents?: number;
}

export interface InfluencerResult extends Scored {
  data_start_time: number;
  data_end_time: number;
  field: string;
  value: string;
}

/** The built-in bucket influencer, which sums up all of a bucket's records. */
export const BUCKET_TIME = 'bucket_time';

/** A whole detector in one interval. There is one for every interval. */
export interface BucketResult extends Scored {
  data_start_time: number;
  data_end_time: number;
  event_count: number;
  bucket_influencers: Array<Scored & { field: string }>;
  /** Descriptions of the calendar events that cover the interval. */
  scheduled_events?: string[];
}

/** All that the engine says of one interval. */
export interface IntervalResult {
  bucket: BucketResult;
  series: SeriesResult[];
  influencers: InfluencerResult[];
}

/** What a run adds to each result that it stores. */
export interface Provenance {
  schema_version: number;
  detector_id: string;
  /** Historical analysis only. */
  task_id?: string;
  is_interim?: boolean;
  execution_start_time: number;
  execution_end_time: number;
}

export type StoredSeries = SeriesResult & Provenance & { model_id: string };
export type StoredBucket = BucketResult & Provenance & { result_type: 'bucket' };
export type StoredInfluencer = InfluencerResult & Provenance & { result_type: 'influencer' };

/** Score bands, highest first, each with its lowest score. */
export const SEVERITIES = [
  { name: 'critical', from: 75 },
  { name: 'major', from: 50 },
  { name: 'minor', from: 25 },
  { name: 'warning', from: 3 },
  { name: 'low', from: 0 },
] as const;

export type Severity = (typeof SEVERITIES)[number]['name'];

export function severityOf(score: number): Severity {
  return SEVERITIES.find(({ from }) => score >= from)?.name ?? 'low';
}

/** The lowest score of a severity. */
export function floorOf(severity: string | null | undefined): number {
  return SEVERITIES.find(({ name }) => name === severity)?.from ?? 0;
}
