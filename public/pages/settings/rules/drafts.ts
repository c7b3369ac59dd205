import { splitFields, type Analysis } from '../../../../common/analysis';
import { hasLevel } from '../../../../common/app/analyses';
import type { Condition } from '../../../../common/rule';
import { newScope, type RuleDraft } from '../../../../common/rule_draft';

export { newScope, ruleIgnoring, type RuleDraft, type ScopeDraft } from '../../../../common/rule_draft';

export const NEW_CONDITION: Condition = { applies_to: 'actual', operator: 'lt', value: NaN };

export function blankRule(analysis: Analysis): RuleDraft {
  const [field] = splitFields(analysis);
  const byScope = field !== undefined && !analysis.features.every(hasLevel);
  return {
    actions: ['skip_result'],
    scope: byScope ? [newScope(field)] : [],
    conditions: byScope ? [] : [NEW_CONDITION],
  };
}

export function ruleProblem({ scope, conditions }: RuleDraft): string | undefined {
  if (scope.length + conditions.length === 0) return 'Add a condition or a scope.';
  if (conditions.some(({ value }) => !Number.isFinite(value))) return 'Give each condition a value.';
  return scope.some(({ items }) => items?.length === 0) ? 'Give each scope a value or a list.' : undefined;
}
