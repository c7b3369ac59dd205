/** A forecaster is a detector with a `forecast` part: it looks ahead, and finds no anomalies. */
import { z } from 'zod';
import { WEEK } from './duration';
import { limitSchema, PROJECTION_LIMITS, type Crossing, type Step } from './projection/projection';
import type { EntityField } from './result';

export const FORECAST_INDEX_PREFIX = 'opensearch-forecast-result-';

/** Each step of each forecast is a stored document. */
export const LONGEST_HORIZON = 384;

export const forecastOptionsSchema = z.strictObject({
  /** In intervals. */
  horizon: z.number().int().min(1).max(LONGEST_HORIZON),
  limit: limitSchema.optional(),
  /** An alert goes out once the limit is expected within this time. Without it: within the horizon. */
  alert_within_ms: z.number().int().positive().optional(),
});

export type ForecastOptions = z.output<typeof forecastOptionsSchema>;

/** The latest forecast of one of a forecaster's series, in brief. */
export interface Outlook {
  detector_id: string;
  series_id: string;
  entity: EntityField[];
  /** The start of the first step, and the end of the last. */
  from: number;
  until: number;
  /** The series' latest value. */
  last: number;
  /** Given if the forecaster has a limit. */
  crossing?: Crossing;
}

export type FullOutlook = Outlook & { steps: Step[] };

const HELPFUL = { ms: 5 * WEEK, intervals: 1000, horizons: 3 };

/** The fewest intervals that a forecaster reads at its start, however many entities it has. */
export function leastHistory({ horizon }: ForecastOptions, history: number = 0): number {
  return Math.max(history, HELPFUL.horizons * horizon, PROJECTION_LIMITS.leastValues);
}

/** How many intervals a forecast is made from: five weeks, within the engine's limit. */
export function historyLength(intervalMs: number, least: number): number {
  const helpful = Math.max(HELPFUL.intervals, Math.ceil(HELPFUL.ms / intervalMs), least);
  return Math.min(helpful, PROJECTION_LIMITS.history);
}
