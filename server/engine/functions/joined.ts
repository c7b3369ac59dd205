import type { Row } from '../../../common/row';
import { agreed, ExactSum } from './exact_sum';
import type { Tally } from './tally';

type Saved = [rows: number, high: number, low: number];

/** Joins a number that each row gives, or NaN: by adding up, or by taking the mean. */
export class Joined implements Tally<Saved> {
  private rows = 0;
  private readonly total = new ExactSum();

  constructor(
    private readonly read: (row: Row) => number,
    private readonly adds: boolean,
  ) {}

  add(row: Row): void {
    const value = this.read(row);
    if (Number.isNaN(value)) return;
    this.rows++;
    this.total.add(value);
  }

  merge([rows, high, low]: Saved): void {
    this.rows += rows;
    this.total.add(high);
    this.total.low += low;
  }

  save(): Saved {
    return [this.rows, this.total.high, this.total.low];
  }

  values(): number[] {
    return this.rows === 0 ? [] : [agreed(this.total.value / (this.adds ? 1 : this.rows))];
  }
}
