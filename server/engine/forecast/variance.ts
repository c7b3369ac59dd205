import { clamp } from '../arithmetic';
import type { Part } from '../state/fields';

/** An error beyond this many standard deviations is learned as if it were this large. */
export const OUTLIER = 4;
export const SPREAD_MEMORY = 512;

const KNOTS = 7;
const MIDDLE = 4;
/** A knot leans on the overall variance until it has this many errors of its own. */
const KNOT_PRIOR = 12;
/** So many errors in a row within a third of a standard deviation halve it: noise may drop at once. */
const CALM_RUN = 32;

/**
 * The variance of a baseline's errors, which differs between night and day. It is kept at knots along the
 * `position` in the rhythm: log2 of the profile's height over its mean height.
 */
export class Spread {
  /** Each knot's variance, then each knot's count. */
  private readonly knots = new Float64Array(2 * KNOTS);
  private readonly state = { variance: 0, count: 0, calm: 0 };

  get parts(): Part[] {
    return [this.knots, this.state];
  }

  get overall(): number {
    return this.state.variance;
  }

  at(position: number): number {
    const place = placeOf(position);
    const knot = place | 0;
    const below = this.atKnot(knot);
    return place === knot ? below : below + (place - knot) * (this.atKnot(knot + 1) - below);
  }

  /** `square` is the squared error and `predicted` the variance that it was judged by. */
  learn(position: number, square: number, predicted: number, weight: number): void {
    const { knots, state } = this;
    const place = placeOf(position);
    state.count = Math.min(state.count + weight, SPREAD_MEMORY);
    state.variance += (weight / state.count) * (square - state.variance);
    for (let knot = place | 0; knot < place + 1; knot++) {
      const share = weight * (1 - Math.abs(place - knot));
      knots[KNOTS + knot] = Math.min(knots[KNOTS + knot] + share, SPREAD_MEMORY);
      if (share > 0) knots[knot] += (share / knots[KNOTS + knot]) * (square - knots[knot]);
    }
    state.calm = square > 0 && 9 * square < Math.min(predicted, state.variance) ? state.calm + 1 : 0;
    if (state.calm < CALM_RUN) return;
    state.calm = 0;
    state.variance /= 4;
    for (let knot = 0; knot < KNOTS; knot++) knots[knot] /= 4;
  }

  private atKnot(knot: number): number {
    const trust = Math.min(this.knots[KNOTS + knot] / KNOT_PRIOR, 1);
    return trust * this.knots[knot] + (1 - trust) * this.state.variance;
  }
}

function placeOf(position: number): number {
  return clamp(position + MIDDLE, 0, KNOTS - 1);
}
