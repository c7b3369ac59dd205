import type { DetectorConfig } from '../../common/detector';
import type { RuleContext } from '../engine/contract';
import type { Store } from '../store/store';

/** The filter lists that a detector's rules name, and the events of the calendars that cover it. */
export async function ruleContextOf(
  store: Store,
  detector: DetectorConfig & { id?: string },
): Promise<RuleContext> {
  const scopes = detector.analyses.flatMap(({ rules }) => rules.flatMap(({ scope }) => scope));
  const names = new Set(['_all', detector.id, ...detector.groups]);
  const [filters, calendars] = await Promise.all([
    store.filters.getAll([...new Set(scopes.map(({ filter_id }) => filter_id))]),
    store.calendars.list(),
  ]);
  return {
    filters: filters.filter((filter) => filter !== undefined),
    events: calendars
      .filter(({ detector_ids }) => detector_ids.some((id) => names.has(id)))
      .flatMap(({ events }) => events),
  };
}
