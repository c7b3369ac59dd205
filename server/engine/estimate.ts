import type { DetectorConfig } from '../../common/detector';
import { plansOf } from './plan';

/** The memory that one entity needs once its models have grown, over all analyses. */
export function bytesPerEntity(config: DetectorConfig): number {
  return plansOf(config).reduce((bytes, plan) => bytes + plan.modelBytes, 0);
}
