import type { Forecaster } from './forecaster';
import { OUTLIER } from './variance';

/** A rhythm is taken up when it leaves this share of the squared error, and dropped halfway to no gain. */
const TAKE_UP = 0.5;
/** It must also forecast the next value better. A trend alone makes a fine profile, with a cliff at its end. */
const JUMP_BAR = 0.9;
const SHORTEST = 48;

/** Decides whether a rhythm earns its place, by its errors beside those of the best shorter one. */
export class ModelSelection {
  readonly state = { count: 0, own: 0, rival: 0, ownJump: 0, rivalJump: 0, used: 0 };

  /** Errors count for about `memory` intervals. */
  constructor(private readonly memory: number) {}

  get used(): boolean {
    return this.state.used === 1;
  }

  /** Takes in the latest errors of both, and says whether the candidate is to be used. */
  judge(candidate: Forecaster, incumbent: Forecaster): boolean {
    const { state } = this;
    const own = candidate.baseline;
    const rival = incumbent.baseline;
    // An incident or a shift is no reason to drop a rhythm.
    if (this.used && !own.settled) return true;
    const rate = 1 / Math.min(++state.count, Math.max(this.memory, 256));
    const most = OUTLIER * Math.max(own.sigma, rival.sigma);
    state.own += rate * (loss(own.unshiftedError, most) - state.own);
    state.rival += rate * (loss(rival.unshiftedError, most) - state.rival);
    state.ownJump += rate * (loss(candidate.jump, most) - state.ownJump);
    state.rivalJump += rate * (loss(incumbent.jump, most) - state.rivalJump);
    if (this.used) state.used = Number(state.own < ((1 + TAKE_UP) / 2) * state.rival);
    else if (state.count > Math.max(SHORTEST, own.period)) {
      state.used = Number(state.own < TAKE_UP * state.rival && state.ownJump < JUMP_BAR * state.rivalJump);
    }
    return this.used;
  }
}

function loss(error: number, most: number): number {
  return Math.min(error * error, most * most);
}
