import { DAY, WEEK } from '../../../common/duration';
import { localTime } from '../../../common/time/local_time';
import { MONTH } from '../../../common/time/periods';
import { clip, LARGEST } from '../arithmetic';
import type { History } from './history';
import { closeJump } from './jump';

/** A history as the models read it: by the wall clock, from its first value to its last, with its gaps filled. */
export interface Series {
  /** The first interval's start by the wall clock. */
  start: number;
  intervalMs: number;
  values: Float64Array;
  /** 0 where a value was filled in. */
  known: Uint8Array;
  counts: boolean;
  /** In intervals: a day and a week, or what takes their place. 0 where there is none. */
  short: number;
  long: number;
}

/** Gives the `horizon` values from position `origin` on, from those before it. It is called with rising origins. */
export type Model = (origin: number, horizon: number) => Float64Array;

/** Those that have been seen at least twice. */
function periodsOf(intervalMs: number, length: number): number[] {
  const periods = intervalMs % MONTH === 0 ? [12 * MONTH] : [DAY, WEEK];
  return periods
    .map((period) => period / intervalMs)
    .filter((period) => Number.isInteger(period) && period >= 2 && 2 * period <= length);
}

/** A gap takes the shape of the period before it, tilted to meet the values at its ends. */
function fill(values: Float64Array, known: Uint8Array, period: number): void {
  for (let before = 0, after = 1; after < values.length; after++) {
    if (!known[after]) continue;
    const shape = (i: number): number =>
      period > 0 && before >= period ? values[before - period + ((i - before) % period)] : 0;
    const [first, last] = [values[before] - shape(before), values[after] - shape(after)];
    for (let i = before + 1; i < after; i++) {
      values[i] = shape(i) + first + ((last - first) * (i - before)) / (after - before);
    }
    before = after;
  }
}

/** Of the intervals from `first` to `last`, which both have a value. `positionOf` takes any interval's index. */
export function seriesOf(
  history: History,
  first: number,
  last: number,
): { series: Series; positionOf(index: number): number } {
  const { intervalMs, timeZone, counts } = history;
  const clockOf = (index: number): number => localTime(history.start + index * intervalMs, timeZone);
  const start = clockOf(first);
  // When clocks change, an hour is skipped or is written over, so that a day stays a day long.
  const positionOf = (index: number): number =>
    Math.max(0, Math.round((clockOf(index) - start) / intervalMs));
  const values = new Float64Array(positionOf(last) + 1);
  const known = new Uint8Array(values.length);
  for (let i = first; i <= last; i++) {
    if (!Number.isFinite(history.values[i])) continue;
    const at = positionOf(i);
    [values[at], known[at]] = [clip(history.values[i], LARGEST), 1];
  }
  const [short = 0, long = 0] = periodsOf(intervalMs, values.length);
  fill(values, known, short);
  closeJump(values);
  return { series: { start, intervalMs, values, known, counts, short, long }, positionOf };
}

/** `sums[i]` is the sum of the values before position i. */
export function runningSums(values: Float64Array): Float64Array {
  const sums = new Float64Array(values.length + 1);
  for (let i = 0; i < values.length; i++) sums[i + 1] = sums[i] + values[i];
  return sums;
}
