import { createHash } from 'node:crypto';
import type { Feature } from '../../../common/analysis';
import { detectorSchema, type DetectorConfig, type DetectorInput } from '../../../common/detector';
import { InputError } from '../../../common/errors';
import type { ForecastOptions } from '../../../common/forecaster';
import { LIMITS } from '../../../common/limits';
import { givenOptions } from '../../../common/snapshot';
import type { IndicesOptions } from '../../../common/source';
import { parse } from '../../../common/validation';
import { indexOptionsOf } from '../index_options';
import type { FieldNames } from '../field_names';
import { featureOf } from './features';
import { rulesOf } from './rules';
import type { DetectorBody, Extras } from './schema';

export const FIELD_NAMES: FieldNames = [
  [/^analyses\.0\.features\.(\d+)\.(id|name|enabled)$/, 'feature_attributes.$1.feature_$2'],
  [/^analyses\.0\.features\.\d+\.fill$/, 'imputation_option.default_fill'],
  [
    /^analyses\.0\.features\.(\d+)\.(function|field|aggregation).*$/,
    'feature_attributes.$1.aggregation_query',
  ],
  [/^analyses\.0\.features/, 'feature_attributes'],
  [/^analyses\.0\.partition/, 'category_field'],
  [/^analyses\.0\.rules$/, 'rules'],
  [/^analyses\.0\.rules/, 'custom_rules'],
  [/^source\.query/, 'filter_query'],
  [/^source\.runtime_fields/, 'runtime_mappings'],
  [/^interval_ms$/, 'detection_interval'],
  [/^delay_ms$/, 'window_delay'],
  [/^frequency_ms$/, 'frequency'],
  [/^model\.memory_limit$/, 'model_memory_limit'],
  [/^results\.pack$/, 'pack_results'],
  [/^results\.flatten$/, 'flatten_custom_result_index'],
  [/^results\./, 'result_'],
  [/^snapshots\.interval_ms$/, 'model_snapshot_interval'],
  [/^snapshots\.daily_after_days$/, 'daily_model_snapshot_retention_after_days'],
  [/^snapshots\./, 'model_snapshot_'],
  [/^(source|model)\./, ''],
];

export const IMPUTATIONS = { ZERO: 'zero', PREVIOUS: 'previous', FIXED_VALUES: 'fixed' } as const;

/** Derived from the name, so that a detector sent again without ids keeps them, and with them its model. */
function featureId(name: string): string {
  return createHash('sha256').update(name).digest('base64url').slice(0, 20);
}

function featuresOf(body: DetectorBody): Feature[] {
  const features = body.feature_attributes.map((attribute, index) =>
    featureOf(
      { ...attribute, feature_id: attribute.feature_id || featureId(attribute.feature_name) },
      index,
      body.time_field,
    ),
  );
  for (const [index, { feature_name: name, data }] of (
    body.imputation_option?.default_fill ?? []
  ).entries()) {
    const path = `imputation_option.default_fill.${index}`;
    if (body.imputation_option?.method !== 'FIXED_VALUES')
      throw new InputError(path, 'goes only with the method FIXED_VALUES');
    const feature = features.find((candidate) => candidate.name === name);
    if (!feature)
      throw new InputError(`${path}.feature_name`, `no feature is named "${name}"; name one that exists`);
    feature.fill = data;
  }
  return features;
}

function aggregationNames(body: DetectorBody, features: Feature[]): Extras['aggregation_names'] {
  const names = body.feature_attributes.map((attribute) =>
    Object.keys(attribute.aggregation_query ?? {}).at(0),
  );
  return names.flatMap((name, index) => {
    if (name !== undefined && names.indexOf(name) < index) {
      throw new InputError(
        `feature_attributes.${index}.aggregation_query`,
        `the name "${name}" is used twice; rename one`,
      );
    }
    return name === undefined ? [] : [{ feature_id: features[index].id, name }];
  });
}

