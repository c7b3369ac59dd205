import { z } from 'zod';
import { DIRECTIONS, fieldNameSchema } from '../../common/analysis';
import { SENSITIVITIES } from '../../common/detector';
import { fileOptionsSchema } from '../../common/file_options';
import { LIMITS } from '../../common/limits';
import { anyCase, commaList, duration, flag, instant, whole } from '../../common/spellings';

/** The options of `driftwood detect` that decide its results, named as on the command line but with underscores. */
export const detectOptionsSchema = fileOptionsSchema.extend({
  /** Each is `function[:field][:direction]`. */
  feature: z.array(z.string()).max(LIMITS.features).optional(),
  interval: z
    .string()
    .refine((text) => !/^[\d.]+$/.test(text), 'needs a unit, as in 30s, 5m, 2h or 1d')
    .pipe(duration as z.ZodType<number, string>)
    .optional(),
  category_field: commaList.pipe(z.array(fieldNameSchema).max(LIMITS.partitionFields)).optional(),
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
