import { emptyTally, type Tallies, type Tally } from '../../../common/breakdown';

function combined(a: Tally, b: Tally, factor: number): Tally {
  return {
    documents: a.documents + factor * b.documents,
    amount: a.amount + factor * b.amount,
    squares: a.squares + factor * b.squares,
    weight: a.weight + factor * b.weight,
  };
}

export function minus(whole: Tallies, part: Tallies): Tallies {
  return whole.map((tally, period) => combined(tally, part[period], -1));
}

/** Of at least one part. */
export function together(parts: Tallies[]): Tallies {
  return parts.reduce((sum, part) => sum.map((tally, period) => combined(tally, part[period], 1)));
}

/** The sum over some periods. */
export function pooled(tallies: Tallies, periods: number[]): Tally {
  return periods.reduce((sum, period) => combined(sum, tallies[period], 1), emptyTally());
}

export function sum(numbers: number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}

/** Interpolated; NaN of no numbers. */
export function quantile(numbers: number[], level: number): number {
  const sorted = Float64Array.from(numbers).sort();
  const place = (sorted.length - 1) * level;
  const below = sorted[Math.floor(place)];
  return below + (place % 1) * (sorted[Math.ceil(place)] - below);
}

/** The Kullback-Leibler divergence of a share from the share that was expected. */
export function divergence(share: number, expected: number): number {
  const term = (a: number, b: number): number => (a > 0 ? a * Math.log(a / b) : 0);
  return term(share, expected) + term(1 - share, 1 - expected);
}
