import { isDeepStrictEqual } from 'node:util';
import type { DetectorConfig } from '../../../common/detector';
import { withoutUnits } from '../../../common/feature_unit';

/** Equality as stored, where an undefined member is an absent one. */
export function sameJson(a: unknown, b: unknown): boolean {
  const [first, second] = [a, b].map((value): unknown => JSON.parse(JSON.stringify(value ?? null)));
  return isDeepStrictEqual(first, second);
}

function withoutRules(config: DetectorConfig): DetectorConfig {
  // The detectors API spells "no filter" as `match_all`.
  const source = { ...config.source, query: config.source.query ?? { match_all: {} } };
  return {
    ...config,
    source,
    analyses: withoutUnits(config.analyses).map((analysis) => ({ ...analysis, rules: [] })),
  };
}

/** Rules are the one part of what a detector computes that may change while it runs. Units may too. */
export function sameButForRules(a: DetectorConfig, b: DetectorConfig): boolean {
  return sameJson(withoutRules(a), withoutRules(b));
}
