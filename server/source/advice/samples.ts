/** A look at the documents themselves. */
import type { FieldValueCount, SampleDocument, TimeRange } from '../../../common/advice';
import type { Cluster, Hit } from '../../../common/cluster';
import { InputError } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import type { EntityField } from '../../../common/result';
import type { Source } from '../../../common/source';
import { LookupFilterError } from '../access/lookup_filter';
import { maskedFilter, masks } from '../access/masking';
import { columnOf, type Column } from '../read/columns';
import { namedFields } from '../field_types';
import { timeSort } from '../read/raw';
import { scriptField } from '../scripts/scripts';
import { Searcher, type Narrowing, type Scope } from '../searcher';
import { joinValues } from '../read/values';

export const MAX_SAMPLES = 100;
/** How many documents or values are looked through where OpenSearch cannot do the filtering. */
const MAX_CANDIDATES = 1000;

export function sampleOf({
  _index: index,
  _id: id,
  _source: source = {},
  sort,
}: Hit<JsonObject>): SampleDocument {
  return { index, id, time: Number(sort?.[0] ?? 0), source };
}

async function splitColumns(searcher: Searcher, names: string[]): Promise<Column[]> {
  if (names.length === 0) return [];
  const fields = await namedFields(searcher, names);
  return names.map((name) => columnOf(name, new Set(['split']), fields));
}

/** The documents whose field is spelled `value` in a row. */
export function valueFilter({ field, mapping }: Column, value: string): JsonObject {
  const isText = mapping?.kind === 'keyword' || mapping?.kind === 'text';
  const equals = (text: string): JsonObject => {
    if (mapping?.kind === 'date')
      return { range: { [field]: { gte: text, lte: text, format: 'epoch_millis' } } };
    return mapping?.kind === 'text' ? { match_phrase: { [field]: text } } : { term: { [field]: text } };
  };
  const parts = value.split(',');
  if (value !== '' && parts.length === 1) return equals(value);
  const other =
    value === '' ? { must_not: { exists: { field } } } : { filter: parts.slice(0, MAX_SAMPLES).map(equals) };
  return { bool: { should: [{ bool: other }, ...(isText ? [equals(value)] : [])] } };
}

async function isMasked(searcher: Searcher, { field, from, mapping }: Column): Promise<boolean> {
  return from === 'doc_values' && mapping?.kind === 'keyword' && masks(searcher, field);
}

/** As `valueFilter`, also where the field is masked for the searcher's user. */
export async function entityFilter(searcher: Searcher, column: Column, value: string): Promise<JsonObject> {
  if (value === '' || !(await isMasked(searcher, column))) return valueFilter(column, value);
  const holds = (part: string): JsonObject => maskedFilter(column.field, [part]);
  const parts = value.split(',').slice(0, MAX_SAMPLES);
  return parts.length === 1
    ? holds(value)
    : { bool: { should: [holds(value), { bool: { filter: parts.map(holds) } }] } };
}

function guessedFilter(name: string, value: string): JsonObject {
  const on = (field: string): JsonObject =>
    valueFilter({ name, field, from: 'doc_values', roles: new Set() }, value);
  return value === '' ? on(name) : { bool: { should: [on(name), on(`${name}.keyword`)] } };
}

/** A filter for each of an entity's fields; undefined for one that no index has. */
export async function entityFilters(
  searcher: Searcher,
  entity: EntityField[],
): Promise<Array<JsonObject | undefined>> {
  const names = entity.map(({ name }) => name);
  const columns = await splitColumns(searcher, names).catch((error) => {
    if (!(error instanceof LookupFilterError)) throw error;
  });
  // Without the mappings, the field is taken for a keyword or for a text that has one.
  if (!columns) return entity.map(({ name, value }) => guessedFilter(name, value));
  return Promise.all(
    columns.map((column, index) => column.mapping && entityFilter(searcher, column, entity[index].value)),
  );
}

