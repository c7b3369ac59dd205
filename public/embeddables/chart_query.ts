/** The documents that a chart shows, as one query. */
import { isObject, type JsonObject } from '../../common/json';
import type { EmbeddableInput, Filter, Query, SearchSource } from '../host';
import { termsOf } from './dashboard_filters';

interface Condition {
  clause: JsonObject;
  negate: boolean;
}

/** The chart's own, then those of the saved search that it is built on. */
function valuesOf<T>(source: SearchSource | undefined, name: 'filter' | 'query'): T[] {
  if (!source) return [];
  const own = source.getOwnField ? source.getOwnField(name) : source.getField(name);
  const value = typeof own === 'function' ? own(source) : own;
  return [...[value ?? []].flat(), ...valuesOf<T>(source.getParent?.(), name)];
}

/** Old saved filters say `match` with `type: phrase`, which Dashboards rewrites as it searches. */
function respelled(clause: JsonObject): JsonObject {
  const [field, given] = Object.entries(isObject(clause.match) ? clause.match : {})[0] ?? [];
  if (!isObject(given) || given.type !== 'phrase') return clause;
  const { type, ...rest } = given;
  return { match_phrase: { [field]: rest } };
}

function conditionOf({ meta, query, $state, ...beside }: Filter): Condition {
  return { clause: respelled(isObject(query) ? query : beside), negate: meta.negate ?? false };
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

/** `untranslated` has the texts of the queries that are not in it. */
export function chartQuery(
  source: SearchSource | undefined,
  dashboard: Pick<EmbeddableInput, 'filters' | 'query'>,
): { query?: JsonObject; untranslated: string[] } {
  const filters = [...valuesOf<Filter>(source, 'filter'), ...(dashboard.filters ?? [])];
  const conditions = filters.filter(({ meta }) => !meta.disabled).map(conditionOf);
  const untranslated: string[] = [];
  for (const query of [...valuesOf<Query>(source, 'query'), ...(dashboard.query ? [dashboard.query] : [])]) {
    const found = conditionsOf(query);
    if (found) conditions.push(...found);
    else untranslated.push(String(query.query));
  }
  const side = (negated: boolean): JsonObject[] =>
    conditions.filter(({ negate }) => negate === negated).map(({ clause }) => clause);
  return {
    query: conditions.length > 0 ? { bool: { filter: side(false), must_not: side(true) } } : undefined,
    untranslated,
  };
}
