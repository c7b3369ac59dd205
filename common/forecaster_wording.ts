import type { DetectorConfig } from './detector';
import { unitOf } from './feature_unit';
import type { Crossing, Limit } from './projection/projection';
import { describeCrossing } from './projection/wording';
import type { EntityField } from './result';

/** `disk for host db-3 reaches 90% on Thursday afternoon`, and so on. */
export function limitSentence(
  detector: DetectorConfig,
  entity: EntityField[],
  crossing: Crossing,
  limit: Limit,
): string {
  const [feature] = detector.analyses[0].features;
  const of = entity.map(({ name, value }) => `${name} ${value}`).join(', ');
  return describeCrossing(crossing, limit, {
    name: of ? `${feature.name} for ${of}` : feature.name,
    unit: unitOf(feature),
    intervalMs: detector.interval_ms,
    timeZone: detector.model.time_zone,
  });
}
