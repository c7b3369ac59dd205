import { CATEGORY_FIELD } from '../../common/analysis';
import type { DetectorConfig } from '../../common/detector';
import { InputError } from '../../common/errors';
import { limitFor } from './capacity';
import { RECENT_LINES_BYTES } from './categories/recent_lines';
import { KINDS } from './models/kinds';
import { ENTRY_BYTES, plansOf } from './plan';

/** For each partition, unless the number is given. */
const USUAL_CATEGORIES = 500;
/** Of a line of 200 characters, with its examples. */
const CATEGORY_BYTES = 5000;

/** The memory that one entity needs once its models have grown, over all analyses. */
export function bytesPerEntity(config: DetectorConfig): number {
  return plansOf(config).reduce((bytes, plan) => bytes + plan.modelBytes, 0);
}

/** The memory of one grown model of a series with so many features. */
export const seriesModelBytes = (features: number): number => ENTRY_BYTES + KINDS.temporal.bytes(features);

/** The memory limit that holds a grown model for every combination of the split fields' values. */
export function neededMemoryLimit(config: DetectorConfig, cardinalities: Map<string, number>): number {
  const combinations = (fields: string[]): number =>
    fields.reduce((product, field) => {
      const values = cardinalities.get(field) ?? (field === CATEGORY_FIELD ? USUAL_CATEGORIES : undefined);
      if (values === undefined)
        throw new InputError('overall_cardinality', `needs the number of values of ${field}`);
      return Math.min(product * Math.max(1, values), Number.MAX_SAFE_INTEGER);
    }, 1);
  const plans = plansOf(config);
  const models = plans.reduce(
    (sum, plan) => sum + combinations(plan.splits.slice(0, plan.modelSplits)) * plan.modelBytes,
    0,
  );
  const rareValues = plans.map(({ kind, analysis: { partition, by = [] } }) =>
    kind === 'presence' ? combinations([partition, by].flat()) : 0,
  );
  const partitions = plans.find(({ splits }) => splits.includes(CATEGORY_FIELD))?.analysis.partition ?? [];
  const categories = combinations([
    CATEGORY_FIELD,
    ...(config.categorization?.per_partition ? partitions : []),
  ]);
  return limitFor(config, {
    models,
    rareValues: Math.max(...rareValues),
    categorizer: RECENT_LINES_BYTES + categories * CATEGORY_BYTES,
  });
}
