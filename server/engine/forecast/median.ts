/** Sorts the first `count` values in place, by insertion: they are few. */
export function sortFew(values: Float64Array, count: number): void {
  for (let i = 1; i < count; i++) {
    const value = values[i];
    let at = i;
    for (; at > 0 && values[at - 1] > value; at--) values[at] = values[at - 1];
    values[at] = value;
  }
}

/** Of the first `count` values, which are sorted. */
export function middleOf(sorted: ArrayLike<number>, count: number): number {
  return (sorted[(count - 1) >> 1] + sorted[count >> 1]) / 2;
}

/** Of those that are not NaN; NaN if there are none. */
export function medianOf(values: ArrayLike<number>): number {
  // NaN is sorted last.
  const sorted = new Float64Array(values).sort();
  let count = sorted.length;
  while (count > 0 && Number.isNaN(sorted[count - 1])) count--;
  return count > 0 ? middleOf(sorted, count) : NaN;
}
