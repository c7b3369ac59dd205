import { z } from 'zod';
import { DIRECTIONS } from '../../common/analysis';
import { SENSITIVITIES } from '../../common/detector';
import { fileOptionsSchema } from '../../common/file_options';
import { LIMITS } from '../../common/limits';
import { anyCase, duration, flag, instant, whole } from '../../common/spellings';

/** The options of `driftwood detect` that decide its results, named as on the command line but with underscores. */
export const detectOptionsSchema = fileOptionsSchema.extend({
  /** Each is `function[:field][:direction]`. */
  feature: z.array(z.string()).max(LIMITS.features).optional(),
  interval: z
    .string()
    .refine((text) => !/^[\d.]+$/.test(text), 'needs a unit, as in 30s, 5m, 2h or 1d')
    .pipe(duration as z.ZodType<number, string>)
    .optional(),
  /** Each is a column, or several with commas between. */
  category_field: z.array(z.string()).optional(),
  direction: anyCase(DIRECTIONS).optional(),
  sensitivity: anyCase(SENSITIVITIES).optional(),
  shingle_size: whole(1, LIMITS.shingleSize).optional(),
  warm_up: whole(1, LIMITS.history).optional(),
  from: instant.optional(),
  until: instant.optional(),
  /** An `_ml` job's JSON. */
  job: z.unknown().optional(),
  /** Keep the result of every interval. */
  all: flag.optional(),
});

export type DetectInput = z.input<typeof detectOptionsSchema>;
export type DetectOptions = z.output<typeof detectOptionsSchema>;
