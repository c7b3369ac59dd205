import type { Row } from '../../../common/row';
import { agreed, ExactSum } from './exact_sum';
import { numberOf, type Tally } from './tally';

export type Statistic = 'min' | 'max' | 'mean' | 'sum';

type Saved = [weight: number, high: number, low: number, min: number, max: number];

/** Statistics of a numeric field. A value on a row of several events is their total for a sum, else their mean. */
export class Moments implements Tally<Saved> {
  private weight = 0;
  private readonly total = new ExactSum();
  private min = Number.MAX_VALUE;
  private max = -Number.MAX_VALUE;

  constructor(
    private readonly field: string,
    private readonly statistics: readonly Statistic[],
  ) {}

  add(row: Row): void {
    const summary = row.summaries?.[this.field];
    if (summary) return this.take(summary.count, numberOf(summary.sum), summary.min, summary.max);
    const value = numberOf(row.fields[this.field]);
    const weight = this.statistics[0] === 'sum' ? 1 : row.count || 1;
    this.take(weight, value * weight, value, value);
  }

  merge([weight, high, low, min, max]: Saved): void {
    this.take(weight, high, min, max);
    this.total.low += low;
  }

  save(): Saved {
    return [this.weight, this.total.high, this.total.low, this.min, this.max];
  }

  values(): number[] {
    return this.weight > 0 ? this.statistics.map((statistic) => this.read(statistic)) : [];
  }

  private take(weight: number, sum: number, min: number, max: number): void {
    if (!(weight > 0) || Number.isNaN(sum)) return;
    this.weight += weight;
    this.total.add(sum);
    if (min < this.min) this.min = min;
    if (max > this.max) this.max = max;
  }

  private read(statistic: Statistic): number {
    const { min, max, weight } = this;
    if (statistic === 'min' || statistic === 'max') return this[statistic];
    if (min === max && (statistic === 'mean' || weight === 1)) return min;
    const sum = agreed(this.total.value, Math.max(-min, max));
    return statistic === 'sum' ? sum : agreed(sum / weight);
  }
}
