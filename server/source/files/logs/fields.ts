/** The fields within the lines of a log. */
import { isObject, isTooDeep, type JsonObject } from '../../../../common/json';
import { LIMITS } from '../../../../common/limits';
import { dictionary } from '../../read/values';
import { mostly } from '../layout';
import { accessFields } from './access';

const LONGEST_LINE = 2 ** 13;
const MOST_KEYS = 50;
/** Of the lines of a log in prose, the share that must have a key for it to be a field. */
const COMMON = 0.3;

const LEVELS = 'trace|debug|info|notice|warn|warning|error|severe|fatal|crit|critical|alert|emerg|panic';
const LEVEL = new RegExp(
  `\\b(${LEVELS.toUpperCase()})\\b|[[<|:](${LEVELS}|Information|Warning|Error) *[\\]>|]|^([IWEF])\\d{4} `,
);
const LEVEL_REACH = 120;
const INITIALS: Record<string, string> = { I: 'INFO', W: 'WARN', E: 'ERROR', F: 'FATAL' };
const SYSLOG =
  /^(?:<\d+>)?(?:\w{3} [ \d]\d \d\d:\d\d:\d\d|\d{4}-\d\d-\d\dT\S+) (?<host>[a-z\d][\w.-]*) (?<program>[^\s:[]+)(?:\[\d+\])?: /;
const PAIR = /(?<=^|\s)([a-zA-Z_@][\w.-]*)=(?:"((?:[^"\\]|\\.)*)"|(\S*))/g;

export interface LineFields {
  kind?: string;
  read(line: string): JsonObject;
}

function pairsIn(line: string): JsonObject {
  const pairs = dictionary<string>();
  for (const [, key, quoted, bare] of line.matchAll(PAIR)) {
    pairs[key] = quoted?.replace(/\\(["\\])/g, '$1') ?? bare.replace(/[,;]$/, '');
  }
  return pairs;
}

const isLogfmt = (line: string): boolean => line.includes('=') && line.replace(PAIR, '').trim() === '';

function levelIn(line: string): JsonObject | undefined {
  const [, word, bracketed, initial] = LEVEL.exec(line.slice(0, LEVEL_REACH)) ?? [];
  const level = word ?? bracketed ?? INITIALS[initial];
  return level ? { level } : undefined;
}

function jsonIn(line: string): JsonObject | undefined {
  const start = line.indexOf('{"');
  if (start < 0 || !line.endsWith('}')) return undefined;
  try {
    const value: unknown = JSON.parse(line.slice(start));
    return isObject(value) && !isTooDeep(value, LIMITS.nesting) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Reads only the keys that a share of the sample has, so that free text cannot make fields without end. */
function keyed(
  sample: string[],
  read: (line: string) => JsonObject | undefined,
  share: number,
): LineFields['read'] | undefined {
  const counts = new Map<string, number>();
  for (const line of sample) for (const key in read(line)) counts.set(key, (counts.get(key) ?? 0) + 1);
  const keys = [...counts.keys()]
    .filter((key) => (counts.get(key) ?? 0) > share * sample.length)
    .slice(0, MOST_KEYS);
  if (keys.length === 0) return undefined;
  return (line) => {
    const found = read(line) ?? {};
    return Object.fromEntries(
      keys.filter((key) => Object.hasOwn(found, key)).map((key) => [key, found[key]]),
    );
  };
}

/** How to read the fields of lines like those of `lines`, if they have any. */
export function fieldsLike(lines: string[]): LineFields | undefined {
  const cut = (line: string): string => line.slice(0, LONGEST_LINE).trimEnd();
  const sample = lines.map(cut);
  const usual = (read: (line: string) => JsonObject | undefined): typeof read | undefined =>
    mostly(sample, read) ? read : undefined;
  const logfmt = mostly(sample, isLogfmt);
  const access = usual(accessFields);
  const readers = (
    access
      ? [access]
      : [
          usual((line) => SYSLOG.exec(line)?.groups),
          usual(levelIn),
          mostly(sample, jsonIn) ? keyed(sample, jsonIn, 0) : keyed(sample, pairsIn, logfmt ? 0 : COMMON),
        ]
  ).filter((read) => read !== undefined);
  if (readers.length === 0) return undefined;
  return {
    kind: access ? 'an access log' : logfmt ? 'logfmt' : undefined,
    read(line) {
      const text = cut(line);
      return readers.reduce<JsonObject>((fields, read) => Object.assign(fields, read(text)), dictionary());
    },
  };
}
