import { clamp } from '../arithmetic';
import { OUTLIER } from './variance';

/**
 * The first values of a series with lone outliers clipped: a first interval that is half empty would otherwise
 * blunt the model for days. Two far values in a row, or a last one, may be an edge of the daily rhythm and stay.
 */
export function tamed(values: Float64Array): { median: number; values: Float64Array } {
  const median = values.slice().sort()[values.length >> 1];
  const distances = values.map((value) => Math.abs(value - median));
  // Three in four normal values are within about one standard deviation.
  const reach = OUTLIER * distances.slice().sort()[Math.floor(values.length * 0.75)];
  const lone = (i: number): boolean => !(distances[i - 1] > reach) && distances[i + 1] <= reach;
  return {
    median,
    values: values.map((value, i) => (lone(i) ? clamp(value, median - reach, median + reach) : value)),
  };
}
