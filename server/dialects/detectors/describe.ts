import type { Detector, DetectorConfig, DialectName } from '../../../common/detector';
import { FUNCTIONS } from '../../../common/functions';
import type { JsonObject } from '../../../common/json';
import { describeFeature } from './features';
import { periodOf } from './period';
import { describeRules } from './rules';
import { extrasSchema, type Extras } from './schema';
import { IMPUTATIONS } from './translate';

const SCHEMA_VERSION = 0;

/** Whether this dialect can say all of a configuration. */
export function fitsDetectorDialect({ analyses, categorization, source }: DetectorConfig): boolean {
  const [{ by, over, use_null, features }, ...others] = analyses;
  const feedOnly = source.aggregations ?? source.count_field;
  if (
    others.length > 0 ||
    by ||
    over ||
    use_null ||
    categorization ||
    feedOnly ||
    source.indices.length === 0
  )
    return false;
  return features.every((feature) => FUNCTIONS[feature.function].combinable);
}

/** The API that lists a detector which was made natively. */
export function dialectFor(config: DetectorConfig): DialectName {
  return config.forecast ? 'forecasters' : fitsDetectorDialect(config) ? 'detectors' : 'ml';
}

function describeImputation({ model, analyses }: DetectorConfig): JsonObject | undefined {
  const method = Object.entries(IMPUTATIONS).find(([, native]) => native === model.imputation)?.[0];
  if (model.imputation !== 'fixed') return method === undefined ? undefined : { method };
  const filled = analyses[0].features.filter(({ fill }) => fill !== undefined);
  return { method, default_fill: filled.map(({ name, fill }) => ({ feature_name: name, data: fill })) };
}

function unlessEmpty<T>(items: T[]): T[] | undefined {
  return items.length > 0 ? items : undefined;
}

/** A configuration as the body that creates it. */
export function describeConfig(config: DetectorConfig, extras: Extras = extrasSchema.parse({})): JsonObject {
  const { source, model, results, snapshots } = config;
  const [{ features, partition, rules }] = config.analyses;
  const aggregationName = (id: string): string | undefined =>
    extras.aggregation_names.find(({ feature_id }) => feature_id === id)?.name;
  return {
    name: config.name,
    description: config.description,
    time_field: source.time_field,
    indices: source.indices,
    filter_query: source.query ?? { match_all: {} },
    feature_attributes: features.map((feature) =>
      describeFeature(feature, aggregationName(feature.id) ?? feature.name, source.time_field),
    ),
    detection_interval: periodOf(config.interval_ms),
    window_delay: periodOf(config.delay_ms),
    frequency: periodOf(Math.max(config.frequency_ms ?? 0, config.interval_ms)),
    shingle_size: model.shingle_size,
    suggested_seasonality: extras.suggested_seasonality,
    recency_emphasis: model.recency,
    history: model.history,
    category_field: unlessEmpty(partition),
    imputation_option: describeImputation(config),
    ...describeRules(rules, features, extras.rule_sizes),
    result_index: results.index,
    result_index_min_size: results.rollover_mb,
    result_index_min_age: results.rollover_days,
    result_index_ttl: results.retention_days,
    flatten_custom_result_index: results.index ? results.flatten : undefined,
    ui_metadata: extras.ui_metadata,
    warm_up: model.warm_up,
    sensitivity: model.sensitivity,
    time_zone: model.time_zone,
    model_memory_limit: model.memory_limit,
    groups: unlessEmpty(config.groups),
    influencers: unlessEmpty(config.influencers),
    indices_options: source.indices_options,
    script_fields: source.script_fields,
    runtime_mappings: source.runtime_fields,
    pack_results: results.pack,
    result_pipeline: results.pipeline,
    model_snapshot_interval: snapshots?.interval_ms && periodOf(snapshots.interval_ms),
    model_snapshot_retention_days: snapshots?.retention_days,
    daily_model_snapshot_retention_after_days: snapshots?.daily_after_days,
  };
}

/** A stored detector as OpenSearch shows it. */
export function describeDetector(detector: Detector): JsonObject {
  return {
    ...describeConfig(detector, extrasSchema.parse(detector.dialect.extras)),
    schema_version: SCHEMA_VERSION,
    last_update_time: detector.updated_at,
    user: detector.owner,
    detector_type: detector.analyses[0].partition.length > 0 ? 'MULTI_ENTITY' : 'SINGLE_ENTITY',
  };
}
