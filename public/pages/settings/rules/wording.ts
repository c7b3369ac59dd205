import { CATEGORY_FIELD, type Analysis, type Feature } from '../../../../common/analysis';
import { describeDuration, SECOND } from '../../../../common/duration';
import { unitOf } from '../../../../common/feature_unit';
import type { Condition, Rule } from '../../../../common/rule';
import { formatValue as formatQuantity } from '../../../../common/units';
import { formatTime, formatValue } from '../../../app/format';
import { firstFew } from '../settings_table';
import type { RuleDraft } from './drafts';

export const MEASURES: Record<Condition['applies_to'], string> = {
  actual: 'the value',
  typical: 'the expected value',
  diff_from_typical: 'the distance from expected',
  excess: 'the rise above expected',
  shortfall: 'the drop below expected',
  excess_ratio: 'the rise, as a share of the value,',
  shortfall_ratio: 'the drop, as a share of the value,',
  time: 'the time',
};

export const COMPARISONS: Record<Condition['operator'], { number: string; time: string }> = {
  lte: { number: 'is at most', time: 'is at or before' },
  lt: { number: 'is below', time: 'is before' },
  gte: { number: 'is at least', time: 'is at or after' },
  gt: { number: 'is above', time: 'is after' },
};

export const EFFECTS: Record<string, string> = {
  skip_result: 'Do not report',
  skip_model_update: 'Do not learn',
  'skip_model_update,skip_result': 'Do not report or learn',
};

export const effectOf = ({ actions }: Pick<Rule, 'actions'>): string => [...new Set(actions)].sort().join();

/** A shift of the clock is made only through the API, so it is not among `EFFECTS`. */
function effectText({ actions, time_shift_amount: seconds }: Rule): string {
  const skips = EFFECTS[effectOf({ actions: actions.filter((action) => action !== 'force_time_shift') })];
  if (seconds === undefined) return skips;
  const shift = `the model's clock ${seconds < 0 ? 'back' : 'forward'} by ${describeDuration(Math.abs(seconds) * SECOND)}`;
  return skips ? `${skips}, and once put ${shift},` : `Put ${shift} once,`;
}

export const fieldText = (field: string): string =>
  field === CATEGORY_FIELD ? 'the kind of message' : field;

export function analysisText({ description, features }: Analysis): string {
  return description ?? features.map(({ name }) => name).join(', ');
}

/** With its unit where the condition is on the feature's own scale. All its digits show. */
function amountOf({ applies_to, value }: Condition, features: Feature[]): string {
  if (!Number.isFinite(value)) return '…';
  if (applies_to === 'time') return formatTime(value * 1000);
  const units = new Set(features.map((feature) => unitOf(feature)));
  const [unit] = units;
  return unit !== undefined && units.size === 1 && !applies_to.endsWith('_ratio')
    ? formatQuantity(value, unit, 10)
    : value.toLocaleString('en', { maximumSignificantDigits: 15 });
}

export function describeRule(rule: RuleDraft, { features }: Analysis): string {
  const scope = rule.scope.map(({ field, filter_type, filter_id, items }) => {
    const verb = filter_type === 'include' ? 'is' : 'is not';
    if (!items) return `${fieldText(field)} ${verb} in the list ${filter_id}`;
    return `${fieldText(field)} ${verb} ${items.length > 1 ? 'one of ' : ''}${firstFew(items.map(formatValue)) || '…'}`;
  });
  const conditions = rule.conditions.map((condition) => {
    const { feature_id, applies_to, operator } = condition;
    const isTime = applies_to === 'time';
    const feature = features.find(({ id }) => id === feature_id);
    const amount = amountOf(condition, feature ? [feature] : features);
    return `${feature ? `for ${feature.name} ` : ''}${MEASURES[applies_to]} ${COMPARISONS[operator][isTime ? 'time' : 'number']} ${amount}`;
  });
  return `${effectText(rule)} when ${[...scope, ...conditions].join(', and ') || '…'}.`;
}
