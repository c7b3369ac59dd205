import { z } from 'zod';
import { LONGEST_HORIZON } from '../../../common/forecaster';
import { LIMITS } from '../../../common/limits';
import { anyCase, numeric, whole } from '../../../common/spellings';
import { periodSchema } from '../detectors/period';
import { detectorFields, usersPart } from '../detectors/schema';

const { detection_interval, rules, custom_rules, sensitivity, ...sharedFields } = detectorFields;

export const forecasterBodySchema = z.preprocess(
  usersPart,
  z.strictObject({
    ...sharedFields,
    forecast_interval: periodSchema.optional(),
    horizon: whole(1, LONGEST_HORIZON).optional(),
    shingle_size: whole(4, LIMITS.shingleSize).optional(),
    suggested_seasonality: whole(8, 2 * LIMITS.shingleSize).optional(),
    /** Driftwood's own. */
    limit: z
      .strictObject({
        value: numeric(z.number()),
        direction: anyCase(['above', 'below']).default('above'),
        alert_within: periodSchema.optional(),
      })
      .optional(),
  }),
);

export type ForecasterBody = z.output<typeof forecasterBodySchema>;
