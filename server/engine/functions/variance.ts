import type { Row } from '../../../common/row';
import { agreed } from './exact_sum';
import { numberOf, type Tally } from './tally';

type Saved = [weight: number, origin: number, offset: number, squares: number];

/** Far fewer than the order of rows can touch. */
const DIGITS = 7;

/** The population variance of a numeric field. */
export class Variance implements Tally<Saved> {
  private weight = 0;
  /** The mean is the first value plus an offset, so that a narrow spread around a large value keeps its digits. */
  private origin = 0;
  private offset = 0;
  /** The sum of squared distances from the mean. */
  private squares = 0;

  constructor(private readonly field: string) {}

  add(row: Row): void {
    const summary = row.summaries?.[this.field];
    if (!summary) return this.merge([row.count || 1, numberOf(row.fields[this.field]), 0, 0]);
    const { count, sum, min, max, variance = 0 } = summary;
    this.merge(
      min === max ? [count, numberOf(min), 0, 0] : [count, numberOf(sum / count), 0, variance * count],
    );
  }

  /** By Chan's formula for two groups together. */
  merge([weight, origin, offset, squares]: Saved): void {
    if (!(weight > 0) || Number.isNaN(origin + squares)) return;
    if (this.weight === 0) this.origin = origin;
    const gap = origin - this.origin + (offset - this.offset);
    const share = weight / (this.weight + weight);
    this.squares += squares + gap * gap * this.weight * share;
    this.offset += gap * share;
    this.weight += weight;
  }

  save(): Saved {
    return [this.weight, this.origin, this.offset, this.squares];
  }

  values(): number[] {
    return this.weight > 0 ? [agreed(this.squares / this.weight, 0, DIGITS)] : [];
  }
}
