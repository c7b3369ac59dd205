/** A chart's index, metrics, splits and filters, as the start of a detector. */
import { parseDuration, SECOND } from '../../common/duration';
import type { FunctionName } from '../../common/functions';
import { isObject, type JsonObject } from '../../common/json';
import type { EmbeddableInput, Filter, Query, Visualization } from '../host';
import { seededPath, type Seed } from '../pages/wizard/draft/seed';
import { termsOf } from './dashboard_filters';

const FUNCTIONS = new Map<string, FunctionName>([
  ['count', 'count'],
  ['avg', 'mean'],
  ['sum', 'sum'],
  ['min', 'min'],
  ['max', 'max'],
  ['median', 'median'],
  ['cardinality', 'distinct_count'],
]);

interface Condition {
  clause: JsonObject;
  negate: boolean;
}

function conditionOf({ meta, query, $state, ...beside }: Filter): Condition {
  return { clause: isObject(query) ? query : beside, negate: meta.negate ?? false };
}

/** Undefined for DQL beyond `field: value and ...`, which only Dashboards can translate. */
function conditionsOf({ language, query }: Query): Condition[] | undefined {
  if (typeof query !== 'string') return [{ clause: query as JsonObject, negate: false }];
  if (query.trim() === '') return [];
  if (language === 'lucene') return [{ clause: { query_string: { query } }, negate: false }];
  if (language !== 'kuery') return undefined;
  return termsOf(query)?.map(({ name, values: [value], negate = false }) => ({
    clause: { match_phrase: { [name]: value } },
    negate,
  }));
}

function intervalOf(text: string = ''): number | undefined {
  const length = parseDuration(/^\d/.test(text) ? text : `1${text}`);
  return length !== undefined && length >= SECOND ? length : undefined;
}

export function seedOf({ data }: Visualization, input: Pick<EmbeddableInput, 'filters' | 'query'>): Seed {
  const aggs = (data.aggs?.aggs ?? []).filter(({ enabled }) => enabled);
  const histogram = aggs.find(({ type }) => type.name === 'date_histogram');
  const [features, partition, left_out] = [
    [] as NonNullable<Seed['features']>,
    [] as string[],
    [] as string[],
  ];
  for (const { schema, type, params } of aggs.filter((agg) => agg !== histogram)) {
    const [name, field] = [FUNCTIONS.get(type.name), params.field?.name];
    if (schema === 'metric' && name)
      features.push({ function: name, field: name === 'count' ? undefined : field });
    else if (type.name === 'terms' && field) partition.push(field);
    else left_out.push(`the ${type.name} aggregation`);
  }
  const filters = [data.searchSource?.getField('filter') ?? [], input.filters ?? []].flat() as Filter[];
  const conditions = filters.filter(({ meta }) => !meta.disabled).map(conditionOf);
  for (const query of [data.searchSource?.getField('query') as Query | undefined, input.query]) {
    const found = query ? conditionsOf(query) : [];
    if (found) conditions.push(...found);
    else left_out.push(`the query ${String(query?.query)}`);
  }
  const side = (negated: boolean): JsonObject[] =>
    conditions.filter(({ negate }) => negate === negated).map(({ clause }) => clause);
  return {
    indices: (data.indexPattern?.title ?? '').split(',').map((name) => name.trim()),
    time_field: histogram?.params.field?.name ?? data.indexPattern?.timeFieldName,
    interval_ms: intervalOf(histogram?.params.interval),
    query: conditions.length > 0 ? { bool: { filter: side(false), must_not: side(true) } } : undefined,
    features: features.length > 0 ? features : [{ function: 'count' }],
    partition,
    left_out,
  };
}

export const wizardPathOf = (...chart: Parameters<typeof seedOf>): string => seededPath(seedOf(...chart));
