/** How Elastic's API writes objects, durations, times and sizes. */
import { z } from 'zod';
import { MEGABYTE, parseByteSize } from '../../../common/byte_size';
import { formatDuration, parseDuration, SECOND } from '../../../common/duration';
import { isObject } from '../../../common/json';
import { instant } from '../../../common/spellings';

type Section<Shape extends z.ZodRawShape> = z.ZodType<z.output<z.ZodObject<Shape, z.core.$strict>>>;

/** An object in which null stands for absent. `generated` names what a server adds to a body that is read back. */
export function section<Shape extends z.ZodRawShape>(shape: Shape, generated: string[] = []): Section<Shape> {
  const isSetting = ([name, value]: [string, unknown]): boolean =>
    value !== null && !generated.includes(name);
  return z.preprocess(
    (value) => (isObject(value) ? Object.fromEntries(Object.entries(value).filter(isSetting)) : value),
    z.strictObject(shape),
  );
}

/** An option of Elastic's that is refused by name. */
export function unsupported(fix: string): z.ZodOptional<z.ZodNever> {
  return z.never({ error: `is not supported; ${fix}` }).optional();
}

/** Forms write "" for a field that was not chosen. */
export const optionalName = z
  .string()
  .transform((name) => name || undefined)
  .optional();

export interface Span {
  ms: number;
  /** As it was written, to be echoed. */
  text: string;
}

const SPAN = 'must be a duration with a unit, such as 30s, 5m, 2h or 1d';

export const span = z.string({ error: SPAN }).transform((text, context): Span => {
  const ms = /^0$|[a-z]$/i.test(text) ? parseDuration(text) : undefined;
  if (ms === undefined) context.addIssue({ code: 'custom', message: SPAN });
  return { ms: ms ?? 0, text };
});

/** The user's own spelling for as long as it is true, since 60m read back as 1h looks like a change. */
export function spanText(ms: number, written?: string): string {
  return written !== undefined && parseDuration(written) === ms ? written : formatDuration(ms);
}

function epochOf(value: unknown): unknown {
  if (typeof value !== 'string' && typeof value !== 'number') return value;
  // Ten digits are the years 2001 to 2286 in seconds, and only some weeks of 1970 in milliseconds.
  if (/^\d{10}$/.test(String(value))) return Number(value) * SECOND;
  const relative = /^now(?:([+-])(\d+[a-zA-Z]+))?$/.exec(String(value));
  const offset = relative ? parseDuration(relative[2] ?? 0) : undefined;
  return offset === undefined ? value : Date.now() + (relative?.[1] === '-' ? -offset : offset);
}

/** Parses to epoch milliseconds. Also takes epoch seconds, `now` and `now-2h`. */
export const moment = z.preprocess(epochOf, instant);

/** One end of a range, which -1 leaves open. */
export const bound = moment.transform((time) => (time === -1 ? undefined : time)).optional();

const MEMORY = 'must be a size of at least 1mb, such as 512mb or 2gb';

/** Parses to bytes, rounded down to megabytes. A bare number is megabytes. */
export const memoryLimit = z
  .union([z.string(), z.number()], { error: MEMORY })
  .transform((value, context) => {
    const bytes = parseByteSize(/\d$/.test(String(value)) ? `${value}mb` : String(value)) ?? 0;
    if (bytes < MEGABYTE) context.addIssue({ code: 'custom', message: MEMORY });
    return bytes - (bytes % MEGABYTE);
  });
