/** The names of the fields that queries, aggregations and scripts read, as far as their text shows them. */
import { isObject } from '../../../common/json';

/** Queries that have the field's name as a key. */
const KEYED =
  /^(terms?(_set)?|range|prefix|wildcard|regexp|fuzzy|intervals|match(_phrase|_phrase_prefix|_bool_prefix)?|geo_\w+)$/;
const IN_SCRIPT = /(?:doc|_source)\s*(?:\[\s*['"]([^'"]+)['"]|\.([\w.]+))/g;
const IN_QUERY_STRING = /_exists_:([\w@.-]+)|([\w@][\w@.-]*):/g;

function matches(text: unknown, pattern: RegExp): string[] {
  return typeof text === 'string' ? [...text.matchAll(pattern)].map(([, one, other]) => one ?? other) : [];
}

function namesAt(key: string, value: unknown): string[] {
  if (/^((default_)?field|fields)$/.test(key))
    return [value].flat().flatMap((name) => (typeof name === 'string' ? name.replace(/\^[\d.]+$/, '') : []));
  if (/^(source|inline|(\w+_)?script)$/.test(key)) return matches(value, IN_SCRIPT);
  if (!isObject(value)) return [];
  if (key === 'query_string') return matches(value.query, IN_QUERY_STRING);
  // With `field` it is an aggregation of the same name.
  return KEYED.test(key) && !('field' in value) ? Object.keys(value) : [];
}

/** May hold words that are no fields, such as `boost`. */
export function fieldsNamedIn(json: unknown): string[] {
  if (typeof json !== 'object' || json === null) return [];
  const names = Object.entries(json).flatMap(([key, value]) => [
    ...namesAt(key, value),
    ...fieldsNamedIn(value),
  ]);
  return [...new Set(names)];
}
