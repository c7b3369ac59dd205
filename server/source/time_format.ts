import { HOUR, MINUTE, SECOND } from '../../common/duration';
import { InputError } from '../../common/errors';
import { escapeRegExp } from '../../common/regexp';
import { numberOf } from './read/values';

/** Epoch milliseconds, or undefined for a value that is not a time. */
export type TimeParser = (value: unknown) => number | undefined;

/** The end of the year 9999. */
const LAST_TIME = 253_402_300_800_000;
/** As seconds this is the year 5138, and as milliseconds 1973. */
const LARGEST_SECONDS = 1e11;
const MAX_TEXT_LENGTH = 100;
export const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
export const ZONE_HOURS = new Map(
  Object.entries({
    ...{ Z: 0, UT: 0, UTC: 0, GMT: 0, CET: 1, CEST: 2, EET: 2, EEST: 3, JST: 9 },
    ...{ EST: -5, EDT: -4, CST: -6, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7 },
  }),
);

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

const zoneClocks = new Map<string, Intl.DateTimeFormat>();

export function regionOffset(region: string, time: number): number {
  try {
    const key = region.toLowerCase();
    const clock =
      zoneClocks.get(key) ?? new Intl.DateTimeFormat('en', { timeZone: region, timeZoneName: 'longOffset' });
    zoneClocks.set(key, clock);
    return zoneOffset(clock.format(time).replace(/.* /, ''), time);
  } catch {
    return NaN;
  }
}

export function zoneOffset(name: string, localTime: number): number {
  if (name.includes('/')) return regionOffset(name, localTime - regionOffset(name, localTime));
  const match = /([+-])(\d\d?):?(\d\d)?$/.exec(name);
  if (!match) return (ZONE_HOURS.get(name.toUpperCase()) ?? NaN) * HOUR;
  const [hours, minutes] = [Number(match[2]), Number(match[3] ?? 0)];
  return hours > 18 || minutes > 59 ? NaN : (match[1] === '-' ? -1 : 1) * (hours * HOUR + minutes * MINUTE);
}

function timeOf(parts: Parts): number | undefined {
  const { year = '', month = '1', day = '1', clock, half = '', fraction = '' } = parts;
  const monthIndex = /\d/.test(month) ? Number(month) - 1 : MONTHS.indexOf(month.slice(0, 3).toLowerCase());
  const hour = clock ? (Number(clock) % 12) + (/^p/i.test(half) ? 12 : 0) : Number(parts.hour ?? 0);
  const [minute, second] = [Number(parts.minute ?? 0), Number(parts.second ?? 0)];
  const date = new Date(Date.UTC(Number(year) + (year.length === 2 ? 2000 : 0), monthIndex, Number(day)));
  if (date.getUTCMonth() !== monthIndex || Number(clock) > 12 || hour > 23 || minute > 59 || second > 60) {
    return undefined;
  }
  const milliseconds = Number(fraction.padEnd(3, '0').slice(0, 3));
  const local = date.getTime() + hour * HOUR + minute * MINUTE + second * SECOND + milliseconds;
  const time = local - (parts.zone ? zoneOffset(parts.zone, local) : 0);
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

function epochParser(unitOf: (epoch: number) => number): TimeParser {
  return (value) => {
    const epoch = typeof value === 'boolean' ? undefined : numberOf(value);
    if (epoch === undefined) return parseIso(value);
    // 1700000000.123 * 1000 is a hair under the whole number that it stands for.
    const time = Math.floor(epoch * unitOf(epoch) + 1e-3);
    return Math.abs(time) < LAST_TIME ? time : undefined;
  };
}

/**
 * For `epoch`, `epoch_ms` or a Java pattern; without a format, a number's size tells seconds from milliseconds.
 * All but patterns also read ISO 8601. A time without a zone is UTC.
 */
export function timeParser(format?: string): TimeParser {
  if (format === undefined) return epochParser((epoch) => (Math.abs(epoch) < LARGEST_SECONDS ? SECOND : 1));
  if (format === 'epoch') return epochParser(() => SECOND);
  return format === 'epoch_ms' ? epochParser(() => 1) : patternParser(format);
}
