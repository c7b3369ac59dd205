import type { Feature } from '../../../common/analysis';
import type { Row } from '../../../common/row';
import { numberOf, type Tally } from './tally';

type Saved = Array<[value: number, weight: number]>;

/** The exact median, from each distinct value's count. */
export class Median implements Tally<Saved> {
  private readonly weights = new Map<number, number>();

  constructor(private readonly feature: Feature) {}

  add(row: Row): void {
    const { id, field = '' } = this.feature;
    const summary = row.summaries?.[field];
    const own = numberOf(row.aggregations?.[id] ?? row.fields[field]);
    // A document with several values counts as their mean.
    const value = Number.isNaN(own) && summary ? numberOf(summary.sum / summary.count) : own;
    if (!Number.isNaN(value)) this.take(value, row.count || 1);
  }

  merge(saved: Saved): void {
    for (const [value, weight] of saved) this.take(value, weight);
  }

  save(): Saved {
    return [...this.weights];
  }

  values(): number[] {
    const sorted = Float64Array.from(this.weights.keys()).sort();
    const weights = sorted.map((value) => this.weights.get(value) ?? 0);
    let left = weights.reduce((a, b) => a + b, 0) / 2;
    for (let i = 0; i < sorted.length; i++) {
      left -= weights[i];
      if (left <= 0) return [left < 0 ? sorted[i] : (sorted[i] + sorted[i + 1]) / 2];
    }
    return [];
  }

  private take(value: number, weight: number): void {
    this.weights.set(value, (this.weights.get(value) ?? 0) + weight);
  }
}
