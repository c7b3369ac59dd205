/** Faults that would keep a detector from reading its source. */
import type { Cluster } from '../../../common/cluster';
import type { DetectorConfig } from '../../../common/detector';
import { intervalStart } from '../../../common/duration';
import { InputError } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import { needsClusterAnalysis } from '../../../common/categorization';
import { analyzeMessages } from '../read/analyze';
import { layoutOf, type Column, type Layout } from '../read/columns';
import { checkAggregation, resultNumber } from '../aggregations/custom_features';
import { indexPath } from '../indices';
import { fieldUses, type FieldUse } from '../needs';
import { customGroups } from '../read/plan';
import { dataRange } from './probes';
import { RowReader } from '../read/read';
import { derivedFields, scriptField, withScripts } from '../scripts/scripts';
import { isRequestFault, Searcher } from '../searcher';
import { timeParser } from '../../../common/time/time_format';
import { treeOf } from '../aggregations/tree';

/** How many documents, on each shard, a filter, script or aggregation is tried on. */
const TRIAL_DOCUMENTS = 100;

function customFeatures({
  analyses,
}: DetectorConfig): Array<{ name: string; aggregation: JsonObject; enabled: boolean; path: string }> {
  return analyses.flatMap(({ features }, a) =>
    features.flatMap(({ name, aggregation, enabled }, f) =>
      aggregation ? [{ name, aggregation, enabled, path: `analyses.${a}.features.${f}.aggregation` }] : [],
    ),
  );
}

/** Checks what needs no cluster. Throws an `InputError` for the first fault, and returns warnings. */
export function checkSourceSettings(config: DetectorConfig): string[] {
  const { source } = config;
  if (source.indices.length > 0) indexPath(source.indices);
  timeParser(source.time_format);
  derivedFields(source);
  for (const [name, definition] of Object.entries(source.script_fields ?? {})) scriptField(name, definition);
  for (const { aggregation, path } of customFeatures(config)) checkAggregation(aggregation, path);
  return source.aggregations ? treeOf(config).warnings : [];
}

async function trial<T>(path: string, what: string, attempt: Promise<T>): Promise<T> {
  try {
    return await attempt;
  } catch (error) {
    if (!isRequestFault(error)) throw error;
    throw new InputError(path, `OpenSearch cannot run ${what}: ${error.message}`);
  }
}

function checkTime({ time }: Layout, name: string, strict: boolean): string[] {
  if (!time)
    throw new InputError(
      'source.time_field',
      `no index has the field "${name}"; choose a field of type date or date_nanos`,
    );
  if (time.absentFrom.length === 0) return [];
  const indices = time.absentFrom.slice(0, 3).join(', ') + (time.absentFrom.length > 3 ? ' and others' : '');
  if (strict)
    throw new InputError(
      'source.time_field',
      `"${name}" is missing from ${indices}; map it there, or leave those indices out`,
    );
  return [`The time field ${name} is missing from ${indices}, so nothing is read from there.`];
}

function checkField({ name, role, path }: FieldUse, { mapping, script }: Column, strict: boolean): string[] {
  if (script) return [];
  if (!mapping && role === 'influencer')
    return [`The influencer ${name} is ignored while no index has that field.`];
  if (!mapping) throw new InputError(path, `no index has the field "${name}"; correct the name`);
  const refuse = (fix: string): never => {
    throw new InputError(path, `"${name}" is mapped as ${mapping.types.join(' and ')}; ${fix}`);
  };
  const { kind } = mapping;
  if (role === 'split' && strict && kind !== 'keyword' && kind !== 'ip')
    refuse('split on a keyword or ip field');
  if (role === 'point' && !['geo', 'keyword', 'text'].includes(kind))
    refuse('choose a geo_point, or text such as "52.5,13.4"');
  if ((role !== 'metric' && role !== 'count') || ['number', 'boolean', 'date'].includes(kind)) return [];
  if (strict || kind === 'ip' || kind === 'geo') refuse('choose a numeric field');
  return [
    `The field ${name} is not numeric, so each document is read, and values that are not numbers are ignored.`,
  ];
}

