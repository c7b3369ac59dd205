import { CATEGORY_FIELD, splitFields, type Analysis, type Feature } from '../analysis';
import type { DetectorConfig } from '../detector';
import { FUNCTIONS } from '../functions';

/** The rare, time and place functions judge single events, and have no level to draw. */
export function hasLevel(feature: Feature): boolean {
  return FUNCTIONS[feature.function].combinable || feature.function === 'metric';
}

/** Whether the analysis has results only where it is anomalous. */
export function isSparse(analysis: Analysis): boolean {
  return analysis.over !== undefined || !analysis.features.every(hasLevel);
}

export function isSplit(analysis: Analysis): boolean {
  return splitFields(analysis).length > 0;
}

/** The fields that anomalies can be grouped and filtered by. A category's number means nothing to a reader. */
export function labelledFields({ analyses, influencers }: DetectorConfig): string[] {
  const fields = analyses.flatMap((analysis) =>
    splitFields(analysis).filter((field) => analysis.over === undefined || field !== analysis.by),
  );
  return [...new Set([...fields, ...influencers])].filter((field) => field !== CATEGORY_FIELD);
}
