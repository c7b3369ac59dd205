import type { JsonObject } from '../../common/json';

/** A new `version` is applied to the existing index, so it may only add fields. */
export interface Mapping {
  version: number;
  properties: JsonObject;
  dynamic?: boolean;
  dynamic_templates?: JsonObject[];
}

const keyword = { type: 'keyword' };
/** Lucene refuses a term of over 32,766 bytes, and a character takes up to 4. */
const userKeyword = { type: 'keyword', ignore_above: 8000 };
const text = { type: 'text' };
const name = { type: 'text', fields: { keyword: { type: 'keyword', ignore_above: 256 } } };
const date = { type: 'date', format: 'strict_date_optional_time||epoch_millis' };
const [boolean, integer, long, double] = ['boolean', 'integer', 'long', 'double'].map((type) => ({ type }));
/** Cheaper to write; queries and aggregations use doc values. */
const measure = { type: 'double', index: false };
const opaque = { type: 'object', enabled: false };
const object = (properties: JsonObject): JsonObject => ({ properties });
const nested = (properties: JsonObject): JsonObject => ({ type: 'nested', properties });

const period = object({ period: object({ interval: integer, unit: keyword }) });
const featureValues = nested({ feature_id: keyword, data: double });
const scored = { probability: measure, score: double, initial_score: measure };

/** For the fields of a flattened copy, and those that an ingest pipeline adds. */
const open = {
  dynamic: true,
  dynamic_templates: [
    { whole: { match_mapping_type: 'long', mapping: { ...double, ignore_malformed: true } } },
    { fractions: { match_mapping_type: 'double', mapping: { ...double, ignore_malformed: true } } },
    { strings: { match_mapping_type: 'string', mapping: userKeyword } },
  ],
};

const provenance = {
  schema_version: integer,
  detector_id: keyword,
  task_id: keyword,
  is_interim: boolean,
  data_start_time: date,
  data_end_time: date,
  execution_start_time: date,
  execution_end_time: date,
};

const series = {
  ...provenance,
  model_id: keyword,
  series_id: keyword,
  analysis_index: integer,
  anomaly_score: double,
  threshold: measure,
  anomaly_grade: double,
  confidence: double,
  approx_anomaly_start_time: date,
  error: text,
  late_documents: long,
  incident_id: keyword,
  labels: userKeyword,
  record: object({
    ...scored,
    actual: measure,
    typical: measure,
    feature_id: keyword,
    statistic: keyword,
    sentence: text,
    incident_start: date,
    multi_bucket_impact: measure,
    influencers: nested({ field: keyword, values: userKeyword }),
    causes: opaque,
  }),
};

const forecast = {
  forecaster_id: keyword,
  entity_id: keyword,
  feature_id: keyword,
  data_quality: double,
  horizon_index: integer,
  forecast_value: double,
  forecast_lower_bound: double,
  forecast_upper_bound: double,
  confidence_interval_width: double,
  forecast_data_start_time: date,
  forecast_data_end_time: date,
};

const entity = nested({ name: keyword, value: userKeyword });

const nestedSeries = {
  ...series,
  entity,
  feature_data: nested({
    feature_id: keyword,
    feature_name: keyword,
    data: double,
    expected: measure,
    lower: measure,
    upper: measure,
  }),
  feature_imputed: nested({ feature_id: keyword, imputed: boolean }),
  relevant_attribution: featureValues,
  expected_values: nested({ likelihood: double, value_list: featureValues }),
  past_values: featureValues,
};

export const FLATTENED_FORECASTS: Mapping = { version: 1, ...open, properties: { ...series, ...forecast } };

