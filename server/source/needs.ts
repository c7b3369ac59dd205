import { CATEGORY_FIELD, enabledFeatures, splitFields, type Feature } from '../../common/analysis';
import type { DetectorConfig } from '../../common/detector';
import { FUNCTIONS } from '../../common/functions';

/**
 * What a field is read for. A `split` field names an entity; a `label` is a feature's value, kept as it is
 * written; a `metric` is a number; of a `tally` only the number of values matters; a `condition`
 * field is tested by a feature's `where`.
 */
export type Role =
  'split' | 'influencer' | 'label' | 'metric' | 'tally' | 'point' | 'message' | 'count' | 'condition';

export interface FieldUse {
  name: string;
  role: Role;
  /** The dotted path of the setting that names the field. */
  path: string;
}

function roleOf(feature: Feature): Role {
  if (feature.function === 'lat_long') return 'point';
  if (feature.function === 'value_count') return 'tally';
  return FUNCTIONS[feature.function].numeric ? 'metric' : 'label';
}

/** Each place where a configuration names a field of the data, apart from the time field. */
export function fieldUses({ analyses, influencers, categorization, source }: DetectorConfig): FieldUse[] {
  const uses: FieldUse[] = [];
  const add = (name: string | undefined, role: Role, path: string): void => {
    if (name !== undefined && name !== CATEGORY_FIELD) uses.push({ name, role, path });
  };
  analyses.forEach((analysis, a) => {
    analysis.partition.forEach((name, p) => add(name, 'split', `analyses.${a}.partition.${p}`));
    add(analysis.by, 'split', `analyses.${a}.by`);
    add(analysis.over, 'split', `analyses.${a}.over`);
    analysis.features.forEach((feature, f) => {
      if (!feature.enabled) return;
      const path = `analyses.${a}.features.${f}`;
      add(feature.field, roleOf(feature), `${path}.field`);
      add(feature.denominator, 'metric', `${path}.denominator`);
      feature.where?.forEach(({ field }, w) => add(field, 'condition', `${path}.where.${w}.field`));
    });
  });
  influencers.forEach((name, i) => add(name, 'influencer', `influencers.${i}`));
  add(categorization?.field, 'message', 'categorization.field');
  add(source.count_field, 'count', 'source.count_field');
  return uses;
}

export function rolesByField(config: DetectorConfig): Map<string, Set<Role>> {
  const roles = new Map<string, Set<Role>>();
  for (const { name, role } of fieldUses(config)) roles.set(name, (roles.get(name) ?? new Set()).add(role));
  return roles;
}

/** Whether the field's values themselves reach the engine as names, and not only their statistics. */
export function isKey(roles: Set<Role>): boolean {
  return roles.has('split') || roles.has('influencer') || roles.has('label') || roles.has('message');
}

/** Every field that a configuration reads, the time field first. */
export function fieldsRead(config: DetectorConfig): string[] {
  return [...new Set([config.source.time_field, ...rolesByField(config).keys()])];
}

export function featuresOf({ analyses }: DetectorConfig): Feature[] {
  return analyses.flatMap(enabledFeatures);
}

/** The split fields that are in the data, for each analysis. */
export function splitsOf({ analyses }: DetectorConfig): string[][] {
  return analyses.map((analysis) => splitFields(analysis).filter((name) => name !== CATEGORY_FIELD));
}
