import type { Row } from '../../../common/row';
import { keyOf, obtain } from '../entity';
import { agreed } from './exact_sum';
import { numberOf, type Tally } from './tally';

export type Reading = [time: number, value: number];

type Saved = Array<[counter: string, readings: Reading[]]>;

/** The readings of counters. An increase depends on earlier intervals, so there is no value until `Counters` gives it. */
export class Readings implements Tally<Saved> {
  readonly byCounter = new Map<string, Reading[]>();
  /** By counter, once they are known. */
  increases?: Map<string, number>;

  /** The values of `labels` tell one counter from another. */
  constructor(
    private readonly field: string,
    private readonly labels: readonly string[],
  ) {}

  add(row: Row): void {
    const summary = row.summaries?.[this.field];
    const value = numberOf(summary ? (summary.count > 0 ? summary.sum : NaN) : row.fields[this.field]);
    if (Number.isNaN(value)) return;
    const counter = keyOf(this.labels.map((name) => String(row.fields[name] ?? '')));
    obtain(this.byCounter, counter, () => []).push([row.time, value]);
  }

  merge(saved: Saved): void {
    for (const [counter, readings] of saved)
      this.byCounter.set(counter, (this.byCounter.get(counter) ?? []).concat(readings));
  }

  save(): Saved {
    return [...this.byCounter].map(([counter, readings]) => [counter, readings.slice()]);
  }

  values(): number[] {
    if (!this.increases?.size) return [];
    const sorted = Float64Array.from(this.increases.values()).sort();
    return [agreed(sorted.reduce((sum, increase) => sum + increase, 0))];
  }
}
