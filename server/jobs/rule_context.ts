import { reaches, type Possession } from '../../common/access';
import type { DetectorConfig } from '../../common/detector';
import { coveringNames, filterIdsOf } from '../../common/rule';
import type { RuleContext } from '../engine/contract';
import type { Store } from '../store/store';

/** The filter lists that a detector's rules name, and the events of the calendars that cover it. */
export async function ruleContextOf(
  store: Store,
  detector: DetectorConfig & Possession & { id?: string },
): Promise<RuleContext> {
  const names = new Set(coveringNames(detector));
  const [filters, calendars] = await Promise.all([
    store.filters.getAll(filterIdsOf(detector)),
    store.calendars.list(),
  ]);
  return {
    filters: filters.filter((filter) => filter !== undefined),
    events: calendars
      .filter((calendar) => calendar.detector_ids.some((id) => names.has(id)) && reaches(calendar, detector))
      .flatMap(({ events }) => events),
  };
}
