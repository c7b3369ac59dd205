import type { Row } from '../../../common/row';
import { obtain } from '../entity';
import type { Tally } from '../functions/tally';
import type { Measure, Plan } from '../plan';

/** Some rows of one interval, folded into a tally for each feature. */
export class Subtotal {
  count = 0;
  readonly tallies: Tally[];

  constructor(plan: Plan) {
    this.tallies = plan.tallies.map((make) => make());
  }

  add(row: Row): void {
    this.count += row.count;
    for (const tally of this.tallies) tally.add(row);
  }

  merge([count, ...tallies]: SavedSubtotal): void {
    this.count += count;
    tallies.forEach((saved, i) => this.tallies[i].merge(saved));
  }

  save(): SavedSubtotal {
    return [this.count, ...this.tallies.map((tally) => tally.save())];
  }

  /** NaN if no row had a value. */
  read({ tally, position }: Measure): number {
    return this.tallies[tally].values()[position] ?? NaN;
  }

  /** The size of a ratio's denominator, or the rows behind an average; NaN for any other measure, and for a ratio without a value. */
  weight({ tally, computation }: Measure): number {
    if (computation.averaged) return this.count || NaN;
    return (computation.weighted ? this.tallies[tally].values()[1] : undefined) ?? NaN;
  }
}

type SavedSubtotal = [count: number, ...tallies: unknown[]];
export type SavedCell = [
  values: string[],
  whole: SavedSubtotal,
  parts: Array<Array<[string, SavedSubtotal]>>,
];

/** The rows of one interval that share the values of all split fields. */
export class Cell extends Subtotal {
  /** For each of `plan.parted`, the rows by their value of it; "" holds those without one. */
  readonly parts: Array<Map<string, Subtotal>>;

  constructor(
    private readonly plan: Plan,
    readonly key: string,
    readonly values: string[],
  ) {
    super(plan);
    this.parts = plan.parted.map(() => new Map());
  }

  override add(row: Row): void {
    super.add(row);
    for (let i = 0; i < this.parts.length; i++) {
      this.part(i, String(row.fields[this.plan.parted[i]] ?? '')).add(row);
    }
  }

  mergeAll([, whole, parts]: SavedCell): void {
    this.merge(whole);
    parts.forEach((list, i) => list.forEach(([value, saved]) => this.part(i, value).merge(saved)));
  }

  saveAll(): SavedCell {
    return [
      this.values,
      this.save(),
      this.parts.map((parts) => [...parts].map(([value, part]) => [value, part.save()])),
    ];
  }

  private part(influencer: number, value: string): Subtotal {
    return obtain(this.parts[influencer], value, () => new Subtotal(this.plan));
  }
}
