import type { Row } from '../../../common/row';
import { agreed, ExactSum } from './exact_sum';
import { numberOf, type Tally } from './tally';

export type Statistic = 'min' | 'max' | 'mean' | 'sum' | 'variance';

type Saved = [weight: number, high: number, low: number, min: number, max: number, squares: number];

/** OpenSearch subtracts a squared mean from a mean square, which leaves few digits to agree on. */
const VARIANCE_DIGITS = 7;

/** Statistics of a numeric field. A value on a row of several events is their total for a sum, else their mean. */
export class Moments implements Tally<Saved> {
  private weight = 0;
  private readonly total = new ExactSum();
  private min = Number.MAX_VALUE;
  private max = -Number.MAX_VALUE;
  /** The sum of squared distances from the mean. */
  private squares = 0;

  constructor(
    private readonly field: string,
    private readonly statistics: readonly Statistic[],
  ) {}

  add(row: Row): void {
    const summary = row.summaries?.[this.field];
    if (summary) {
      const { count, sum, min, max, variance = 0 } = summary;
      if (!Number.isNaN(numberOf(sum))) this.take(count, sum, min, max, variance * count);
      return;
    }
    const value = numberOf(row.fields[this.field]);
    if (Number.isNaN(value)) return;
    const weight = this.statistics[0] === 'sum' ? 1 : row.count || 1;
    this.take(weight, value * weight, value, value, 0);
  }

  merge([weight, high, low, min, max, squares]: Saved): void {
    this.take(weight, high, min, max, squares);
    this.total.low += low;
  }

  save(): Saved {
    return [this.weight, this.total.high, this.total.low, this.min, this.max, this.squares];
  }

  values(): number[] {
    return this.weight > 0 ? this.statistics.map((statistic) => this.read(statistic)) : [];
  }

  private take(weight: number, sum: number, min: number, max: number, squares: number): void {
    if (!(weight > 0)) return;
    if (this.statistics[0] === 'variance') {
      // Chan's formula for the variance of two groups together.
      const gap = this.weight > 0 ? sum / weight - this.total.value / this.weight : 0;
      this.squares += squares + gap * gap * ((this.weight * weight) / (this.weight + weight));
    }
    this.weight += weight;
    this.total.add(sum);
    if (min < this.min) this.min = min;
    if (max > this.max) this.max = max;
  }

  private read(statistic: Statistic): number {
    const { min, max, weight } = this;
    if (statistic === 'min' || statistic === 'max') return this[statistic];
    if (statistic === 'variance') return min === max ? 0 : agreed(this.squares / weight, 0, VARIANCE_DIGITS);
    if (min === max && (statistic === 'mean' || weight === 1)) return min;
    const sum = agreed(this.total.value, Math.max(-min, max));
    return statistic === 'sum' ? sum : agreed(sum / weight);
  }
}
