import { clamp } from '../../arithmetic';

/** In standard deviations. */
const OUTLIER = 4;

/** The first values of a series wait until there are this many, enough to tell an outlier among them. */
export function openingOf(warmUp: number): number {
  return clamp(warmUp >> 1, 3, 9);
}

/**
 * The first values with lone outliers clipped: a first interval that is half empty would otherwise blunt the model
 * for days. Two far values in a row, or a last one, may be an edge of the daily season and stay.
 */
export function tamed(values: number[]): number[] {
  const ranked = (list: number[], share: number): number =>
    [...list].sort((a, b) => a - b)[Math.floor(list.length * share)];
  const median = ranked(values, 0.5);
  const distances = values.map((value) => Math.abs(value - median));
  // Three in four normal values are within about one standard deviation.
  const sigma = ranked(distances, 0.75);
  const far = (i: number): boolean => distances[i] > OUTLIER * sigma;
  const lone = (i: number): boolean => far(i) && !far(i - 1) && !far(i + 1) && i < values.length - 1;
  return values.map((value, i) => (lone(i) ? clamp(value, median - sigma, median + sigma) : value));
}
