import { splitFields, type Analysis } from './analysis';
import { hasLevel } from './app/analyses';
import type { AnomalyRecord, EntityField } from './result';
import type { Condition, Rule } from './rule';

/** With `items`, its list does not exist yet and is made when the rule is saved. */
export type ScopeDraft = Rule['scope'][number] & { items?: string[] };

export interface RuleDraft extends Rule {
  scope: ScopeDraft[];
}

const MARGIN = 1.25;

export const newScope = (field: string, items: string[] = []): ScopeDraft => ({
  field,
  filter_type: 'include',
  filter_id: '',
  items,
});

/** To two significant digits. */
function roundedUp(value: number): number {
  const unit = 10 ** (Math.floor(Math.log10(value)) - 1);
  return value > 0 ? Number((Math.ceil(value / unit) * unit).toPrecision(2)) : 0;
}

/** Silences the same entity, feature and direction up to a quarter more than this size, so that worse is still reported. */
export function ruleIgnoring(
  { entity, peak: { record } }: { entity: EntityField[]; peak: { record: AnomalyRecord } },
  analysis: Analysis,
): RuleDraft {
  const feature = analysis.features.find(({ id }) => id === record.feature_id) ?? analysis.features[0];
  // What is rare for a member of a population is named by its cause.
  const named = [...entity, ...(feature.function.endsWith('rare') ? (record.causes?.[0]?.entity ?? []) : [])];
  const scope = splitFields(analysis).flatMap((field) => {
    const value = named.find(({ name }) => name === field)?.value;
    return value === undefined ? [] : [newScope(field, [value])];
  });
  const [actual, typical] = [record.actual[0], record.typical[0]];
  const rule: RuleDraft = { actions: ['skip_result'], scope, conditions: [] };
  if (hasLevel(feature)) {
    const feature_id = analysis.features.length > 1 ? feature.id : undefined;
    const applies_to = actual > typical ? 'excess' : actual < typical ? 'shortfall' : 'diff_from_typical';
    return {
      ...rule,
      conditions: [
        { feature_id, applies_to, operator: 'lte', value: roundedUp(MARGIN * Math.abs(actual - typical)) },
      ],
    };
  }
  if (feature.function.endsWith('rare')) return rule;
  // Within an hour of this time, or a degree of this latitude.
  const reach = feature.function === 'lat_long' ? 1 : 3600;
  const conditions: Condition[] = [
    { applies_to: 'actual', operator: 'gte', value: Math.floor(actual - reach) },
    { applies_to: 'actual', operator: 'lte', value: Math.ceil(actual + reach) },
  ];
  return { ...rule, conditions };
}
