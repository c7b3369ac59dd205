/** From a job's JSON to the native configuration. */
import { detectorSchema, RESULT_INDEX_PREFIX, type DetectorConfig } from '../../../common/detector';
import { formatDuration, SECOND } from '../../../common/duration';
import { InputError } from '../../../common/errors';
import { isObject } from '../../../common/json';
import { identifierSchema } from '../../../common/rule';
import { givenOptions, type SnapshotOptions } from '../../../common/snapshot';
import type { IndicesOptions } from '../../../common/source';
import { parse } from '../../../common/validation';
import { renameField } from '../field_names';
import { withDatafeed } from './datafeed';
import { analysisOf } from './detectors';
import type { Job } from './extras';
import { FIELD_NAMES } from './field_names';
import { jobSchema, keptFields, type JobBody, type JobUpdate } from './job_schema';

export const SHARED_RESULTS = 'shared';

/** The job as it will be stored, or an `InputError` with a native path. */
export function checked(job: Job): Job {
  return { ...job, config: parse(detectorSchema, job.config) };
}

export function keptOf(body: JobBody | JobUpdate): Job['extras']['kept'] {
  return Object.fromEntries(Object.entries(body).filter(([name]) => Object.hasOwn(keptFields, name)));
}

/** Settings that are accepted because every exported job has them, yet govern something that does not exist here. */
export function idleSettings(body: JobBody | JobUpdate): string[] {
  const annotations = 'model_plot_config.annotations_enabled has no effect: no annotations are written.';
  const links = 'custom_settings.custom_urls has no effect: anomalies are shown without these links.';
  return [
    ...(body.model_plot_config?.annotations_enabled ? [annotations] : []),
    ...(body.custom_settings?.custom_urls === undefined ? [] : [links]),
  ];
}

export function snapshotOptionsOf(
  body: JobBody | JobUpdate,
  current: SnapshotOptions = {},
): SnapshotOptions | undefined {
  return givenOptions({
    interval_ms: body.background_persist_interval?.ms ?? current.interval_ms,
    retention_days: body.model_snapshot_retention_days ?? current.retention_days,
    daily_after_days: body.daily_model_snapshot_retention_after_days ?? current.daily_after_days,
  });
}

export function requireOwnId(id: string, { job_id }: JobBody | JobUpdate): void {
  if (job_id === undefined || job_id === id) return;
  throw new InputError('job_id', `is "${job_id}" but the path says "${id}"; remove it`);
}

export function checkPruneWindow({ model: { prune_window_ms: window }, interval_ms }: DetectorConfig): void {
  if (window === undefined || (window % interval_ms === 0 && window >= 2 * interval_ms)) return;
  const problem = `must be two or more whole bucket spans of ${formatDuration(interval_ms)}`;
  throw new InputError('model.prune_window_ms', problem);
}

function categorizationOf({ analysis_config: analysis, analysis_limits }: JobBody): object | undefined {
  const settings = {
    filters: analysis.categorization_filters?.length ? analysis.categorization_filters : undefined,
    analyzer: analysis.categorization_analyzer,
    per_partition: analysis.per_partition_categorization?.enabled,
    stop_on_warn: analysis.per_partition_categorization?.stop_on_warn,
  };
  const field = analysis.categorization_field_name;
  if (field) return { field, examples_limit: analysis_limits.categorization_examples_limit, ...settings };
  const stray = Object.entries(settings).find(([, value]) => value);
  if (stray) throw new InputError(`categorization.${stray[0]}`, 'needs categorization_field_name; add that');
  return undefined;
}

function resultIndexOf(name = SHARED_RESULTS): string | undefined {
  if (/^[a-z0-9_-]+$/.test(name)) return name === SHARED_RESULTS ? undefined : RESULT_INDEX_PREFIX + name;
  throw new InputError('results.index', 'must be lower-case letters, digits, "_" or "-"');
}

function configOfBody(id: string, body: JobBody): DetectorConfig {
  const { analysis_config: analysis, data_description: data } = body;
  const { summary_count_field_name: count_field, latency } = analysis;
  const { sensitivity, warm_up, time_zone, shingle_size, recency, history, imputation } = analysis;
  const analyses = analysis.detectors.map((each, d) => analysisOf(each, d, `analysis_config.detectors.${d}`));
  if (count_field && analyses.some(({ features }) => features[0].function === 'metric'))
    throw new InputError('source.count_field', 'does not go with the function metric; use min, mean or max');
  if (latency && latency.ms > 0 && latency.ms < SECOND)
    throw new InputError('latency_ms', 'must be 0 or at least 1s');
  return parse(detectorSchema, {
    name: id,
    description: body.description,
    groups: body.groups,
    source: { indices: [], time_field: data.time_field, time_format: data.time_format, count_field },
    interval_ms: analysis.bucket_span.ms,
    latency_ms: latency?.ms,
    analyses,
    influencers: [...new Set(analysis.influencers)],
    categorization: categorizationOf(body),
    model: {
      ...{ sensitivity, warm_up, time_zone, shingle_size, recency, history, imputation },
      memory_limit: body.analysis_limits.model_memory_limit,
      prune_window_ms: analysis.model_prune_window?.ms,
    },
    results: {
      index: resultIndexOf(body.results_index_name),
      retention_days: body.results_retention_days,
      renormalization_days: body.renormalization_window_days,
      pack: body.pack_results,
      pipeline: body.results_pipeline || undefined,
    },
    snapshots: snapshotOptionsOf(body),
  });
}

/** Errors have native paths. */
export function translateJob(id: string, body: JobBody, options?: IndicesOptions): Job {
  parse(identifierSchema, id, 'job_id');
  requireOwnId(id, body);
  const config = configOfBody(id, body);
  checkPruneWindow(config);
  const { bucket_span, latency, model_prune_window: window } = body.analysis_config;
  const spans = {
    bucket_span: bucket_span.text,
    latency: latency?.text,
    model_prune_window: window?.text,
    background_persist_interval: body.background_persist_interval?.text,
  };
  const job = { id, config, extras: { kept: keptOf(body), spans } };
  return body.datafeed_config ? checked(withDatafeed(job, body.datafeed_config, options)) : job;
}

/** The one job in Kibana's export (`[{job, datafeed}]`) or in a listing (`{jobs}`). */
function unwrapped(json: unknown): unknown {
  const list = isObject(json) && Array.isArray(json.jobs) ? json.jobs : json;
  if (!Array.isArray(list))
    return isObject(json) && isObject(json.job) ? { datafeed_config: json.datafeed, ...json.job } : json;
  if (list.length !== 1) throw new InputError('', `This holds ${list.length} jobs; give exactly one`);
  return unwrapped(list[0]);
}

/** For a job that comes as a file or is pasted. Errors name fields as the job does. */
export function configOfJob(json: unknown, fallbackId: string = 'job'): DetectorConfig {
  const body = parse(jobSchema, unwrapped(json), 'job');
  try {
    return translateJob(body.job_id ?? body.datafeed_config?.job_id ?? fallbackId, body).config;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(renameField(error.field, FIELD_NAMES.job), error.problem);
  }
}
