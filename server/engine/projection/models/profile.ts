import { middleOf, sortFew } from '../../order_statistics';
import { type Model, runningSums, type Series } from '../series';

export interface ProfileOptions {
  period: number;
  /** How many past periods it is the median of. */
  periods: number;
  /** The forecast sets out from the mean of this many latest values. With 0 it repeats the past as it was. */
  anchor: number;
}

/**
 * The series moves on from where it stands as it has in the median from the same point of past periods. That holds
 * a season and a trend, and is not moved by a spike or by one jump of level.
 */
export function profile({ values }: Series, { period, periods, anchor }: ProfileOptions): Model {
  const sums = runningSums(values);
  const few = new Float64Array(periods);
  const levelAt = (end: number): number => {
    const from = Math.max(0, end - anchor);
    return anchor === 0 ? 0 : (sums[end] - sums[from]) / (end - from);
  };
  return (origin, horizon) => {
    const forecast = new Float64Array(horizon);
    const count = Math.min(periods, Math.floor((origin - anchor) / period));
    if (count < 1) return forecast.fill(values[origin - 1]);
    const levels = Array.from({ length: count + 1 }, (_, k) => levelAt(origin - k * period));
    const median = (valueOf: (k: number) => number): number => {
      for (let k = 1; k <= count; k++) few[k - 1] = valueOf(k);
      sortFew(few, count);
      return middleOf(few, count);
    };
    const drift = median((k) => levels[k - 1] - levels[k]);
    for (let step = 0; step < horizon; step++) {
      forecast[step] =
        step < period
          ? levels[0] + median((k) => values[origin - k * period + step] - levels[k])
          : forecast[step - period] + drift;
    }
    return forecast;
  };
}
