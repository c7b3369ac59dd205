import { z } from 'zod';
import { SENSITIVITIES } from '../../../common/detector';
import { HOUR } from '../../../common/duration';
import { anyCase, flag, jsonObject, whole } from '../../../common/spellings';
import { datafeedSchema } from './datafeed';
import { jobDetectorSchema } from './detectors';
import { customRuleSchema } from './rules';
import { memoryLimit, optionalName, section, span } from './spellings';

export const DEFAULT_MEMORY_LIMIT = '1024mb';

/** What Elastic and Kibana add to a job that is read back or exported. */
const GENERATED = [
  'job_type',
  'job_version',
  'create_time',
  'finished_time',
  'model_snapshot_id',
  'model_snapshot_min_version',
  'established_model_memory',
  'blocked',
  'deleting',
  'state',
  'node',
  'open_time',
  'assignment_explanation',
  'data_counts',
  'model_size_stats',
  'forecasts_stats',
  'timing_stats',
  'warnings',
];

/** Echoed, and without a bearing on results. */
export const keptFields = {
  custom_settings: jsonObject.optional(),
  allow_lazy_open: flag.optional(),
  model_plot_config: section({
    enabled: flag.default(false),
    annotations_enabled: flag.optional(),
    terms: z.string().optional(),
  }).optional(),
};

const snapshotFields = {
  background_persist_interval: span.refine(({ ms }) => ms >= HOUR, 'must be at least 1h').optional(),
  model_snapshot_retention_days: whole(0).optional(),
  daily_model_snapshot_retention_after_days: whole(0).optional(),
};

const topFields = {
  job_id: z.string().optional(),
  description: z.string().optional(),
  groups: z.array(z.string()).optional(),
  renormalization_window_days: whole(0).optional(),
  results_retention_days: whole(1).optional(),
  pack_results: flag.optional(),
  results_pipeline: z.string().optional(),
  ...keptFields,
  ...snapshotFields,
};

/** In `analysis_config` when a job is created, and at the top of an update. */
const movableFields = {
  model_prune_window: span.optional(),
  categorization_filters: z.array(z.string()).optional(),
  per_partition_categorization: section({
    enabled: flag.optional(),
    stop_on_warn: flag.optional(),
  }).optional(),
  sensitivity: anyCase(SENSITIVITIES).optional(),
  warm_up: whole(1).optional(),
};

export const analysisConfigSchema = section({
  bucket_span: span.prefault('5m'),
  detectors: z.array(jobDetectorSchema),
  influencers: z.array(z.string()).default([]),
  latency: span.optional(),
  summary_count_field_name: optionalName,
  categorization_field_name: optionalName,
  categorization_analyzer: z.unknown().optional(),
  multivariate_by_fields: flag
    .refine((on) => !on, 'is not supported; remove it, and each by value is modelled on its own')
    .optional(),
  ...movableFields,
  time_zone: z.string().optional(),
  shingle_size: whole(1).optional(),
  recency: whole(2).optional(),
  history: whole(1).optional(),
  imputation: anyCase(['zero', 'previous', 'fixed']).optional(),
});

export const jobSchema = section(
  {
    ...topFields,
    analysis_config: analysisConfigSchema,
    analysis_limits: section({
      model_memory_limit: memoryLimit.prefault(DEFAULT_MEMORY_LIMIT),
      categorization_examples_limit: whole(0).optional(),
    }).prefault({}),
    data_description: section({
      time_field: z.string().default('time'),
      time_format: optionalName,
      format: anyCase(['xcontent', 'json']).optional(),
    }),
    results_index_name: optionalName,
    datafeed_config: datafeedSchema.optional(),
  },
  GENERATED,
);

export const jobUpdateSchema = section({
  ...topFields,
  ...movableFields,
  analysis_limits: section({ model_memory_limit: memoryLimit.optional() }).optional(),
  detectors: z
    .array(
      section({
        detector_index: whole(0),
        description: z.string().optional(),
        custom_rules: z.array(customRuleSchema).optional(),
      }),
    )
    .optional(),
});

export type JobBody = z.output<typeof jobSchema>;
export type JobUpdate = z.output<typeof jobUpdateSchema>;
