import { shiftsTime, type Condition, type Rule, type ScheduledEvent } from '../../../common/rule';
import type { RuleContext } from '../contract';
import type { Plan } from '../plan';
import type { Permission } from '../models/temporal/verdict';
import { matcherOf } from './filter_list';

/** What a rule is held against: the feature that stands out most, in one series and interval. */
export interface Reading {
  time: number;
  /** Of the split fields. */
  values: readonly string[];
  featureId: string;
  actual: number;
  /** NaN while warming up, which fails every condition on it. */
  typical: number;
}

const positive = (difference: number): number => (difference > 0 ? difference : NaN);

const MEASURES: Record<Condition['applies_to'], (reading: Reading) => number> = {
  actual: ({ actual }) => actual,
  typical: ({ typical }) => typical,
  diff_from_typical: ({ actual, typical }) => Math.abs(actual - typical),
  time: ({ time }) => time / 1000,
  excess: ({ actual, typical }) => positive(actual - typical),
  shortfall: ({ actual, typical }) => positive(typical - actual),
  excess_ratio: ({ actual, typical }) => positive(actual - typical) / Math.abs(actual),
  shortfall_ratio: ({ actual, typical }) => positive(typical - actual) / Math.abs(actual),
};

const OPERATORS: Record<Condition['operator'], (a: number, b: number) => boolean> = {
  gt: (a, b) => a > b,
  gte: (a, b) => a >= b,
  lt: (a, b) => a < b,
  lte: (a, b) => a <= b,
};

function holds(
  { feature_id: id, applies_to: measure, operator, value }: Condition,
  reading: Reading,
): boolean {
  if (id !== undefined && id !== reading.featureId) return false;
  return OPERATORS[operator](MEASURES[measure](reading), value);
}

/** What the calendars say of one interval. */
export interface Occasion extends Permission {
  descriptions: string[];
}

/** Applies rules, with the filter lists and calendar events that they refer to. */
export class Rulebook {
  readonly shiftingEvents: ScheduledEvent[];
  private readonly matchers: Map<string, (value: string) => boolean>;

  constructor(private readonly context: RuleContext = { filters: [], events: [] }) {
    this.matchers = new Map(context.filters.map(({ id, items }) => [id, matcherOf(items)]));
    this.shiftingEvents = context.events.filter((event) => event.force_time_shift);
  }

  /** An event covers every interval that it overlaps. */
  occasion(start: number, end: number): Occasion {
    if (this.context.events.length === 0) return { learn: true, report: true, descriptions: [] };
    const events = this.context.events.filter((event) => event.start_time < end && event.end_time > start);
    return {
      learn: !events.some((event) => event.skip_model_update),
      report: !events.some((event) => event.skip_result),
      descriptions: events.map((event) => event.description),
    };
  }

  /** Whether one of the analysis's rules asks for the action. */
  demands(action: Rule['actions'][number], plan: Plan, reading: Reading): boolean {
    return plan.analysis.rules.some(
      (rule) => rule.actions.includes(action) && this.matches(rule, plan, reading),
    );
  }

  mayShift({ analysis }: Plan): boolean {
    return this.shiftingEvents.length > 0 || analysis.rules.some(shiftsTime);
  }

  matches({ conditions, scope }: Rule, { splits }: Plan, reading: Reading): boolean {
    return (
      conditions.every((condition) => holds(condition, reading)) &&
      scope.every(({ field, filter_id: id, filter_type: type }) => {
        const listed = this.matchers.get(id)?.(reading.values[splits.indexOf(field)]) ?? false;
        return listed === (type === 'include');
      })
    );
  }
}
