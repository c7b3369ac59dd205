/** Medians and quantiles without sorting. */

const FEW = 8;
let scratch = new Float64Array(512);

/** Sorts the values from `from` up to `to` in place, by insertion: they are few. */
export function sortFew(values: Float64Array, to: number, from = 0): void {
  for (let i = from + 1; i < to; i++) {
    const value = values[i];
    let at = i;
    for (; at > from && values[at - 1] > value; at--) values[at] = values[at - 1];
    values[at] = value;
  }
}

/** Of the first `count` values, which are sorted. */
export function middleOf(sorted: ArrayLike<number>, count: number): number {
  return (sorted[(count - 1) >> 1] + sorted[count >> 1]) / 2;
}

/** Hoare's selection. It leaves no larger value before `rank`, and no smaller one behind. */
function select(values: Float64Array, count: number, rank: number): number {
  let low = 0;
  let high = count - 1;
  while (high - low >= FEW) {
    const a = values[low];
    const b = values[high];
    const pivot = Math.max(Math.min(a, b), Math.min(Math.max(a, b), values[rank]));
    let left = low;
    let right = high;
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (values[right] > pivot) right--;
      if (left > right) break;
      const held = values[left];
      values[left++] = values[right];
      values[right--] = held;
    }
    if (rank <= right) high = right;
    else if (rank >= left) low = left;
    else return values[rank];
  }
  sortFew(values, high + 1, low);
  return values[rank];
}

/** The order statistics of some values, without those that are NaN. It holds until the next one is made. */
export class Ranking {
  readonly count: number;

  constructor(values: ArrayLike<number>, from = 0, to = values.length) {
    if (scratch.length < to - from) scratch = new Float64Array(to - from);
    const own = scratch;
    let count = 0;
    for (let i = from; i < to; i++) if (!Number.isNaN(values[i])) own[count++] = values[i];
    this.count = count;
  }

  /** The value of this rank, from 0 for the lowest. NaN if there is none. */
  at(rank: number): number {
    return rank >= 0 && rank < this.count ? select(scratch, this.count, rank) : NaN;
  }

  /** The value that `share` of them are below, on the line between its two neighbours. */
  quantile(share: number): number {
    const position = share * (this.count - 1);
    const rank = Math.floor(position);
    const below = this.at(rank);
    if (position === rank || this.count === 0) return below;
    const own = scratch;
    let above = Infinity;
    for (let i = rank + 1; i < this.count; i++) if (own[i] < above) above = own[i];
    return below + (position - rank) * (above - below);
  }
}

/** Of those that are not NaN; NaN if there are none. */
export function medianOf(values: ArrayLike<number>): number {
  return new Ranking(values).quantile(0.5);
}
