import type { DetectorConfig } from '../../../common/detector';
import { withoutUnits } from '../../../common/feature_unit';
import { sameJson } from '../../store/same_json';

export { sameJson };

function withoutRules(config: DetectorConfig): DetectorConfig {
  // The detectors API spells "no filter" as `match_all`.
  const source = { ...config.source, query: config.source.query ?? { match_all: {} } };
  return {
    ...config,
    source,
    snapshots: undefined,
    forecast: config.forecast && { horizon: config.forecast.horizon },
    analyses: withoutUnits(config.analyses).map((analysis) => ({ ...analysis, rules: [] })),
  };
}

/** Rules are the one part of what a detector computes that may change while it runs. Units, a forecaster's limit and the settings of snapshots may too. */
export function sameButForRules(a: DetectorConfig, b: DetectorConfig): boolean {
  return sameJson(withoutRules(a), withoutRules(b));
}
