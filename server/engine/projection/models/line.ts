import { medianOf } from '../../order_statistics';
import { type Model, runningSums, type Series } from '../series';

const BLOCKS = 12;

/** The median of the latest `span` values. */
export function level({ values }: Series, span: number): Model {
  return (origin, horizon) =>
    new Float64Array(horizon).fill(medianOf(values.subarray(Math.max(0, origin - span), origin)));
}

/** A straight line through the latest `span` values, by the Theil-Sen estimator on the means of blocks of them. */
export function line({ values }: Series, span: number): Model {
  const sums = runningSums(values);
  return (origin, horizon) => {
    const size = Math.max(1, Math.floor(Math.min(span, origin) / BLOCKS));
    const means = Array.from(
      { length: Math.min(BLOCKS, origin) },
      (_, back) => (sums[origin - back * size] - sums[origin - (back + 1) * size]) / size,
    );
    const slopes = means.flatMap((mean, i) =>
      means.slice(i + 1).map((old, j) => (mean - old) / (j + 1) / size),
    );
    const slope = medianOf(slopes) || 0;
    const now = medianOf(means.map((mean, back) => mean + slope * (back * size + (size + 1) / 2)));
    return new Float64Array(horizon).map((_, step) => now + slope * step);
  };
}
