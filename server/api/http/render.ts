import YAML from 'yaml';
import { formatByteSize } from '../../../common/byte_size';
import { formatDuration } from '../../../common/duration';
import { isObject, type JsonObject } from '../../../common/json';
import { filterPaths } from './filter_path';
import type { Options } from './options';

type Member = [key: string, value: unknown];

/** Members whose keys users chose: those are never renamed or added to. */
const USERS_OWN = new Set([
  '_source',
  'aggregation_query',
  'aggregations',
  'categorization_analyzer',
  'custom_settings',
  'fields',
  'filter_query',
  'key',
  'query',
  'runtime_mappings',
  'scope',
  'script_fields',
  'ui_metadata',
]);

const isoTime = (time: number): string | null => new Date(time).toJSON();

/** For a key that fits the pattern: the key of its readable form, and how to write that. */
const READABLE: Array<[RegExp, string, (value: number) => string | null]> = [
  [/^(.+)_in_bytes$/, '$1', formatByteSize],
  [/^(.*_bytes.*)$/, '$1_string', formatByteSize],
  [/^(.+)_(in_millis|ms)$/, '$1', (value) => formatDuration(Math.round(value))],
  [/^(.*(_time|timestamp))$/, '$1_string', isoTime],
];

function readable([key, value]: Member): Member[] {
  const form = READABLE.find(([pattern]) => pattern.test(key));
  if (!form || typeof value !== 'number') return [[key, value]];
  return [
    [key.replace(form[0], form[1]), form[2](value)],
    [key, value],
  ];
}

function flatten(settings: JsonObject, prefix: string): Member[] {
  return Object.entries(settings).flatMap(([key, value]): Member[] =>
    isObject(value) ? flatten(value, `${prefix}${key}.`) : [[prefix + key, value]],
  );
}

function flatSettings([key, value]: Member): Member[] {
  return [
    [key, /(^|_)settings$/.test(key) && isObject(value) ? Object.fromEntries(flatten(value, '')) : value],
  ];
}

function camelCase([key, value]: Member): Member[] {
  return [[key.replace(/(?<=[a-z0-9])_([a-z0-9])/g, (_, letter: string) => letter.toUpperCase()), value]];
}

function rewrite(value: unknown, change: (member: Member) => Member[]): unknown {
  if (Array.isArray(value)) return value.map((item) => rewrite(item, change));
  if (!isObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, member]) =>
      change([key, USERS_OWN.has(key) ? member : rewrite(member, change)]),
    ),
  );
}

/** A reply's text and media type under the request's options. */
export function render(body: object, options: Options): { text: string; contentType: string } {
  let value: unknown = body;
  if (options.human) value = rewrite(value, readable);
  if (options.flat_settings) value = rewrite(value, flatSettings);
  if (options.filter_path) value = filterPaths(value, options.filter_path);
  if (options.case === 'camelCase') value = rewrite(value, camelCase);
  if (options.format === 'yaml') {
    const text = YAML.stringify(value, { aliasDuplicateObjects: false, version: '1.1' });
    return { text: `---\n${text}`, contentType: 'application/yaml; charset=utf-8' };
  }
  const text = options.pretty ? `${JSON.stringify(value, null, 2)}\n` : JSON.stringify(value);
  return { text, contentType: 'application/json; charset=utf-8' };
}
