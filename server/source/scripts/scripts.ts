/** Users' scripts, as OpenSearch can run them. */
import { InputError } from '../../../common/errors';
import { isObject, type JsonObject } from '../../../common/json';
import type { Source } from '../../../common/source';
import { publicSuffixRules } from './public_suffixes';

const MAX_SCRIPT_BYTES = 65_535;
const SCRIPT_KEY = /^((init|map|combine|reduce)_)?script$/;
const RUNTIME_TYPES = ['boolean', 'date', 'double', 'float', 'geo_point', 'ip', 'keyword', 'long'];

/** Gives `[subdomain, registered domain]`. The suffix list is larger than a script may be, so it is a parameter. */
const DOMAIN_SPLIT = `
List d_s(Map p, def given) {
  String host = given == null ? '' : given.toString().trim().toLowerCase(Locale.ROOT);
  if (host.endsWith('.')) host = host.substring(0, host.length() - 1);
  int last = host.lastIndexOf('.');
  if (last < 0 || last == host.length() - 1 || host.contains(':') || Character.isDigit(host.charAt(last + 1))) return ['', host];
  Map rules = p.public_suffixes;
  int suffix = last;
  int dot = last;
  for (int depth = 0; dot > 0 && depth < 8; depth++) {
    int before = host.lastIndexOf('.', dot - 1);
    String name = host.substring(before + 1);
    if (rules.containsKey('!' + name)) { suffix = dot; break; }
    if (rules.containsKey(name) || rules.containsKey('*' + host.substring(dot))) suffix = before;
    dot = before;
  }
  int cut = suffix <= 0 ? -1 : host.lastIndexOf('.', suffix - 1);
  return cut < 0 ? ['', host] : [host.substring(0, cut), host.substring(cut + 1)];
}
List d_s(Map p, def given, def unused) { return d_s(p, given); }
`.replace(/\s+/g, ' ');

const STRING_OR_COMMENT = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\/\/.*|\/\*[^]*?(?:\*\/|$)/;

/** Replaces each `name(` in code by `opening`, padded to the same length so that errors keep their positions. */
export function redirectCalls(code: string, name: string, opening: string): string {
  const pattern = new RegExp(`${STRING_OR_COMMENT.source}|(?<![\\w.])(${name}\\s*\\()`, 'g');
  return code.replace(pattern, (text, call?: string) => (call ? opening.padEnd(call.length) : text));
}

/** Painless lets only a script's very last statement go without its semicolon. */
export function terminated(code: string): string {
  const bare = code.replace(new RegExp(STRING_OR_COMMENT, 'g'), (text) => (text[0] === '/' ? '' : 'text'));
  return /[;}]$/.test(bare.trimEnd()) ? `${code}\n` : `${code}\n;`;
}

export interface PreparedScript {
  script: JsonObject;
  /** How many characters were put before the user's text. */
  shift: number;
}

/** Spells a script out as an object, and gives it `domainSplit` if it calls that. */
function prepareScript(given: string | JsonObject): PreparedScript {
  const { inline, ...script }: JsonObject = typeof given === 'string' ? { source: given } : given;
  if (inline !== undefined) script.source = inline;
  const { source, lang = 'painless', params } = script;
  if (typeof source !== 'string' || lang !== 'painless' || !source.includes('domainSplit'))
    return { script, shift: 0 };
  const redirected = redirectCalls(source, 'domainSplit', 'd_s(params,');
  const isDeclared = /\bdomainSplit\s*\([^()]*\)\s*\{/.test(source);
  if (isDeclared || redirected === source) return { script, shift: 0 };
  const withRules = { ...(isObject(params) && params), public_suffixes: publicSuffixRules() };
  return {
    script: { ...script, source: DOMAIN_SPLIT + redirected, params: withRules },
    shift: DOMAIN_SPLIT.length,
  };
}

/** A query, aggregation or field definition, with `domainSplit` provided wherever a script in it calls that. */
export function withScripts<T>(json: T): T {
  if (Array.isArray(json)) return json.map(withScripts) as T;
  if (!isObject(json)) return json;
  const entries = Object.entries(json).map(([key, value]) => {
    const isScript = SCRIPT_KEY.test(key) && (typeof value === 'string' || isObject(value));
    const prepared = isScript ? prepareScript(value) : undefined;
    return [key, prepared?.shift ? prepared.script : withScripts(value)];
  });
  return Object.fromEntries(entries);
}

export function checkedScript(given: unknown, path: string): PreparedScript {
  const prepared = typeof given === 'string' || isObject(given) ? prepareScript(given) : undefined;
  const { source, id } = prepared?.script ?? {};
  if (!prepared || (typeof source !== 'string' && typeof id !== 'string')) {
    throw new InputError(
      path,
      'is required: the text of a script, or an object with its "source" or a stored script\'s "id"',
    );
  }
  if (typeof source === 'string' && Buffer.byteLength(source) > MAX_SCRIPT_BYTES) {
    throw new InputError(
      path,
      `is longer than ${MAX_SCRIPT_BYTES - prepared.shift} bytes; move its data to "params"`,
    );
  }
  return prepared;
}

function refuseUnknown(definition: JsonObject, known: string[], path: string): void {
  const unknown = Object.keys(definition).find((key) => !known.includes(key));
  if (unknown)
    throw new InputError(
      `${path}.${unknown}`,
      `is not supported; remove it (supported here: ${known.join(', ')})`,
    );
}

export function scriptField(name: string, definition: JsonObject): JsonObject {
  const path = `source.script_fields.${name}`;
  refuseUnknown(definition, ['script', 'ignore_failure'], path);
  return { ...definition, script: checkedScript(definition.script, `${path}.script`).script };
}

export function checkRuntimeType(type: unknown, path: string): void {
  if (typeof type === 'string' && RUNTIME_TYPES.includes(type)) return;
  throw new InputError(path, `must be one of ${RUNTIME_TYPES.join(', ')}; OpenSearch derives no other type`);
}

/** Runtime fields, as the `derived` member of a search. */
export function derivedFields({
  runtime_fields: fields = {},
}: Pick<Source, 'runtime_fields'>): JsonObject | undefined {
  const entries = Object.entries(fields).map(([name, definition]) => {
    const path = `source.runtime_fields.${name}`;
    refuseUnknown(definition, ['type', 'script', 'format'], path);
    checkRuntimeType(definition.type, `${path}.type`);
    // Dates are read as epoch milliseconds, so their format matters only to queries.
    return [name, { ...definition, script: checkedScript(definition.script, `${path}.script`).script }];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}
