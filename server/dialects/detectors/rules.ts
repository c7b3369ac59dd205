import { z } from 'zod';
import type { Feature } from '../../../common/analysis';
import { InputError } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import type { Condition, Rule } from '../../../common/rule';
import { anyCase, numeric } from '../../../common/spellings';

/** A `side` type ignores a whole side, and takes no value. */
const THRESHOLDS = {
  ACTUAL_OVER_EXPECTED_MARGIN: { measure: 'excess', side: false },
  EXPECTED_OVER_ACTUAL_MARGIN: { measure: 'shortfall', side: false },
  ACTUAL_OVER_EXPECTED_RATIO: { measure: 'excess_ratio', side: false },
  EXPECTED_OVER_ACTUAL_RATIO: { measure: 'shortfall_ratio', side: false },
  ACTUAL_IS_OVER_EXPECTED: { measure: 'excess', side: true },
  ACTUAL_IS_BELOW_EXPECTED: { measure: 'shortfall', side: true },
} satisfies Record<string, { measure: Condition['applies_to']; side: boolean }>;

type ThresholdType = keyof typeof THRESHOLDS;
const TYPES = Object.keys(THRESHOLDS) as [ThresholdType, ...ThresholdType[]];

const conditionSchema = z.strictObject({
  feature_name: z.string(),
  threshold_type: anyCase(TYPES),
  operator: anyCase(['LTE']).nullish(),
  value: numeric(z.number()).nullish(),
});

export const suppressionSchema = z.strictObject({
  action: anyCase(['IGNORE_ANOMALY']),
  conditions: z.array(conditionSchema).min(1),
});

function conditionOf(given: z.output<typeof conditionSchema>, path: string, features: Feature[]): Condition {
  const feature = features.find(({ name }) => name === given.feature_name);
  if (!feature?.enabled) {
    throw new InputError(
      `${path}.feature_name`,
      `"${given.feature_name}" is not an enabled feature; name one that is`,
    );
  }
  const { measure, side } = THRESHOLDS[given.threshold_type];
  if (side && given.value)
    throw new InputError(`${path}.value`, `does not go with ${given.threshold_type}; remove it`);
  if (!side && !(given.value && given.value > 0))
    throw new InputError(`${path}.value`, 'must be a number above 0');
  return {
    feature_id: feature.id,
    applies_to: measure,
    operator: side ? 'gte' : 'lte',
    value: given.value ?? 0,
  };
}

/** OpenSearch's conditions act independently, so each becomes a rule of its own. */
export function rulesOf(
  suppressions: Array<z.output<typeof suppressionSchema>>,
  features: Feature[],
): Rule[] {
  return suppressions.flatMap(({ conditions }, r) =>
    conditions.map((condition, c) => ({
      actions: ['skip_result' as const],
      scope: [],
      conditions: [conditionOf(condition, `rules.${r}.conditions.${c}`, features)],
    })),
  );
}

function describeCondition(
  { actions, scope, conditions }: Rule,
  features: Feature[],
): JsonObject | undefined {
  if (actions.join() !== 'skip_result' || scope.length > 0 || conditions.length !== 1) return undefined;
  const [{ feature_id: id, applies_to: measure, operator, value }] = conditions;
  const side = operator === 'gte' && value === 0;
  const type = TYPES.find((name) => THRESHOLDS[name].measure === measure && THRESHOLDS[name].side === side);
  const feature = features.find((candidate) => candidate.id === id && candidate.enabled);
  if (!type || !feature || !(side || (operator === 'lte' && value > 0))) return undefined;
  return { feature_name: feature.name, threshold_type: type, ...(!side && { operator: 'LTE', value }) };
}

/**
 * The rules that OpenSearch's syntax can say, grouped as they were sent (`sizes`), and the others in their
 * native form.
 */
export function describeRules(rules: Rule[], features: Feature[], sizes: number[]): JsonObject {
  const described = rules.map((rule) => describeCondition(rule, features));
  const conditions = described.filter((condition) => condition !== undefined);
  const groups = sizes.map((size) => conditions.splice(0, size));
  const custom = rules.filter((_, index) => !described[index]);
  return {
    rules: [...groups, conditions]
      .filter((group) => group.length > 0)
      .map((group) => ({ action: 'IGNORE_ANOMALY', conditions: group })),
    ...(custom.length > 0 && { custom_rules: custom }),
  };
}
