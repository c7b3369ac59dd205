import { z } from 'zod';
import type { Analysis, Feature } from '../../../common/analysis';
import { InputError } from '../../../common/errors';
import type { FunctionName } from '../../../common/functions';
import type { JsonObject } from '../../../common/json';
import {
  RULE_ACTIONS,
  RULE_MEASURES,
  RULE_OPERATORS,
  shiftsTime,
  timeShiftSchema,
  type Rule,
} from '../../../common/rule';
import { anyCase, numeric, whole } from '../../../common/spellings';
import { functionName } from './functions';
import { section } from './spellings';

export const customRuleSchema = section({
  actions: z.array(anyCase(RULE_ACTIONS)).default(['skip_result']),
  params: section({
    force_time_shift: section({ time_shift_amount: numeric(timeShiftSchema) }).optional(),
  }).optional(),
  scope: z
    .record(
      z.string(),
      section({ filter_id: z.string(), filter_type: anyCase(['include', 'exclude']).default('include') }),
    )
    .default({}),
  conditions: z
    .array(
      section({
        applies_to: anyCase(RULE_MEASURES),
        operator: anyCase(RULE_OPERATORS),
        value: numeric(z.number()),
        feature_index: whole(0).optional(),
      }),
    )
    .default([]),
});

export type CustomRule = z.output<typeof customRuleSchema>;

/** Functions whose actual and typical are not one number. */
const ONLY_TIME = new Set<FunctionName>(['metric', 'rare', 'freq_rare', 'lat_long']);

function ruleOf({ actions, params, scope, conditions }: CustomRule, features: Feature[], path: string): Rule {
  const enabled = features.filter((feature) => feature.enabled);
  const timeOnly = enabled.find((feature) => ONLY_TIME.has(feature.function));
  if (shiftsTime({ actions }) !== (params?.force_time_shift !== undefined))
    throw new InputError(
      `${path}.params.force_time_shift`,
      'goes with the action force_time_shift; give both or neither',
    );
  return {
    actions: [...new Set(actions)],
    ...params?.force_time_shift,
    scope: Object.entries(scope).map(([field, filter]) => ({ field, ...filter })),
    conditions: conditions.map(({ feature_index: index, ...condition }, c) => {
      if (timeOnly && condition.applies_to !== 'time') {
        const problem = `must be time for the function ${functionName(timeOnly)}; or use a scope`;
        throw new InputError(`${path}.conditions.${c}.applies_to`, problem);
      }
      if (index === undefined) return condition;
      if (enabled[index]) return { ...condition, feature_id: enabled[index].id };
      throw new InputError(`${path}.conditions.${c}.feature_index`, `must be below ${enabled.length}`);
    }),
  };
}

/** `path` names the detector that has the rules. */
export function rulesOf(rules: CustomRule[], features: Feature[], path: string): Rule[] {
  return rules.map((rule, r) => ruleOf(rule, features, `${path}.custom_rules.${r}`));
}

/** A rule about a disabled feature never acts, so it is left out. */
export function describeRules({ rules, features }: Analysis): JsonObject[] {
  const ids = features.filter(({ enabled }) => enabled).map(({ id }) => id);
  return rules
    .filter(({ conditions }) =>
      conditions.every(({ feature_id: id }) => id === undefined || ids.includes(id)),
    )
    .map(({ actions, scope, conditions, time_shift_amount }) => ({
      actions,
      ...(time_shift_amount !== undefined && { params: { force_time_shift: { time_shift_amount } } }),
      ...(scope.length > 0 && {
        scope: Object.fromEntries(scope.map(({ field, ...filter }) => [field, filter])),
      }),
      ...(conditions.length > 0 && {
        conditions: conditions.map(({ feature_id: id, ...condition }) => ({
          ...condition,
          ...(id !== undefined && ids.length > 1 && { feature_index: ids.indexOf(id) }),
        })),
      }),
    }));
}