export const MAPPINGS = {
  /** The shape of OpenSearch's detector document, which users' queries expect. */
  detectors: {
    version: 2,
    properties: {
      driftwood: opaque,
      schema_version: integer,
      name,
      description: text,
      time_field: keyword,
      indices: name,
      feature_attributes: nested({ feature_id: keyword, feature_name: name, feature_enabled: boolean }),
      detection_interval: period,
      forecast_interval: period,
      horizon: integer,
      window_delay: period,
      frequency: period,
      shingle_size: integer,
      history: integer,
      recency_emphasis: long,
      suggested_seasonality: integer,
      imputation_option: object({ method: keyword }),
      category_field: keyword,
      detector_type: keyword,
      result_index: keyword,
      flatten_custom_result_index: boolean,
      last_update_time: date,
      user: nested({ name, backend_roles: name, roles: name }),
    },
  },
  /** OpenSearch's task document, and what the scheduler asks by. */
  state: {
    version: 2,
    properties: {
      driftwood: opaque,
      task_id: keyword,
      detector_id: keyword,
      forecaster_id: keyword,
      task_type: keyword,
      state: keyword,
      is_latest: boolean,
      task_progress: double,
      init_progress: double,
      current_piece: date,
      detection_date_range: object({ start_time: date, end_time: date }),
      execution_start_time: date,
      execution_end_time: date,
      last_update_time: date,
      estimated_minutes_left: integer,
      error: text,
      started_by: keyword,
      stopped_by: keyword,
      coordinating_node: keyword,
      worker_node: keyword,
      parent_task_id: keyword,
      schedule: object({ active: boolean, kind: keyword, instance: keyword, signal: long, targets: keyword }),
    },
  },
  documents: { version: 1, properties: { driftwood: opaque, kind: keyword, id: keyword } },
  checkpoints: {
    version: 1,
    properties: { detector_id: keyword, run: keyword, key: keyword, token: long, data: { type: 'binary' } },
  },
  categories: {
    version: 1,
    properties: {
      driftwood: opaque,
      detector_id: keyword,
      task_id: keyword,
      category_id: integer,
      partition: userKeyword,
      execution_end_time: date,
    },
  },
  anomalies: {
    version: 1,
    properties: {
      driftwood: opaque,
      key: keyword,
      detector_id: keyword,
      run: keyword,
      source: keyword,
      incident: keyword,
      start: long,
      end: long,
      closes_at: long,
      open: boolean,
      score: double,
      severity: integer,
      urgent: boolean,
      search_at: long,
      wait_until: long,
      removed: boolean,
      execution_end_time: date,
    },
  },
  incidents: {
    version: 1,
    properties: {
      driftwood: opaque,
      key: keyword,
      former_ids: keyword,
      parts: nested({
        detector_id: keyword,
        start: long,
        end: long,
        score: double,
        open: boolean,
        acknowledged: boolean,
        expected: boolean,
        labels: userKeyword,
      }),
    },
  },
  series: {
    version: 2,
    ...open,
    properties: { ...nestedSeries, packed: opaque, packed_until: date },
  },
  flattened: {
    version: 1,
    ...open,
    properties: series,
  },
  /** With a detector's fields too, so that the same searches serve both. */
  forecasts: { version: 1, ...open, properties: { ...nestedSeries, ...forecast } },
  outlooks: {
    version: 1,
    properties: {
      driftwood: opaque,
      steps: opaque,
      detector_id: keyword,
      series_id: keyword,
      label: userKeyword,
      until: long,
      rank: integer,
      expected: long,
      earliest: long,
      lead_ms: long,
      execution_end_time: date,
    },
  },
  predictions: {
    version: 1,
    properties: {
      forecast_id: keyword,
      analysis_index: integer,
      series_id: keyword,
      feature_id: keyword,
      entity,
      time: date,
    },
  },
  buckets: {
    version: 1,
    properties: {
      ...provenance,
      ...scored,
      result_type: keyword,
      event_count: long,
      bucket_influencers: nested({ ...scored, field: keyword }),
      scheduled_events: userKeyword,
      field: keyword,
      value: userKeyword,
    },
  },
} satisfies Record<string, Mapping>;
