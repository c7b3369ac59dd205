export type SeasonName = 'daily' | 'weekly' | 'monthly';

/** What is expected of one interval, before its value is known. All in the series' own units. */
export interface Forecast {
  /** The start of the interval. */
  time: number;
  mean: number;
  /** The standard deviation of the value around `mean`. */
  spread: number;
  /** The mean without the last few errors: what was expected before anything sudden began. */
  steady: number;
  /** The mean without any recent error: the sum of the five parts below. */
  baseline: number;
  level: number;
  /** A change of level that is still provisional: a return from it is no surprise. */
  change: number;
  cycle: number;
  seasonal: number;
  /** By how much the seasons may be off. */
  misfit: number;
  /** What a recurring event that is sure to be under way adds. */
  event: number;
  /**
   * How far below and above the mean a value is no surprise, since an event may or may not be under way, a
   * season has been seen only once, or a change of level may have scaled it.
   */
  below: number;
  above: number;
  /** The latest values were outliers. */
  disturbed: boolean;
  /** The noise at this time of day, as a multiple of the usual. */
  unrest: number;
  /** The longest season that matters. */
  season?: SeasonName;
}
