import { z } from 'zod';
import { SENSITIVITIES } from '../../../common/detector';
import { isObject } from '../../../common/json';
import { LIMITS } from '../../../common/limits';
import { ruleSchema } from '../../../common/rule';
import { anyCase, byteSize, commaList, flag, jsonObject, numeric, whole } from '../../../common/spellings';
import { indexOptionFields } from '../index_options';
import { featureAttributeSchema } from './features';
import { periodSchema } from './period';
import { suppressionSchema } from './rules';

const openSearchFields = {
  name: z.string(),
  description: z.string().optional(),
  time_field: z.string(),
  indices: commaList.pipe(z.array(z.string()).min(1)),
  filter_query: jsonObject.optional(),
  feature_attributes: z.array(featureAttributeSchema).default([]),
  detection_interval: periodSchema.optional(),
  window_delay: periodSchema.optional(),
  frequency: periodSchema.optional(),
  shingle_size: whole(1, LIMITS.shingleSize).optional(),
  suggested_seasonality: whole(2, 2 * LIMITS.shingleSize).optional(),
  recency_emphasis: whole(2).optional(),
  history: whole(1, LIMITS.history).optional(),
  category_field: commaList.default([]),
  imputation_option: z
    .strictObject({
      method: anyCase(['ZERO', 'PREVIOUS', 'FIXED_VALUES']),
      default_fill: z
        .array(z.strictObject({ feature_name: z.string(), data: numeric(z.number()) }))
        .nullish(),
    })
    .optional(),
  rules: z.array(suppressionSchema).default([]),
  result_index: z.string().optional(),
  result_index_min_size: whole(1).optional(),
  result_index_min_age: whole(1).optional(),
  result_index_ttl: whole(1).optional(),
  flatten_custom_result_index: flag.optional(),
  ui_metadata: jsonObject.optional(),
};

const addedFields = {
  warm_up: whole(1, LIMITS.history).optional(),
  sensitivity: anyCase(SENSITIVITIES).optional(),
  time_zone: z.string().optional(),
  model_memory_limit: byteSize.optional(),
  groups: z.array(z.string()).optional(),
  influencers: z.array(z.string()).optional(),
  custom_rules: z.array(ruleSchema).default([]),
  indices_options: z.strictObject(indexOptionFields).optional(),
  script_fields: z.record(z.string(), jsonObject).optional(),
  runtime_mappings: z.record(z.string(), jsonObject).optional(),
  pack_results: flag.optional(),
  result_pipeline: z.string().optional(),
  model_snapshot_interval: periodSchema.optional(),
  model_snapshot_retention_days: whole(0).optional(),
  daily_model_snapshot_retention_after_days: whole(0).optional(),
};

/** The server sets these. They are accepted so that a detector that was read can be sent back. */
const SERVER_KEPT = new Set([
  'schema_version',
  'last_update_time',
  'last_ui_breaking_change_time',
  'user',
  'detector_type',
  'auto_created',
]);

export function usersPart(body: unknown): unknown {
  if (!isObject(body)) return body;
  return Object.fromEntries(
    Object.entries(body).filter(([key, value]) => value !== null && !SERVER_KEPT.has(key)),
  );
}

export const detectorFields = { ...openSearchFields, ...addedFields };

export const detectorBodySchema = z.preprocess(usersPart, z.strictObject(detectorFields));

export type DetectorBody = z.output<typeof detectorBodySchema>;

/** What this dialect keeps beside the native detector, only to give it back. */
export const extrasSchema = z.object({
  aggregation_names: z.array(z.object({ feature_id: z.string(), name: z.string() })).default([]),
  rule_sizes: z.array(z.number()).default([]),
  suggested_seasonality: z.number().optional(),
  ui_metadata: jsonObject.optional(),
});

export type Extras = z.output<typeof extrasSchema>;
