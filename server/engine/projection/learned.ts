import { PROJECTION_LIMITS, type Projection } from '../../../common/projection/projection';
import type { Forecast } from '../forecast/forecast';
import { tooFew } from './refusals';

/** Of normal errors, 95% are within this many standard deviations. */
const NORMAL = 1.96;

/** The forecast of a model whose data is gone: one feature's part of `SeriesModel.predict`, and the model's `updates`. */
export function projectLearned(forecasts: readonly Forecast[], updates: number, counts: boolean): Projection {
  if (updates < PROJECTION_LIMITS.leastValues || Number.isNaN(forecasts[0].mean)) {
    return { refusal: tooFew(Number.isNaN(forecasts[0].mean) ? 0 : updates) };
  }
  const floor = counts ? 0 : -Infinity;
  return {
    steps: forecasts.map(({ time, mean, spread, below, above }) => ({
      time,
      value: Math.max(mean, floor),
      lower: Math.max(mean - NORMAL * spread + below, floor),
      upper: Math.max(mean + NORMAL * spread + above, floor),
    })),
  };
}
