/** A forecaster while its form is filled in. */
import type { SourceField } from '../../../common/advice';
import { configOf, type Detector, type DetectorInput } from '../../../common/detector';
import { HOUR, MINUTE } from '../../../common/duration';
import { unitOf, unitOfField } from '../../../common/feature_unit';
import type { ForecastOptions } from '../../../common/forecaster';
import { limitOf, type LimitDraft } from '../../forecasts/limit_field';

/** Each function's name in the menu. */
export const MEASURES = {
  mean: 'Average',
  max: 'Maximum',
  min: 'Minimum',
  sum: 'Sum',
  rate: 'Increase',
  count: 'Document count',
};

export interface Draft {
  name: string;
  indices: string[];
  /** The likeliest, until one is chosen. */
  timeField?: string;
  measure: keyof typeof MEASURES;
  field?: string;
  partition: string[];
  intervalMs: number;
  horizon: number;
  limit: LimitDraft;
  /** In intervals. Without it: the horizon. */
  alertWithin?: number;
}

/** For documents that are indexed a little after their time. */
const DELAY_MS = MINUTE;
const NAME_LENGTH = 64;

export function draftOf(forecaster?: Detector): Draft {
  const { interval_ms: intervalMs = HOUR, forecast } = forecaster ?? {};
  const { horizon = 168, limit, alert_within_ms: within } = forecast ?? {};
  return {
    ...{ name: forecaster?.name ?? '', indices: [], measure: 'mean', partition: [], intervalMs, horizon },
    limit: { text: limit ? String(limit.value) : '', direction: limit?.direction ?? 'above' },
    alertWithin: within && Math.ceil(within / intervalMs),
  };
}

export function unitOfDraft({ measure, field }: Draft, fields: SourceField[]): string | undefined {
  const ofField = (name: string): string | undefined =>
    fields.find((each) => each.name === name)?.unit ?? unitOfField(name);
  return unitOf({ function: measure, field }, ofField);
}

function forecastOf(
  { horizon, limit: typed, alertWithin, intervalMs }: Draft,
  unit?: string,
): ForecastOptions {
  const { limit } = limitOf(typed, unit);
  return {
    horizon,
    limit,
    alert_within_ms: limit && alertWithin && alertWithin < horizon ? alertWithin * intervalMs : undefined,
  };
}

export function newForecaster(
  draft: Draft,
  timeField: string,
  unit: string | undefined,
  timeZone: string,
): DetectorInput {
  const { name, indices, measure, partition, intervalMs } = draft;
  const field = measure === 'count' ? undefined : draft.field;
  const label = field
    ? `${MEASURES[measure].toLowerCase()} ${measure === 'sum' || measure === 'rate' ? 'of ' : ''}${field}`
    : 'document count';
  return {
    name,
    source: { indices, time_field: timeField },
    interval_ms: intervalMs,
    delay_ms: DELAY_MS,
    analyses: [
      {
        partition,
        features: [{ id: 'value', name: label.slice(0, NAME_LENGTH), function: measure, field, unit }],
      },
    ],
    model: { time_zone: timeZone },
    forecast: forecastOf(draft, unit),
  };
}

export function changedForecaster(forecaster: Detector, draft: Draft, unit?: string): DetectorInput {
  return { ...configOf(forecaster), name: draft.name, forecast: forecastOf(draft, unit) };
}
