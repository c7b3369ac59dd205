/** What the pages of forecasts ask of the server. Times are epoch milliseconds. */
import { z } from 'zod';
import type { Right } from '../access';
import type { Detector } from '../detector';
import { LAST_TIME } from '../duration';
import type { Outlook } from '../forecaster';
import { LIMITS } from '../limits';
import type { Profile } from '../profile';
import { PROJECTION_LIMITS, type Backtest, type Projection } from '../projection/projection';
import type { EntityField } from '../result';

const id = z.string().min(1).max(1024);

/** The body of `POST /app/forecasts/series`. */
export const seriesForecastSchema = z.strictObject({
  /** A detector's id or a forecaster's. */
  detector: id,
  /** A historical run's id, or `latest`. Real time without it. */
  history: id.optional(),
  /** Without it: the first that can be forecast. */
  feature_id: id.optional(),
  /** Either names the series where there are split fields. Without both, a forecaster gives the nearest to its limit. */
  series_id: id.optional(),
  entity: z
    .array(z.strictObject({ name: z.string().min(1).max(255), value: z.string() }))
    .max(30)
    .optional(),
  /** In intervals. Without it: the forecaster's own, or 24. */
  horizon: z.number().int().min(1).max(PROJECTION_LIMITS.horizon).optional(),
  /** How many past forecasts to make, end to end. */
  backtests: z.number().int().min(0).max(20).default(0),
  /** Only intervals that end by this time are used. */
  to: z.number().int().min(-LAST_TIME).max(LAST_TIME).optional(),
});

export type SeriesForecastInput = z.input<typeof seriesForecastSchema>;
export type SeriesForecastQuery = z.output<typeof seriesForecastSchema>;

export interface SeriesForecast {
  series_id: string;
  entity: EntityField[];
  feature_id: string;
  /** The feature's. */
  name: string;
  unit?: string;
  interval_ms: number;
  time_zone: string;
  horizon: number;
  /** In time order, without the gaps: the backtest's span and a horizon before it, and at least four horizons or 200 intervals. */
  actuals: Array<{ time: number; value: number }>;
  projection: Projection;
  backtest?: Backtest;
}

/** The body of `POST /app/forecasts/outlooks`. */
export const outlooksSchema = z
  .strictObject({
    /** Without it: all that the caller may see. */
    forecaster: id.optional(),
    /** Part of an entity's value, in any letter case. */
    search: z.string().max(100).default(''),
    offset: z.number().int().min(0).default(0),
    size: z.number().int().min(0).max(1000).default(20),
  })
  .refine(({ offset, size }) => offset + size <= LIMITS.resultWindow, {
    path: ['offset'],
    error: `plus size must be at most ${LIMITS.resultWindow}; search instead`,
  });

export type OutlooksInput = z.input<typeof outlooksSchema>;

/** Soonest to its limit first. Forecasts whose horizon has passed are left out. */
export interface Outlooks {
  count: number;
  outlooks: Outlook[];
}

export interface ForecasterRow {
  forecaster: Detector;
  profile: Profile;
  right: Right;
  /** How many series have a forecast, and the three that are nearest to the limit. */
  count: number;
  soonest: Outlook[];
}

/** The reply of `GET /app/forecasters`: the one that is nearest to its limit first. */
export interface Forecasters {
  forecasters: ForecasterRow[];
}
