import { enabledFeatures } from '../../../common/analysis';
import type { DetectorConfig } from '../../../common/detector';

/**
 * Equal for two configurations if a model learned under one can go on under the other. Names, units, rules,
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
      enabledFeatures(analysis).map((f) => [
        ...[f.function, f.field, f.aggregation, f.direction],
        // Only where they are given, so that the text stays the same for all other features.
        ...(f.denominator === undefined ? [] : [f.denominator]),
        ...(f.where ?? []).map((c) => [c.field, c.in, c.gt, c.gte, c.lt, c.lte, c.not ?? false]),
      ]),
    ]),
  ]);
}
