/** Schemas that accept each spelling that OpenSearch's API conventions allow. */
import { z } from 'zod';
import { parseByteSize } from './byte_size';
import { LAST_TIME, parseDuration } from './duration';
import { midnightOf } from './time/calendar';

const FALSE = new Set(['false', '0', 'no', 'off']);

/** `false`, `0`, `no` and `off` are false; any other text or number is true. */
export const flag = z.preprocess(
  (value) =>
    typeof value === 'string' || typeof value === 'number' ? !FALSE.has(String(value).toLowerCase()) : value,
  z.boolean(),
);

/** A number, also when written as a string. */
export function numeric<T extends z.ZodType<number>>(schema: T): z.ZodType<number> {
  return z.preprocess(
    (value) =>
      typeof value === 'string' && value.trim() !== '' && !isNaN(Number(value)) ? Number(value) : value,
    schema,
  );
}

export function whole(min: number, max: number = Number.MAX_SAFE_INTEGER): z.ZodType<number> {
  return numeric(z.number().int().min(min).max(max));
}

/** One of `values`, in any letter case. */
export function anyCase<const T extends readonly [string, ...string[]]>(values: T): z.ZodType<T[number]> {
  return z.preprocess(
    (input) =>
      values.find((value) => typeof input === 'string' && value.toLowerCase() === input.toLowerCase()) ??
      input,
    z.enum(values),
  );
}

/** A list, or one string with commas. */
export const commaList = z.preprocess(
  (value) => (typeof value === 'string' ? value.split(',').map((item) => item.trim()) : value),
  z.array(z.string().min(1)),
);

function parsed(read: (text: string) => number | undefined, message: string): z.ZodType<number> {
  return z.union([z.string(), z.number()], { error: message }).transform((value, context) => {
    const result = read(String(value));
    if (result === undefined) context.addIssue({ code: 'custom', message });
    return result ?? z.NEVER;
  });
}

/** Parses to milliseconds. */
export const duration = parsed(parseDuration, 'must be a duration such as 30s, 5m, 2h or 1d');

/** Parses to bytes. */
export const byteSize = parsed(parseByteSize, 'must be a size such as 512mb or 2gb');

function parseTime(text: string): number | undefined {
  const iso = /^\d{4}-\d\d-\d\d(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:?\d\d)?)?$/.exec(text);
  // `Date.parse` takes the 30th of February for a day in March.
  const [year, month, day] = text.slice(0, 10).split('-').map(Number);
  if (iso && day > 28 && Number.isNaN(midnightOf(2000 + (year % 400), month - 1, day))) return undefined;
  const time = /^-?\d+$/.test(text)
    ? Number(text)
    : iso
      ? Date.parse(iso[1] && !iso[4] ? `${text}Z` : text)
      : NaN;
  return Math.abs(time) <= LAST_TIME ? time : undefined;
}

/** Parses to epoch milliseconds. A time without a zone is UTC. */
export const instant = parsed(
  parseTime,
  'must be epoch milliseconds or an ISO 8601 time such as 2026-03-01T12:00:00Z',
);

export const jsonObject = z.record(z.string(), z.unknown());
