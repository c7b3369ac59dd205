import { clamp } from '../../arithmetic';

/** The share of values expected beyond each bound, and how fast a bound moves toward that. */
const BEYOND = 0.005;
const STEP = 0.04;
const NORMAL = 2.6;

/** The bounds that hold 99% of the forecast errors, in standard deviations. They start where normal noise has them. */
export class Bounds {
  readonly state = { above: NORMAL, below: NORMAL };

  /** A bound settles where its misses and their absence balance: at its quantile. */
  learn(error: number): void {
    const { state } = this;
    state.above = clamp(state.above * (1 + STEP * (Number(error > state.above) - BEYOND)), 0.1, 20);
    state.below = clamp(state.below * (1 + STEP * (Number(-error > state.below) - BEYOND)), 0.1, 20);
  }
}

/** How much wider bounds must be that rest on only `count` values: about Student's t over the normal quantile. */
export function widening(count: number): number {
  return 1 + 6 / Math.max(count - 2, 1);
}