/** The documents that have one of the values which `fieldValues` gave. */
export async function anyValueFilter(
  cluster: Cluster,
  scope: Scope,
  name: string,
  values: string[],
): Promise<JsonObject> {
  const searcher = new Searcher(cluster, scope);
  const [column] = await splitColumns(searcher, [name]);
  return (await isMasked(searcher, column))
    ? maskedFilter(column.field, values)
    : { terms: { [column.field]: values } };
}

export interface SampleOptions {
  range?: TimeRange;
  /** A name that is not a field, such as `mlcategory`, narrows nothing: pass a `query` for it. */
  entity?: EntityField[];
  query?: JsonObject;
  size?: number;
}

/** The newest documents of a range and an entity. For a script field's entity, `total` counts among the newest 1,000. */
export async function sampleDocuments(
  cluster: Cluster,
  source: Source,
  { range, entity = [], query, size = 20 }: SampleOptions = {},
): Promise<{ total: number; documents: SampleDocument[] }> {
  const searcher = new Searcher(cluster, source);
  const scripts = source.script_fields ?? {};
  const scripted = entity.filter(({ name }) => Object.hasOwn(scripts, name));
  const plain = entity.filter((field) => !scripted.includes(field));
  const filters = (await entityFilters(searcher, plain)).filter((filter) => filter !== undefined);
  const wanted = Math.min(size, MAX_SAMPLES);
  const body = {
    size: scripted.length > 0 ? MAX_CANDIDATES : wanted,
    sort: timeSort(source.time_field, 'desc'),
    track_total_hits: true,
    _source: true,
    script_fields: Object.fromEntries(scripted.map(({ name }) => [name, scriptField(name, scripts[name])])),
  };
  const { hits } = await searcher.search(body, { range, filters: query ? [...filters, query] : filters });
  const spelled = (hit: Hit<JsonObject>, name: string): string =>
    String(joinValues((hit.fields?.[name] ?? []).filter((value) => value !== null)));
  const matching = hits.hits.filter((hit) =>
    scripted.every(({ name, value }) => spelled(hit, name) === value),
  );
  return {
    total: scripted.length > 0 ? matching.length : (hits.total?.value ?? 0),
    documents: matching.slice(0, wanted).map(sampleOf),
  };
}

type Terms = { values: { buckets: Array<{ key: unknown; key_as_string?: string; doc_count: number }> } };

export async function commonValues(
  searcher: Searcher,
  { field, mapping }: Column,
  size: number,
  narrowing: Narrowing,
): Promise<FieldValueCount[]> {
  const { aggregations } = await searcher.search<Terms>(
    { aggs: { values: { terms: { field, size } } } },
    narrowing,
  );
  return (aggregations?.values.buckets ?? []).map(({ key, key_as_string: text, doc_count: count }) => ({
    value: String(mapping?.kind === 'boolean' ? text : key),
    count,
  }));
}

/** A field's most frequent values. `prefix` ignores letter case. */
export async function fieldValues(
  cluster: Cluster,
  scope: Scope,
  name: string,
  { prefix = '', range, size = 20 }: { prefix?: string; range?: TimeRange; size?: number } = {},
): Promise<FieldValueCount[]> {
  const searcher = new Searcher(cluster, scope);
  const [column] = await splitColumns(searcher, [name]);
  if (column.from === 'source')
    throw new InputError(
      'field',
      `the values of "${name}" cannot be listed; choose a keyword, ip or numeric field`,
    );
  const isIndexed = prefix !== '' && column.mapping?.kind === 'keyword' && column.from === 'doc_values';
  const filters =
    isIndexed && !(await isMasked(searcher, column))
      ? [{ prefix: { [column.field]: { value: prefix, case_insensitive: true } } }]
      : [];
  const wanted = Math.min(size, MAX_CANDIDATES);
  const values = await commonValues(searcher, column, prefix ? MAX_CANDIDATES : wanted, { range, filters });
  return values.filter(({ value }) => value.toLowerCase().startsWith(prefix.toLowerCase())).slice(0, wanted);
}
