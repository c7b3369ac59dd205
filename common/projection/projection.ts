/** A series' future as users see it. The engine's forecast of the next interval is `server/engine/forecast`. */
import { z } from 'zod';

/** The share of values that the bounds are to hold. */
export const COVERAGE = 0.95;

export const PROJECTION_LIMITS = {
  /** Intervals with a value that a forecast needs. */
  leastValues: 32,
  /** Older intervals are left out. */
  history: 10_000,
  horizon: 10_000,
} as const;

/** What is expected of one interval to come, with its 95% bounds. */
export interface Step {
  /** The start of the interval. */
  time: number;
  value: number;
  lower: number;
  upper: number;
}

/** `refusal` is a sentence that says why there is no forecast. */
export type Projection = { steps: Step[]; refusal?: undefined } | { refusal: string; steps?: undefined };

export const limitSchema = z.strictObject({
  value: z.number(),
  direction: z.enum(['above', 'below']).default('above'),
});

/** Reached by a value that is equal to it or, in its `direction`, beyond. */
export type Limit = z.output<typeof limitSchema>;

/** When a forecast reaches a limit. Times are starts of intervals, and absent where that is not within the horizon. */
export interface Crossing {
  /** `reached`: by the latest value. `expected`: by the forecast. `possible`: only by a bound. `clear`: by neither. */
  outlook: 'reached' | 'expected' | 'possible' | 'clear';
  expected?: number;
  /** When the nearer bound reaches it, and when the farther one does. */
  earliest?: number;
  latest?: number;
  /** The start of the first step, and the end of the last. */
  from: number;
  until: number;
}

/** How forecasts compare with what then happened. */
export interface Accuracy {
  /** The steps that had a value to compare with. */
  steps: number;
  /** The mean absolute error, in the series' unit. */
  error: number;
  /** That over the mean absolute value. Absent if all values were 0. */
  relative_error?: number;
  /** The share of values within the bounds. */
  coverage: number;
}

/** Forecasts made at past times, each from what was known then. */
export interface Backtest {
  /** In time order. `actual` is absent in a gap. */
  forecasts: Array<Array<Step & { actual?: number }>>;
  /** Absent if no step could be compared. */
  accuracy?: Accuracy;
}
