import type { Detector } from '../../../common/detector';
import { describeDuration } from '../../../common/duration';
import { unitOf } from '../../../common/feature_unit';
import { formatValue } from '../../../common/units';
import { formatLength } from '../../app/format';

/** `disk used per host · metrics · every 1 h · 7 days ahead · limit 90%`. */
export function outlineOf({ analyses, source, interval_ms, forecast }: Detector): string {
  const [{ features, partition }] = analyses;
  const limit = forecast?.limit;
  return [
    features[0].name + (partition.length > 0 ? ` per ${partition.join(', ')}` : ''),
    source.indices.join(', '),
    `every ${formatLength(interval_ms)}`,
    forecast && `${describeDuration(forecast.horizon * interval_ms)} ahead`,
    limit &&
      `${limit.direction === 'below' ? 'lower ' : ''}limit ${formatValue(limit.value, unitOf(features[0]), 6)}`,
  ]
    .filter(Boolean)
    .join(' · ');
}
