import type { Row } from '../../../common/row';
import { agreed } from './exact_sum';
import { numberOf, type Tally } from './tally';

type Saved = [numerator: unknown, denominator: unknown];

/** One total divided by another. Its values are the quotient and the size of the denominator. */
export class Quotient implements Tally<Saved> {
  constructor(
    private readonly numerator: Tally,
    private readonly denominator: Tally,
  ) {}

  add(row: Row): void {
    this.numerator.add(row);
    this.denominator.add(row);
  }

  merge([numerator, denominator]: Saved): void {
    this.numerator.merge(numerator);
    this.denominator.merge(denominator);
  }

  save(): Saved {
    return [this.numerator.save(), this.denominator.save()];
  }

  values(): number[] {
    const [[above = 0], [below = 0]] = [this.numerator.values(), this.denominator.values()];
    const quotient = numberOf(above / below);
    return Number.isNaN(quotient) ? [] : [agreed(quotient), Math.abs(below)];
  }
}
