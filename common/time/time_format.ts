/** Times in a format that the user has declared. */
import { InputError } from '../errors';
import { escapeRegExp } from '../regexp';
import { clockOf, midnightOf, monthOf, yearOf } from './calendar';
import { epochTime } from './epoch';
import { zoneOffset } from './zones';

/** Epoch milliseconds, or undefined for a value that is not a time. */
export type TimeParser = (value: unknown) => number | undefined;

const MAX_TEXT_LENGTH = 100;
const DECIMAL = /^\s*[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?\s*$/i;

type Part = 'year' | 'month' | 'day' | 'hour' | 'clock' | 'half' | 'minute' | 'second' | 'fraction' | 'zone';
type Parts = Partial<Record<Part, string>>;

const ZONE = '(?:UTC|GMT)?[+-]\\d\\d?(?::?\\d\\d)?|[a-z]+(?:/[\\w+-]+)*';
const digits = (length: number): string => (length === 1 ? '\\d{1,2}' : '\\d\\d');
const year = (length: number): [Part, string] => ['year', length === 2 ? '\\d\\d' : '\\d{4}'];
const month = (length: number): [Part, string] => ['month', length > 2 ? '[a-z]{3,9}' : digits(length)];
const zone = (): [Part, string] => ['zone', ZONE];

/** For each letter of a Java pattern, by how often it is repeated: the part that it gives, and its text. */
const LETTERS: Record<string, ((length: number) => [Part | undefined, string]) | undefined> = {
  ...{ y: year, u: year, Y: year, M: month, L: month, X: zone, x: zone, Z: zone, z: zone, O: zone, V: zone },
  d: (length) => ['day', digits(length)],
  E: () => [undefined, '[a-z]{3,9}'],
  H: (length) => ['hour', digits(length)],
  h: (length) => ['clock', digits(length)],
  K: (length) => ['clock', digits(length)],
  a: () => ['half', '[ap]m'],
  m: (length) => ['minute', digits(length)],
  s: (length) => ['second', digits(length)],
  S: () => ['fraction', '\\d{1,9}'],
};

function timeOf({
  year = '',
  month = '1',
  day = '1',
  clock,
  half,
  zone,
  ...rest
}: Parts): number | undefined {
  const local =
    midnightOf(yearOf(year), monthOf(month), Number(day)) +
    clockOf(clock ? { ...rest, hour: clock, half } : rest);
  const time = local - (zone ? zoneOffset(zone, local) : 0);
  return Number.isNaN(time) ? undefined : time;
}

/** `order` names the expression's groups. */
function matchingParser(expression: string, order: Part[]): TimeParser {
  const matcher = new RegExp(`^${expression}$`, 'i');
  return (value) => {
    const text = typeof value === 'string' || typeof value === 'number' ? String(value).trim() : '';
    const match = text.length <= MAX_TEXT_LENGTH && matcher.exec(text);
    if (!match) return undefined;
    const parts: Parts = {};
    order.forEach((part, index) => (parts[part] = match[index + 1]));
    return timeOf(parts);
  };
}

function patternParser(pattern: string): TimeParser {
  const refuse = (problem: string): never => {
    throw new InputError(
      'source.time_format',
      `${problem}; use epoch, epoch_ms or a pattern such as yyyy-MM-dd HH:mm:ssX`,
    );
  };
  const order: Part[] = [];
  let depth = 0;
  const expression = pattern.replace(
    /'((?:[^']|'')*)'|([a-zA-Z])\2*|[^]/g,
    (piece, quoted?: string, letter?: string) => {
      if (letter) {
        const [part, text] =
          LETTERS[letter]?.(piece.length) ?? refuse(`the letter ${letter} is not supported`);
        if (part && order.includes(part)) refuse(`gives the ${part} twice`);
        if (part) order.push(part);
        return part ? `(${text})` : text;
      }
      if (piece === "'") refuse('has a quote that is not closed');
      if (piece === '[' || piece === ']') {
        depth += piece === '[' ? 1 : -1;
        if (depth < 0 || pattern.split('[').length > 9) refuse('has unmatched or too many brackets');
        return piece === '[' ? '(?:' : ')?';
      }
      const literal = quoted === '' ? "'" : (quoted?.replaceAll("''", "'") ?? piece);
      return escapeRegExp(literal);
    },
  );
  if (depth > 0) refuse('has unmatched brackets');
  if (!order.includes('year') || !order.includes('day')) refuse('needs a year and a day');
  if (order.includes('clock') && !order.includes('half'))
    refuse('has a 12-hour clock without "a" for AM and PM');
  return matchingParser(expression, order);
}

const parseIso = matchingParser(
  `(\\d{4})-(\\d\\d)-(\\d\\d)(?:[T ](\\d\\d):(\\d\\d)(?::(\\d\\d)(?:[.,](\\d{1,9}))?)? ?(${ZONE})?)?`,
  ['year', 'month', 'day', 'hour', 'minute', 'second', 'fraction', 'zone'],
);

function epochParser(perMillisecond?: number): TimeParser {
  return (value) => {
    const isCount =
      typeof value === 'number' ||
      typeof value === 'bigint' ||
      (typeof value === 'string' && DECIMAL.test(value));
    if (!isCount) return parseIso(value);
    const time = epochTime(Number(value), perMillisecond);
    return Number.isNaN(time) ? undefined : time;
  };
}

/**
 * For `epoch`, `epoch_ms` or a Java pattern; without a format, a number's size tells its unit, from seconds to
 * nanoseconds. All but patterns also read ISO 8601. A time without a zone is UTC.
 */
export function timeParser(format?: string): TimeParser {
  if (format === undefined) return epochParser();
  if (format === 'epoch') return epochParser(1e-3);
  return format === 'epoch_ms' ? epochParser(1) : patternParser(format);
}
