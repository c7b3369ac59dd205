import { LAST_TIME, SECOND } from '../../../common/duration';
import type { ModelStep } from '../models/model';
import { hashString } from '../random';
import type { Reading } from './rulebook';

/** Which rules and events have moved one model's clock, so that each does it once. */
export class TimeShifts {
  /** The end of the last interval that the model saw. */
  private seen: number;
  private readonly applied: number[];

  constructor(saved: Iterable<number> = [LAST_TIME]) {
    [this.seen, ...this.applied] = saved;
  }

  /**
   * The milliseconds by which the clock moves before this step. An event that fell between two steps of a sparse
   * series counts at the second. An interim step notes nothing. `read` is called only for a condition on values.
   */
  take({ turn, subject }: ModelStep, read: () => Reading): number {
    const { rulebook, plan, time, interim } = turn;
    const [start, end] = [Math.min(this.seen, time), time + plan.config.interval_ms];
    if (!interim) this.seen = end;
    if (!rulebook.mayShift(plan)) return 0;
    const due = new Map<number, number>();
    const offer = (terms: unknown[], seconds: number, holds: () => boolean): void => {
      const key = hashString(JSON.stringify([seconds, ...terms]), 0) >>> 0;
      if (!this.applied.includes(key) && holds()) due.set(key, seconds * SECOND);
    };
    for (const { start_time, end_time, force_time_shift = 0 } of rulebook.shiftingEvents)
      if (start_time < end && end_time > start) offer([start_time], force_time_shift, () => true);
    const unread = { time, values: subject.values, featureId: '', actual: NaN, typical: NaN };
    for (const rule of plan.analysis.rules) {
      const { scope, conditions, time_shift_amount: seconds } = rule;
      if (seconds === undefined) continue;
      const byTime = conditions.every(({ applies_to, feature_id }) => applies_to === 'time' && !feature_id);
      const terms = [
        scope.map(({ field, filter_id, filter_type }) => [field, filter_id, filter_type]),
        conditions.map(({ feature_id, applies_to, operator, value }) => [
          feature_id,
          applies_to,
          operator,
          value,
        ]),
      ];
      offer(terms, seconds, () => rulebook.matches(rule, plan, byTime ? unread : read()));
    }
    if (!interim) this.applied.push(...due.keys());
    return [...due.values()].reduce((sum, ms) => sum + ms, 0);
  }

  save(): number[] {
    return [this.seen, ...this.applied];
  }
}
