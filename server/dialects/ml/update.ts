import type { DetectorConfig } from '../../../common/detector';
import { InputError } from '../../../common/errors';
import type { Job } from './extras';
import { checked, checkPruneWindow, keptOf, requireOwnId, snapshotOptionsOf } from './job';
import type { JobUpdate } from './job_schema';
import { rulesOf } from './rules';

function updatedAnalyses(
  { analyses }: DetectorConfig,
  { detectors = [] }: JobUpdate,
): DetectorConfig['analyses'] {
  const updated = [...analyses];
  for (const [position, { detector_index: index, description, custom_rules: rules }] of detectors.entries()) {
    const path = `detectors.${position}`;
    const analysis = updated[index];
    if (!analysis)
      throw new InputError(
        `${path}.detector_index`,
        `must be below ${analyses.length}, the number of detectors`,
      );
    updated[index] = {
      ...analysis,
      description: description ?? analysis.description,
      rules: rules ? rulesOf(rules, analysis.features, path) : analysis.rules,
    };
  }
  return updated;
}

function updatedCategorization(
  { categorization }: DetectorConfig,
  update: JobUpdate,
): DetectorConfig['categorization'] {
  const { categorization_filters: filters, per_partition_categorization: partitions } = update;
  if (!categorization) {
    if (!filters?.length && !partitions?.enabled && !partitions?.stop_on_warn) return undefined;
    const field = filters?.length ? 'categorization.filters' : 'categorization.per_partition';
    throw new InputError(field, 'needs a job with categorization_field_name; create one');
  }
  return {
    ...categorization,
    filters: filters ?? categorization.filters,
    per_partition: partitions?.enabled ?? categorization.per_partition,
    stop_on_warn: partitions?.stop_on_warn ?? (partitions?.enabled !== false && categorization.stop_on_warn),
  };
}

/** Works on the native configuration, so that what this API cannot say of a job stays as it is. */
export function updatedJob({ id, config, extras }: Job, update: JobUpdate): Job {
  requireOwnId(id, update);
  const { model, results } = config;
  const { model_prune_window: window, background_persist_interval: persist } = update;
  const job = checked({
    id,
    config: {
      ...config,
      description: update.description ?? config.description,
      groups: update.groups ?? config.groups,
      analyses: updatedAnalyses(config, update),
      categorization: updatedCategorization(config, update),
      model: {
        ...model,
        sensitivity: update.sensitivity ?? model.sensitivity,
        warm_up: update.warm_up ?? model.warm_up,
        memory_limit: update.analysis_limits?.model_memory_limit ?? model.memory_limit,
        prune_window_ms: window?.ms ?? model.prune_window_ms,
      },
      results: {
        ...results,
        retention_days: update.results_retention_days ?? results.retention_days,
        renormalization_days: update.renormalization_window_days ?? results.renormalization_days,
        pack: update.pack_results ?? results.pack,
        pipeline: (update.results_pipeline ?? results.pipeline) || undefined,
      },
      snapshots: snapshotOptionsOf(update, config.snapshots),
    },
    extras: {
      ...extras,
      kept: { ...extras.kept, ...keptOf(update) },
      spans: {
        ...extras.spans,
        ...(window && { model_prune_window: window.text }),
        ...(persist && { background_persist_interval: persist.text }),
      },
    },
  });
  if (window) checkPruneWindow(job.config);
  return job;
}
