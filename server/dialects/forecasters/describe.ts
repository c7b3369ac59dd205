import type { Detector } from '../../../common/detector';
import type { JsonObject } from '../../../common/json';
import { describeDetector } from '../detectors/describe';
import { periodOf } from '../detectors/period';

/** A stored forecaster as OpenSearch shows it. */
export function describeForecaster(forecaster: Detector): JsonObject {
  const { detection_interval, rules, custom_rules, sensitivity, detector_type, ...shared } =
    describeDetector(forecaster);
  const { horizon, limit, alert_within_ms: within } = forecaster.forecast ?? {};
  return {
    ...shared,
    forecast_interval: detection_interval,
    horizon,
    limit: limit && { ...limit, alert_within: within && periodOf(within) },
  };
}
