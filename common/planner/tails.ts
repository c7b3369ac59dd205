/** Whether single rows are so far out, so often, that they decide the average of their interval. */
import type { Field } from './fields';

/** The sample is judged in parts, so that a fault in one or two of them does not pass for a habit. */
const PARTS = 5;
const TAIL = { share: 0.02, fewest: 10 };
/** Variance is unbounded below 2. A log-normal with a sigma of 1 comes to about 2.7. */
const HEAVY_BELOW = 2.5;

/** Hill's estimate (1975) of alpha in P(X > x) ~ x^-alpha. Infinite where there is no tail to tell by. */
function tailIndex(values: number[]): number {
  const count = Math.floor(TAIL.share * values.length);
  const falling = Float64Array.from(values).sort().reverse();
  const edge = falling[count];
  if (count < TAIL.fewest || edge <= 0) return Infinity;
  return count / falling.subarray(0, count).reduce((sum, value) => sum + Math.log(value / edge), 0);
}

export function hasHeavyTail({ values }: Pick<Field, 'values'>): boolean {
  const numbers = values.filter((value) => typeof value === 'number');
  // The median of a number that is mostly 0 says nothing.
  if (numbers.filter((value) => value > 0).length < 0.75 * numbers.length) return false;
  const size = Math.floor(numbers.length / PARTS);
  const parts = Array.from({ length: PARTS }, (_, i) => numbers.slice(i * size, (i + 1) * size));
  return parts.filter((part) => tailIndex(part) < HEAVY_BELOW).length > PARTS / 2;
}
