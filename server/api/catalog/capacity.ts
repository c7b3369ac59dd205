import { formatByteSize } from '../../../common/byte_size';
import type { Capacity } from '../../../common/capacity';
import type { DetectorConfig } from '../../../common/detector';
import type { PlanOptions } from '../../../common/planner/profile';
import type { Settings } from '../../../common/settings';
import { bytesPerEntity, seriesModelBytes } from '../../engine/estimate';
import { entityCount } from '../../source/advice/probes';
import type { Context } from '../context';

/** The administrator's limits, as the planner takes them. */
export function planLimits(settings: Settings): Pick<PlanOptions, 'memory' | 'most'> {
  return {
    memory: { budget: settings.memory_budget, modelBytes: seriesModelBytes },
    most: { features: settings.max_features, splits: settings.max_category_fields },
  };
}

function warningOf(
  { entities, bytes, budget_bytes: budget }: Capacity,
  maxEntities: number,
): string | undefined {
  if (entities > maxEntities) {
    return `About ${entities} entities are more than the limit of ${maxEntities}, so the rest would be left out. Filter the source, or raise driftwood.max_entities.`;
  }
  if (bytes <= budget) return undefined;
  return `About ${entities} entities need ${formatByteSize(bytes)}, and the memory budget is ${formatByteSize(budget)}. All are still scored, but more slowly. Filter the source, or raise driftwood.memory_budget.`;
}

/** How many entities a detector would model, and the memory that they need against the budget. */
export async function estimateCapacity(
  config: DetectorConfig,
  { caller, settings }: Context,
): Promise<Capacity> {
  const entities = await entityCount(caller, config);
  const capacity = {
    entities,
    bytes: entities * bytesPerEntity(config),
    budget_bytes: settings.memory_budget,
  };
  return { ...capacity, warning: warningOf(capacity, settings.max_entities) };
}
