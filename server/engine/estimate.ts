import type { DetectorConfig } from '../../common/detector';
import { KINDS } from './models/kinds';
import { ENTRY_BYTES, plansOf } from './plan';

/** The memory that one entity needs once its models have grown, over all analyses. */
export function bytesPerEntity(config: DetectorConfig): number {
  return plansOf(config).reduce((bytes, plan) => bytes + plan.modelBytes, 0);
}

/** The memory of one grown model of a series with so many features. */
export const seriesModelBytes = (features: number): number => ENTRY_BYTES + KINDS.temporal.bytes(features);
