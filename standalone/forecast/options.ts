import { z } from 'zod';
import { parseDuration } from '../../common/duration';
import { InputError } from '../../common/errors';
import { limitExample, readLimit } from '../../common/projection/limit';
import { PROJECTION_LIMITS, type Limit } from '../../common/projection/projection';
import { flag } from '../../common/spellings';
import { formatWhole } from '../../common/wording';

/** The options that `driftwood forecast` has beside those of `detect`. */
export const forecastOptionsSchema = z
  .object({
    horizon: z
      .string()
      .refine(
        (text) => /^\d+$|[a-z]$/i.test(text) && (parseDuration(text) ?? 0) > 0,
        'must be a number of intervals, such as 48, or a duration, such as 7d',
      )
      .optional(),
    limit: z
      .string()
      .refine((text) => readLimit(text, 'bytes') !== undefined, 'must be a number, such as 90, 90% or 5e9')
      .optional(),
    below: flag.optional(),
  })
  .refine(({ limit, below }) => !below || limit !== undefined, { path: ['below'], error: 'needs a `limit`' });

export type ForecastOptions = z.output<typeof forecastOptionsSchema>;

/** In intervals. */
export function horizonOf(text: string, intervalMs: number): number {
  const horizon = /^\d+$/.test(text) ? Number(text) : Math.ceil((parseDuration(text) ?? 0) / intervalMs);
  if (horizon <= PROJECTION_LIMITS.horizon) return horizon;
  throw new InputError(
    'horizon',
    `is ${formatWhole(horizon)} intervals, and at most ${formatWhole(PROJECTION_LIMITS.horizon)} are forecast; shorten it, or give a longer \`interval\``,
  );
}

export function limitOf({ limit, below }: ForecastOptions, unit?: string): Limit | undefined {
  if (limit === undefined) return undefined;
  const value = readLimit(limit, unit);
  if (value === undefined) throw new InputError('limit', `must be a number, such as ${limitExample(unit)}`);
  return { value, direction: below ? 'below' : 'above' };
}
