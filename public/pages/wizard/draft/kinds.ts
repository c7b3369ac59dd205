import { CATEGORY_FIELD, type Analysis } from '../../../../common/analysis';
import { isSplit } from '../../../../common/app/analyses';
import type { DetectorKind } from '../../../../common/app/wizard';

export const KINDS = {
  metrics: { name: 'Metrics', icon: 'visLine', summary: 'Counts and measures over time' },
  entity: { name: 'Per entity', icon: 'heatmap', summary: 'Each host or service against its own past' },
  population: { name: 'Population', icon: 'users', summary: 'Each user or address against the others' },
  rare: { name: 'Rare values', icon: 'starEmpty', summary: 'Values that are seldom or never seen' },
  logs: { name: 'Log messages', icon: 'editorAlignLeft', summary: 'New and surging kinds of message' },
} as const satisfies Record<Kind, object>;

export type Kind = DetectorKind;

export function kindOf(analysis: Analysis): Kind {
  if (
    analysis.by === CATEGORY_FIELD &&
    !analysis.over &&
    ['count', 'rare'].includes(analysis.features[0]?.function) &&
    analysis.features.length === 1
  )
    return 'logs';
  if (analysis.features.some((feature) => feature.function.endsWith('rare'))) return 'rare';
  if (analysis.over) return 'population';
  return isSplit(analysis) ? 'entity' : 'metrics';
}
