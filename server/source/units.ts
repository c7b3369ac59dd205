import { ClusterError, type Cluster } from '../../common/cluster';
import type { Feature } from '../../common/analysis';
import type { DetectorConfig } from '../../common/detector';
import { UserError } from '../../common/errors';
import { unitOf, unitOfField } from '../../common/feature_unit';
import { namedFields } from './field_types';
import { Searcher } from './searcher';

const isOpen = (feature: Feature): boolean => feature.unit === undefined;

/**
 * Gives features without a unit the one in their fields' mappings, where names alone would give another.
 * Indices that cannot be read yet leave the configuration as it is.
 */
export async function withMappedUnits(cluster: Cluster, config: DetectorConfig): Promise<DetectorConfig> {
  const { source, analyses } = config;
  const names = new Set<string>();
  for (const feature of analyses.flatMap(({ features }) => features.filter(isOpen)))
    unitOf(feature, (name) => void names.add(name));
  if (names.size === 0 || source.indices.length === 0 || source.aggregations) return config;
  const fields = await namedFields(new Searcher(cluster, source), [...names]).catch((error: unknown) => {
    if (!(error instanceof ClusterError || error instanceof UserError)) throw error;
  });
  const withUnit = (feature: Feature): Feature => {
    const unit = unitOf(feature, (name) => fields?.get(name)?.unit ?? unitOfField(name));
    return unit === unitOf(feature) ? feature : { ...feature, unit: unit ?? 'none' };
  };
  return {
    ...config,
    analyses: analyses.map((each) => ({ ...each, features: each.features.map(withUnit) })),
  };
}
