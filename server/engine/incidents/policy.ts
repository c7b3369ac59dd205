/** What is worth telling, apart from how unlikely it is. */
import type { Sensitivity } from '../../../common/detector';

export interface PolicyParameters {
  /** A change within this share of the expected value wakes nobody, unless sensitivity is high. */
  leastChange: number;
  /** Noise comes on top of that: this many standard deviations, up to half as much again. */
  margin: number;
  /** A series that moves by less than this share of its level sits on an offset, and any change of it counts. */
  offset: number;
}

export const POLICY: PolicyParameters = { leastChange: 0.04, margin: 4, offset: 0.005 };

export interface Change {
  departure: number;
  expected: number;
  /** The standard deviation of departures. */
  sigma: number;
  /** The first value, and the highest. */
  first: number;
  highest: number;
}

/** Shares run up to one of these. Near it, a change is measured against what is left: 99.5% to 96% is eightfold. */
const WHOLES = [1, 100];

export function matters(
  { departure, expected, sigma, first, highest }: Change,
  sensitivity: Sensitivity,
  { leastChange, margin, offset }: PolicyParameters,
): boolean {
  const level = Math.abs(expected);
  if (sensitivity === 'high' || Math.abs(expected - first) + margin * sigma < offset * level) return true;
  const whole = WHOLES.find(
    (each) => highest <= each + margin * sigma && expected > 0.9 * each && expected + sigma < each,
  );
  const least = leastChange * (whole === undefined ? level : whole - expected);
  return Math.abs(departure) > least + Math.min(margin * sigma, least / 2);
}
