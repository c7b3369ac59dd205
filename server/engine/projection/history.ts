import type { Timing } from '../forecast/forecaster';

/** A series' past, with one value for each interval. Its forecast starts at the interval after the last. */
export interface History extends Timing {
  /** The start of the first interval. */
  start: number;
  /** NaN in a gap. */
  values: ArrayLike<number>;
  /** The values are numbers of events. */
  counts: boolean;
}

/** The first `length` intervals. */
export function headOf(history: History, length: number): History {
  return { ...history, values: Float64Array.from(history.values).subarray(0, length) };
}

/** The latest value that is no gap. */
export function lastValueOf({ values }: History): number | undefined {
  for (let i = values.length - 1; i >= 0; i--) if (Number.isFinite(values[i])) return values[i];
  return undefined;
}
