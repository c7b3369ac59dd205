import type { DetectorConfig } from '../../../common/detector';
import { plansOf, type Plan } from '../plan';

/** The split fields by which a detector's entities can be divided, or why there are none. */
export type Divisibility = { fields: string[]; obstacle?: undefined } | { obstacle: string };

function obstacleIn({ kind, analysis }: Plan): string | undefined {
  if (analysis.over) return 'a population compares its members with each other';
  if (kind === 'presence') return 'a rare value is rare among all the others';
  if (kind === 'time' || kind === 'place')
    return 'times and places are judged by the number of all entities in their interval';
  if (kind !== 'temporal') return 'only detectors of anomalies are divided';
  if (analysis.by && ['by', 'all'].includes(analysis.exclude_frequent))
    return 'exclude_frequent keeps one table for all entities';
  return undefined;
}

export function divisibilityOf(config: DetectorConfig): Divisibility {
  if (config.categorization) return { obstacle: 'log categories are learned from all messages together' };
  if (config.source.aggregations) return { obstacle: 'its own aggregations may span entities' };
  const plans = plansOf(config);
  const obstacle = plans.map(obstacleIn).find(Boolean);
  if (obstacle) return { obstacle };
  const fields = (plans[0]?.splits ?? []).filter((field) =>
    plans.every(({ splits }) => splits.includes(field)),
  );
  return fields.length > 0 ? { fields } : { obstacle: 'its analyses have no split field in common' };
}
