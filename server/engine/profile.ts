import type { EngineStats, ProfileQuery, SeriesProfile } from './contract';
import { entityOf } from './entity';
import type { Entry, EntityRegistry } from './state/entity_registry';

const neededBy = ({ registry, updates }: Entry): number => Math.max(0, registry.plan.warmUp - updates);

function matches(entry: Entry, { entity = [], in_memory: inMemory }: ProfileQuery): boolean {
  if (inMemory !== undefined && inMemory !== (entry.model !== undefined)) return false;
  return entity.every(({ name, value }) => entry.values[entry.registry.plan.splits.indexOf(name)] === value);
}

export function profilesOf(
  registries: EntityRegistry[],
  query: ProfileQuery,
): { total: number; series: SeriesProfile[] } {
  const { from = 0, size = 100 } = query;
  const found = registries.flatMap(({ entries }) =>
    [...entries.values()].filter((entry) => matches(entry, query)),
  );
  const series = found.slice(from, from + size).map((entry) => ({
    series_id: entry.id,
    analysis_index: entry.registry.plan.index,
    entity: entityOf(entry.registry.plan.splits, entry.values),
    updates: entry.updates,
    needed_updates: neededBy(entry),
    bytes: entry.bytes,
    last_seen: entry.lastSeen,
    in_memory: entry.model !== undefined,
  }));
  return { total: found.length, series };
}

type Progress = Pick<EngineStats, 'updates' | 'needed_updates' | 'init_progress'>;

export function progressOf(registries: EntityRegistry[], warmUp: number): Progress {
  const each = registries.map(({ plan, entries }): Progress => {
    let updates = 0;
    for (const entry of entries.values()) updates = Math.max(updates, entry.updates);
    const needed = Math.max(0, plan.warmUp - updates);
    return { updates, needed_updates: needed, init_progress: 1 - needed / plan.warmUp };
  });
  each.sort((a, b) => a.needed_updates - b.needed_updates || b.updates - a.updates);
  return each[0] ?? { updates: 0, needed_updates: warmUp, init_progress: 0 };
}

type FieldCounts = Pick<EngineStats, 'by_field_count' | 'over_field_count' | 'partition_field_count'>;

/** The distinct values so far, summed over the analyses. */
export function fieldCountsOf(registries: Array<Pick<EntityRegistry, 'plan' | 'censuses'>>): FieldCounts {
  const counts = { by_field_count: 0, over_field_count: 0, partition_field_count: 0 };
  for (const { plan, censuses } of registries) {
    plan.splits.forEach((field, s) => {
      const role = field === plan.analysis.by ? 'by' : field === plan.analysis.over ? 'over' : 'partition';
      counts[`${role}_field_count`] += censuses[s].count;
    });
  }
  return counts;
}
