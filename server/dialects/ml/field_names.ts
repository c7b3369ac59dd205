import type { FieldNames } from '../field_names';

/** `datafeed.` stands for wherever a request has its datafeed. */
function datafeedNames(prefix: string): FieldNames {
  const names: FieldNames = [
    [/^datafeed\./, ''],
    [/^source\.runtime_fields/, 'runtime_mappings'],
    [/^source\.page_size/, 'scroll_size'],
    [/^source\.chunk_ms/, 'chunking_config.time_span'],
    [/^source\.late_window_ms/, 'delayed_data_check_config.check_window'],
    [/^source\./, ''],
    [/^delay_ms/, 'query_delay'],
    [/^frequency_ms/, 'frequency'],
  ];
  return names.map(([pattern, name]) => [pattern, prefix + name]);
}

/** Names under `detector`, in which $1 is the analysis's number. */
function detectorNames(detector: string): FieldNames {
  const names: Array<[string, string]> = [
    ['features\\.0\\.field', 'field_name'],
    ['features\\.0\\.denominator', 'denominator_field_name'],
    ['features\\.0\\.', ''],
    ['features\\.\\d+\\..*|features$', 'more_features'],
    ['partition\\.[1-9]', 'more_partition_field_names'],
    ['(partition|by|over)(?:\\.0)?$', '$2_field_name'],
    ['description', 'detector_description'],
    ['rules\\.(\\d+)\\.scope.*', 'custom_rules.$2.scope'],
    ['rules', 'custom_rules'],
    ['', ''],
  ];
  return names.map(([part, name]) => [new RegExp(`^analyses\\.(\\d+)\\.(?:${part})`), detector + name]);
}

/** `movable` is the prefix of those settings that an update has at its top. */
function jobNames(movable: string): FieldNames {
  return [
    [/^name$/, 'job_id'],
    [/^results\.pack$/, 'pack_results'],
    [/^analyses$/, 'analysis_config.detectors'],
    [/^interval_ms/, 'analysis_config.bucket_span'],
    [/^latency_ms/, 'analysis_config.latency'],
    [/^influencers/, 'analysis_config.influencers'],
    [/^source\.count_field/, 'analysis_config.summary_count_field_name'],
    [/^source\.(time_field|time_format)/, 'data_description.$1'],
    [/^categorization\.field/, 'analysis_config.categorization_field_name'],
    [/^categorization\.analyzer/, 'analysis_config.categorization_analyzer'],
    [/^categorization\.examples_limit/, 'analysis_limits.categorization_examples_limit'],
    [/^categorization\.filters/, `${movable}categorization_filters`],
    [/^categorization\.per_partition/, `${movable}per_partition_categorization.enabled`],
    [/^categorization\.stop_on_warn/, `${movable}per_partition_categorization.stop_on_warn`],
    [/^model\.memory_limit/, 'analysis_limits.model_memory_limit'],
    [/^model\.prune_window_ms/, `${movable}model_prune_window`],
    [/^model\./, movable],
    [/^snapshots\.interval_ms/, 'background_persist_interval'],
    [/^snapshots\.daily_after_days/, 'daily_model_snapshot_retention_after_days'],
    [/^snapshots\./, 'model_snapshot_'],
    [/^results\.index/, 'results_index_name'],
    [/^results\.renormalization_days/, 'renormalization_window_days'],
    [/^results\./, 'results_'],
  ];
}

const configured = [...jobNames('analysis_config.'), ...detectorNames('analysis_config.detectors.$1.')];

/** What each kind of request body calls the native settings. */
export const FIELD_NAMES = {
  job: [...configured, ...datafeedNames('datafeed_config.')],
  datafeed: [...configured, ...datafeedNames('')],
  update: [...jobNames(''), ...detectorNames('detectors.$1.'), ...datafeedNames('')],
  detector: detectorNames(''),
  trial: datafeedNames(''),
} satisfies Record<string, FieldNames>;
