import { describeDuration } from '../../common/duration';
import type { Crossing } from '../../common/projection/projection';
import type { EntityField } from '../../common/result';
import { formatEntity } from '../app/format';

/** `disk used on db-3`. */
export function seriesName(feature: string, entity: EntityField[]): string {
  return entity.length > 0 ? `${feature} on ${formatEntity(entity)}` : feature;
}

/** `In 3 days`. */
export function timeToLimit({ outlook, expected = 0, earliest = 0, from }: Crossing, now: number): string {
  const wait = (time: number): number => time - Math.max(from, now);
  if (outlook === 'reached') return 'Reached';
  if (outlook === 'expected')
    return wait(expected) > 0 ? `In ${describeDuration(wait(expected))}` : 'About now';
  if (outlook === 'clear') return 'Not in sight';
  return wait(earliest) > 0 ? `Perhaps in ${describeDuration(wait(earliest))}` : 'Perhaps soon';
}