async function tryScripts(cluster: Cluster, { source }: DetectorConfig): Promise<void> {
  const sample = { size: 10, _source: false, terminate_after: TRIAL_DOCUMENTS };
  const runtime = Object.entries(source.runtime_fields ?? {});
  // Compiled without documents first, since a filter may use the field and would take the blame.
  for (const [name, definition] of runtime) {
    const alone = new Searcher(cluster, {
      ...source,
      query: { match_none: {} },
      runtime_fields: { [name]: definition },
    });
    const aggs = { values: { value_count: { field: name } } };
    if (definition.type !== 'geo_point')
      await trial(`source.runtime_fields.${name}`, 'the script', alone.search({ aggs }));
  }
  const searcher = new Searcher(cluster, source);
  await trial('source.query', 'the filter', searcher.search(sample));
  for (const [name] of runtime) {
    await trial(
      `source.runtime_fields.${name}`,
      'the script',
      searcher.search({ ...sample, fields: [name] }),
    );
  }
  for (const [name, definition] of Object.entries(source.script_fields ?? {})) {
    const body = { ...sample, script_fields: { [name]: scriptField(name, definition) } };
    await trial(`source.script_fields.${name}`, 'the script', searcher.search(body));
  }
}

async function tryFeatures(searcher: Searcher, config: DetectorConfig): Promise<void> {
  for (const { name, aggregation, path } of customFeatures(config).filter(({ enabled }) => enabled)) {
    const body = { terminate_after: TRIAL_DOCUMENTS, aggs: { feature: withScripts(aggregation) } };
    const { aggregations } = await trial(path, `the feature "${name}"`, searcher.search<JsonObject>(body));
    if (aggregations && resultNumber(aggregation, aggregations.feature) === undefined) {
      throw new InputError(
        path,
        `the feature "${name}" must give one number; use a single-value aggregation, percentiles, or a filter around one`,
      );
    }
  }
}

/** Reads the last interval that has data. */
async function tryTree(cluster: Cluster, config: DetectorConfig): Promise<string[]> {
  const start = intervalStart((await dataRange(cluster, config.source))?.latest ?? 0, config.interval_ms);
  const pages = new RowReader(cluster, config).read({ start, end: start + config.interval_ms });
  const first = await trial('source.aggregations', 'the aggregations', pages.next());
  await pages.return(undefined);
  return first.done ? [] : first.value.warnings;
}

/**
 * Checks a detector against its indices. Throws an `InputError` for the first fault, and returns warnings.
 * `strict` adds the demands of OpenSearch's detectors: documents exist, every index has the time field, split
 * fields are keyword or ip, and metric fields are numeric.
 */
export async function checkSource(
  cluster: Cluster,
  config: DetectorConfig,
  { strict = false }: { strict?: boolean } = {},
): Promise<string[]> {
  const { source, categorization } = config;
  const warnings = checkSourceSettings(config);
  const searcher = new Searcher(cluster, source);
  const layout = await layoutOf(searcher, config);
  const noIndex = searcher.takeWarnings();
  if (noIndex.length > 0 && !strict) return [...warnings, ...noIndex];
  if (strict) {
    const { hits } = await new Searcher(cluster, {
      indices: source.indices,
      indices_options: source.indices_options,
    }).search({ track_total_hits: 1 });
    if (!hits.total?.value)
      throw new InputError(
        'source.indices',
        `${source.indices.join(',')} holds no documents; index some first`,
      );
  }
  warnings.push(...checkTime(layout, source.time_field, strict));
  for (const use of source.aggregations ? [] : fieldUses(config)) {
    for (const column of layout.columns)
      if (column.name === use.name) warnings.push(...checkField(use, column, strict));
  }
  customGroups(config, layout.columns);
  await tryScripts(cluster, config);
  await tryFeatures(searcher, config);
  if (source.aggregations) warnings.push(...(await tryTree(cluster, config)));
  if (needsClusterAnalysis(categorization?.analyzer)) {
    await trial(
      'categorization.analyzer',
      'the analyzer',
      analyzeMessages(cluster, categorization.analyzer, ['trial']),
    );
  }
  return [...new Set(warnings)];
}
