import { CATEGORY_FIELD } from '../../common/analysis';
import { needsClusterAnalysis } from '../../common/categorization';
import type { DetectorConfig } from '../../common/detector';
import { InputError, messageOf } from '../../common/errors';
import type { FileOptions, Say } from '../../common/file_options';
import { isObject } from '../../common/json';
import { LIMITS } from '../../common/limits';
import { configOfJob } from '../../server/dialects/ml/job';
import type { DataFile } from '../../server/source/files/data_file';
import { readText } from '../../server/source/files/decode';
import { columnNamed } from '../../server/source/files/names';
import type { DetectOptions } from './options';

const isMatchAll = (query: unknown): boolean =>
  JSON.stringify(query)
    .replace(/^\{"bool":\{"(?:must|filter)":\[(.*)\]\}\}$/, '$1')
    .replace(/"boost":1\b/, '') === '{"match_all":{}}';

/** The settings that only a cluster can carry out, by their names in a job. */
const NEEDS_CLUSTER: Record<string, (config: DetectorConfig) => unknown> = {
  'datafeed_config.query': ({ source }) => source.query && !isMatchAll(source.query),
  'datafeed_config.aggregations': ({ source }) => source.aggregations,
  'datafeed_config.script_fields': ({ source }) => source.script_fields,
  'datafeed_config.runtime_mappings': ({ source }) => source.runtime_fields,
  'analysis_config.categorization_analyzer': ({ categorization }) =>
    categorization && needsClusterAnalysis(categorization.analyzer),
  'custom_rules.scope': ({ analyses }) =>
    analyses.some(({ rules }) => rules.some(({ scope }) => scope.length > 0)),
  'detectors.aggregation': ({ analyses }) =>
    analyses.some(({ features }) => features.some((f) => f.aggregation)),
  results_pipeline: ({ results }) => results.pipeline,
};

const SET_BY_JOB = ['feature', 'category_field', 'direction'] as const;

export async function readJob(path: string): Promise<unknown> {
  let text = '';
  try {
    for await (const piece of readText(path)) {
      if ((text += piece).length > LIMITS.bodyBytes)
        throw new InputError('', 'is over 1 MB, too large for a job');
    }
    return JSON.parse(text);
  } catch (error) {
    const problem = error instanceof InputError ? error.problem : `is not valid JSON (${messageOf(error)})`;
    throw new InputError('job', `${path} ${problem}`);
  }
}

export function jobConfig(options: DetectOptions, say: Say): DetectorConfig {
  const clash = SET_BY_JOB.find((option) => options[option] !== undefined);
  if (clash) throw new InputError(clash, "does not go with `job`; set it in the job's detectors");
  let config: DetectorConfig;
  try {
    const { job } = options;
    config = configOfJob(isObject(job) && 'analysis_config' in job ? { data_description: {}, ...job } : job);
  } catch (error) {
    throw error instanceof InputError ? new InputError('job', error.message) : error;
  }
  const refused = Object.keys(NEEDS_CLUSTER).find((name) => NEEDS_CLUSTER[name](config));
  if (refused) {
    throw new InputError('job', `${refused} needs a cluster; remove it, or run the job with driftwood serve`);
  }
  if (config.source.indices.length > 0) say({ text: "The file takes the place of the datafeed's indices." });
  return config;
}

/** The job with its fields spelled as the file spells them. */
export function fittedToFile(config: DetectorConfig, { columns, timeField }: DataFile): DetectorConfig {
  const spell = (name: string): string =>
    name === CATEGORY_FIELD || columns.some((column) => column.name.startsWith(`${name}.`))
      ? name
      : columnNamed(columns, name, 'job').name;
  const optional = (name?: string): string | undefined => name && spell(name);
  const { source, analyses, influencers, categorization } = config;
  return {
    ...config,
    source: { indices: [], time_field: timeField, count_field: optional(source.count_field) },
    analyses: analyses.map((analysis) => ({
      ...analysis,
      features: analysis.features.map((feature) => ({
        ...feature,
        field: optional(feature.field),
        denominator: optional(feature.denominator),
        where: feature.where?.map((condition) => ({ ...condition, field: spell(condition.field) })),
      })),
      partition: analysis.partition.map(spell),
      by: optional(analysis.by),
      over: optional(analysis.over),
    })),
    influencers: influencers.map(spell),
    categorization: categorization && { ...categorization, field: spell(categorization.field) },
  };
}

/** How the job says that times are written, unless options say otherwise. */
export function timeOptions({ source }: DetectorConfig, options: DetectOptions): FileOptions {
  // A job that names no time field is given `time`, and the file's own serves better than that.
  const named = JSON.stringify(options.job).includes('"time_field"');
  // Exported jobs say `epoch_ms` whatever their data holds, and the size of a number tells its unit.
  const pattern = source.time_format?.startsWith('epoch') ? undefined : source.time_format;
  return {
    time_field: options.time_field ?? (named ? source.time_field : undefined),
    time_format: options.time_format ?? pattern,
  };
}