function inputOf(body: DetectorBody, features: Feature[], options: IndicesOptions): DetectorInput {
  const seasonality = body.suggested_seasonality;
  const rules = [...body.custom_rules, ...rulesOf(body.rules, features)];
  return {
    name: body.name,
    description: body.description,
    groups: body.groups,
    source: {
      indices: body.indices,
      indices_options: indexOptionsOf(body.indices_options, options),
      time_field: body.time_field,
      query: Object.keys(body.filter_query ?? {}).length > 0 ? body.filter_query : undefined,
      script_fields: body.script_fields,
      runtime_fields: body.runtime_mappings,
    },
    interval_ms: body.detection_interval,
    delay_ms: body.window_delay,
    frequency_ms: body.frequency,
    analyses: [{ features, partition: body.category_field, rules }],
    influencers: body.influencers,
    model: {
      shingle_size: body.shingle_size ?? (seasonality && Math.floor(seasonality / 2)),
      warm_up: body.warm_up,
      sensitivity: body.sensitivity,
      time_zone: body.time_zone,
      recency: body.recency_emphasis,
      history: body.history,
      imputation: body.imputation_option && IMPUTATIONS[body.imputation_option.method],
      memory_limit: body.model_memory_limit,
    },
    results: {
      index: body.result_index,
      flatten: body.flatten_custom_result_index,
      pack: body.pack_results,
      pipeline: body.result_pipeline,
      // As in OpenSearch, whose UI sends these with or without an index; the reply shows them gone.
      ...(body.result_index && {
        rollover_mb: body.result_index_min_size,
        rollover_days: body.result_index_min_age,
        retention_days: body.result_index_ttl,
      }),
    },
    snapshots: givenOptions({
      interval_ms: body.model_snapshot_interval,
      retention_days: body.model_snapshot_retention_days,
      daily_after_days: body.daily_model_snapshot_retention_after_days,
    }),
  };
}

/** OpenSearch's detector as a native one. Faults carry native paths: see `FIELD_NAMES`. */
export function translateDetector(
  body: DetectorBody,
  options: IndicesOptions = {},
  forecast?: ForecastOptions,
): { config: DetectorConfig; extras: Extras } {
  const features = featuresOf(body);
  const config = parse(detectorSchema, {
    ...inputOf(body, features, options),
    ...(forecast && { forecast }),
  });
  const multiple = (config.frequency_ms ?? config.interval_ms) / config.interval_ms;
  if (!Number.isInteger(multiple) || multiple > LIMITS.history) {
    throw new InputError(
      'frequency',
      `must be ${forecast ? 'forecast' : 'detection'}_interval times a whole number from 1 to ${LIMITS.history}`,
    );
  }
  // A frequency that was only read back must go on following the interval.
  if (multiple === 1) config.frequency_ms = undefined;
  const extras = {
    aggregation_names: aggregationNames(body, features),
    rule_sizes: body.rules.map(({ conditions }) => conditions.length),
    suggested_seasonality: body.suggested_seasonality,
    ui_metadata: body.ui_metadata,
  };
  return { config, extras };
}

/** A replacement keeps the settings that this dialect cannot say, which the user interface may have made. */
export function withUnsaid(config: DetectorConfig, current: DetectorConfig): DetectorConfig {
  const { time_format, page_size, chunk_ms, late_window_ms, max_empty_searches } = current.source;
  const { index, retention_days, renormalization_days } = current.results;
  const { frequency_ms: frequency = Infinity } = current;
  const givesInterim = frequency < current.interval_ms && config.interval_ms === current.interval_ms;
  return {
    ...config,
    source: { ...config.source, time_format, page_size, chunk_ms, late_window_ms, max_empty_searches },
    frequency_ms: config.frequency_ms ?? (givesInterim ? frequency : undefined),
    latency_ms: current.latency_ms,
    analyses: [{ ...config.analyses[0], description: current.analyses[0].description }],
    model: { ...config.model, prune_window_ms: current.model.prune_window_ms },
    results: { ...config.results, renormalization_days, ...(!index && { retention_days }) },
  };
}
