import { enabledFeatures } from '../../../common/analysis';
import type { DetectorConfig } from '../../../common/detector';

/**
 * Equal for two configurations if a model learned under one can go on under the other. Names, rules,
 * limits, sensitivity and warm-up may differ. The source is not looked at. Checkpoints hold this text.
 */
export function modelFingerprint(config: DetectorConfig): string {
  const { model, categorization } = config;
  return JSON.stringify([
    config.interval_ms,
    [model.shingle_size, model.recency, model.time_zone],
    config.influencers,
    categorization && [categorization.field, categorization.per_partition, categorization.analyzer],
    config.analyses.map((analysis) => [
      [analysis.partition, analysis.by, analysis.over, analysis.use_null],
      enabledFeatures(analysis).map((f) => [f.function, f.field, f.aggregation, f.direction]),
    ]),
  ]);
}
