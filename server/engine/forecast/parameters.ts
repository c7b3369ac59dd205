import { DAY, HOUR, MINUTE, WEEK } from '../../../common/duration';

export interface SeasonParameters {
  name: 'daily' | 'weekly';
  periodMs: number;
  /** The shortest slot. */
  slotMs: number;
  /** How many past periods its shape is the median of. */
  periods: number;
}

export interface ForecastParameters {
  seasons: readonly SeasonParameters[];
  /** An error beyond this many mean absolute errors is an outlier, and is learned as if it were this large. */
  outlier: number;
  /** In intervals: how long the sizes of errors and the weights of the autoregression are remembered. */
  memory: number;
  /** The level is the mean of about this long, and of at least `levelIntervals`. */
  levelMs: number;
  levelIntervals: number;
  /** In intervals: the two moving averages of the latest errors that correct the forecast. */
  spans: readonly [short: number, long: number];
  /** Outliers that last this long, but within `patience` intervals, are a new level. */
  shiftMs: number;
  patience: readonly [least: number, most: number];
  /** A new level is provisional until most of the daily season's periods have seen it. */
  provisionalMs: number;
  /** The longest short cycle, in intervals, and the autocorrelation that shows one. */
  longestCycle: number;
  cycleCorrelation: number;
  /** How much earlier or later a daily job may start, and by what factor its size may differ. */
  jitterMs: number;
  alike: number;
}

export const FORECAST: ForecastParameters = {
  seasons: [
    // Of five days at least three are working days, so the weekend is left to the week.
    { name: 'daily', periodMs: DAY, slotMs: 5 * MINUTE, periods: 5 },
    { name: 'weekly', periodMs: WEEK, slotMs: 30 * MINUTE, periods: 3 },
  ],
  outlier: 5,
  memory: 512,
  levelMs: 2 * DAY,
  levelIntervals: 64,
  spans: [6, 32],
  shiftMs: 12 * HOUR,
  patience: [16, 48],
  provisionalMs: 4 * DAY,
  longestCycle: 128,
  cycleCorrelation: 0.5,
  jitterMs: 30 * MINUTE,
  alike: 1.5,
};
