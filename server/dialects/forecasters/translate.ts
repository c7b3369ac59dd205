import type { DetectorConfig } from '../../../common/detector';
import type { IndicesOptions } from '../../../common/source';
import type { Extras } from '../detectors/schema';
import { FIELD_NAMES as DETECTOR_NAMES, translateDetector } from '../detectors/translate';
import type { FieldNames } from '../field_names';
import type { ForecasterBody } from './schema';

const USUAL_SHINGLE = 8;
export const SHINGLES_A_HORIZON = 3;

export const FIELD_NAMES: FieldNames = [
  [/^interval_ms$/, 'forecast_interval'],
  [/^forecast\.alert_within_ms$/, 'limit.alert_within'],
  [/^forecast\./, ''],
  ...DETECTOR_NAMES,
];

/** OpenSearch's forecaster as a native one. Faults carry native paths: see `FIELD_NAMES`. */
export function translateForecaster(
  { forecast_interval, horizon, limit, ...shared }: ForecasterBody,
  options: IndicesOptions = {},
): { config: DetectorConfig; extras: Extras } {
  const { suggested_seasonality: seasonality = 0 } = shared;
  const shingle_size =
    shared.shingle_size ??
    Math.floor(Math.max(USUAL_SHINGLE, seasonality / 2, (horizon ?? 0) / SHINGLES_A_HORIZON));
  const body = {
    ...shared,
    shingle_size,
    detection_interval: forecast_interval,
    rules: [],
    custom_rules: [],
  };
  return translateDetector(body, options, {
    horizon: horizon ?? SHINGLES_A_HORIZON * shingle_size,
    limit: limit && { value: limit.value, direction: limit.direction },
    alert_within_ms: limit?.alert_within,
  });
}
