/** From the native configuration to a job's JSON. */
import { MEGABYTE } from '../../../common/byte_size';
import {
  defaultWarmUp,
  modelSchema,
  RESULT_INDEX_PREFIX,
  type DetectorConfig,
} from '../../../common/detector';
import type { JsonObject } from '../../../common/json';
import { retentionOf } from '../../../common/snapshot';
import { parse } from '../../../common/validation';
import { describeDatafeed } from './datafeed';
import { describeAnalysis } from './detectors';
import { datafeedId, type Job } from './extras';
import { SHARED_RESULTS } from './job';
import { spanText } from './spellings';

export const EXAMPLES_LIMIT = 4;

const DEFAULT_MODEL = parse(modelSchema, {});
const EXTENSIONS = [
  'sensitivity',
  'time_zone',
  'warm_up',
  'shingle_size',
  'recency',
  'history',
  'imputation',
] as const;

function describeCategorization({ categorization }: DetectorConfig): JsonObject | undefined {
  if (!categorization) return undefined;
  const { field, filters, analyzer, per_partition, stop_on_warn } = categorization;
  return {
    categorization_field_name: field,
    categorization_filters: filters.length > 0 ? filters : undefined,
    categorization_analyzer: analyzer,
    per_partition_categorization: { enabled: per_partition, stop_on_warn },
  };
}

function describeAnalysisConfig({ config, extras: { spans = {} } }: Job): JsonObject {
  const { model, latency_ms: latency } = config;
  // Extensions at their defaults are left out, so that a job that uses none is also one of Elastic's.
  const defaults = { ...DEFAULT_MODEL, warm_up: defaultWarmUp(config.interval_ms) };
  const extensions = EXTENSIONS.filter((name) => model[name] !== defaults[name]);
  return {
    bucket_span: spanText(config.interval_ms, spans.bucket_span),
    latency: latency > 0 ? spanText(latency, spans.latency) : undefined,
    summary_count_field_name: config.source.count_field,
    ...describeCategorization(config),
    detectors: config.analyses.map(describeAnalysis),
    influencers: config.influencers,
    model_prune_window: model.prune_window_ms && spanText(model.prune_window_ms, spans.model_prune_window),
    ...Object.fromEntries(extensions.map((name) => [name, model[name]])),
  };
}

/** The body that creates the job again, with its datafeed. */
export function describeJob(job: Job): JsonObject {
  const { description, groups, source, model, results, categorization, snapshots } = job.config;
  return {
    job_id: job.id,
    description: description || undefined,
    groups: groups.length > 0 ? groups : undefined,
    analysis_config: describeAnalysisConfig(job),
    analysis_limits: {
      model_memory_limit: model.memory_limit && `${Math.ceil(model.memory_limit / MEGABYTE)}mb`,
      categorization_examples_limit: categorization?.examples_limit ?? EXAMPLES_LIMIT,
    },
    data_description: { time_field: source.time_field, time_format: source.time_format },
    renormalization_window_days: results.renormalization_days,
    results_retention_days: results.retention_days,
    results_index_name: results.index?.slice(RESULT_INDEX_PREFIX.length) ?? SHARED_RESULTS,
    pack_results: results.pack,
    results_pipeline: results.pipeline,
    background_persist_interval:
      snapshots?.interval_ms &&
      spanText(snapshots.interval_ms, job.extras.spans?.background_persist_interval),
    model_snapshot_retention_days: retentionOf(snapshots).retention_days,
    daily_model_snapshot_retention_after_days: retentionOf(snapshots).daily_after_days,
    allow_lazy_open: false,
    ...job.extras.kept,
    datafeed_config: datafeedId(job) === undefined ? undefined : describeDatafeed(job),
  };
}

/** For a configuration that is not stored. A job's id is its name. */
export function jobOfConfig(config: DetectorConfig): JsonObject {
  return describeJob({ id: config.name.toLowerCase(), config, extras: {} });
}
