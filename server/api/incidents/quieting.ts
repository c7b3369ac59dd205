/** The rules that would quiet the like of some anomalies. */
import { categoryId, departureOf, kindOf } from '../../../common/anomaly';
import { hasLevel } from '../../../common/app/analyses';
import type { Detector } from '../../../common/detector';
import type { QuietingRule } from '../../../common/incident';
import { LIMITS } from '../../../common/limits';
import { ruleIgnoring, type RuleDraft } from '../../../common/rule_draft';
import { bucketed } from '../../engine/incidents/grouping/links';
import type { Member } from '../../store/incidents';

const OWN_NUMBERS =
  'An analysis numbers its kinds of message by itself, so in real time the rule would quiet another.';

function problemOf({ scope, conditions }: RuleDraft): string | undefined {
  if (scope.length + conditions.length === 0 || conditions.some(({ value }) => !Number.isFinite(value)))
    return 'The anomaly has no value that a rule could go by.';
  const items = scope.flatMap((part) => part.items ?? []);
  if (items.some((item) => item.startsWith('*') || item.endsWith('*')))
    return 'A value starts or ends with *, so in a filter list it would quiet other entities too.';
  return items.length > LIMITS.filterItems
    ? `A filter list holds at most ${LIMITS.filterItems} values.`
    : undefined;
}

/**
 * One for each feature and direction, over all the entities that had it and up to its largest departure. Single events
 * share a rule only if they differ in their last field alone, so that no combination is quieted that did not occur.
 */
export function rulesQuieting(detector: Detector, anomalies: Member[]): QuietingRule[] {
  const drafts = anomalies.flatMap(({ analysis_index, entity, peaks, task_id }) =>
    peaks.flatMap((peak) => {
      const analysis = detector.analyses.at(analysis_index);
      const feature = analysis?.features.find(({ id }) => id === peak.record.feature_id);
      if (!analysis || !feature) return [];
      const rule = ruleIgnoring({ entity, peak }, analysis);
      const likeness = hasLevel(feature)
        ? kindOf(peak.record)
        : [feature.id, rule.conditions, rule.scope.slice(0, -1)];
      const foreign = task_id !== undefined && categoryId(entity) !== undefined;
      const key = JSON.stringify([likeness, foreign, rule.scope.map(({ field }) => field)]);
      return [{ analysis_index, rule, key, foreign, size: departureOf(peak.record) }];
    }),
  );
  return bucketed(drafts, ({ key }) => key).map((alike) => {
    const { analysis_index, foreign, rule: largest } = alike.reduce((a, b) => (b.size > a.size ? b : a));
    const scope = largest.scope.map((part, position) => ({
      ...part,
      items: [...new Set(alike.flatMap(({ rule }) => rule.scope[position].items ?? []))].sort(),
    }));
    const rule = { ...largest, scope };
    return {
      detector_id: detector.id,
      analysis_index,
      rule,
      problem: foreign ? OWN_NUMBERS : problemOf(rule),
    };
  });
}
