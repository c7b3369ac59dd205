import { clamp } from '../arithmetic';

/** A run that has not come to rest after this many times the patience is taken for a new level all the same. */
const LONGEST_RUN = 4;
/** A run is at rest if it varies by less than this share of its distance from where it began. */
const AT_REST = 1 / 3;
/** In intervals. */
const RECENT = 4;
/** A gain beyond this has changed the season. */
const SCALED = 0.2;

/**
 * Tells a lasting change of level from a passing run of outliers. A change is provisional for a while: it is kept
 * apart from the level, as `shift + gain x (season - anchor)`, and is dropped if the series returns. Whether it adds
 * to the season or multiplies it is left to the gain, which recursive least squares finds out.
 */
export class Changepoint {
  readonly state = {
    /** The length of the run of outliers, their recent mean, their mean distance from that, and the season's mean. */
    run: 0,
    recent: 0,
    scatter: 0,
    season: 0,
    /** The provisional change, the standard deviation of its gain, and the intervals until it is final. */
    shift: 0,
    gain: 0,
    anchor: 0,
    doubt: 0,
    left: 0,
    /** The recent mean distance of values from the baseline with the change, and without. */
    near: 0,
    far: 0,
  };

  /** Both in intervals: how long a run must last, and how long a change is provisional. */
  constructor(
    private readonly patience: number,
    private readonly memory: number,
  ) {}

  /** What the provisional change adds where the seasons add `season`. */
  changeAt(season: number): number {
    const { shift, gain, anchor } = this.state;
    return shift + gain * (season - anchor);
  }

  /** The standard deviation of that. */
  doubtAt(season: number): number {
    return this.state.doubt * Math.abs(season - this.state.anchor);
  }

  /** Takes in an error, which is an outlier beyond `reach`. True if the run is a new level. */
  follow(error: number, reach: number, season: number): boolean {
    const { state } = this;
    if (Math.abs(error) <= (state.run > 0 ? reach / 2 : reach)) {
      state.run = 0;
      return false;
    }
    if (state.run++ === 0) [state.recent, state.scatter, state.season] = [error, 0, season];
    state.scatter += (Math.abs(error - state.recent) - state.scatter) / RECENT;
    state.recent += (error - state.recent) / RECENT;
    state.season += (season - state.season) / RECENT;
    const atRest = state.scatter < AT_REST * Math.abs(state.recent);
    return state.run >= (atRest ? 1 : LONGEST_RUN) * this.patience;
  }

  /** Takes in the error of the baseline. True if the latest values are far nearer to the level before the change. */
  hasReturned(error: number, season: number): boolean {
    const { state } = this;
    if (state.left === 0) return false;
    state.near += (Math.abs(error) - state.near) / RECENT;
    state.far += (Math.abs(error + this.changeAt(season)) - state.far) / RECENT;
    return state.far < AT_REST * state.near;
  }

  /** Makes the run a provisional change, of `by` more than the one in force. `level` is the series' own. */
  accept(by: number, level: number): void {
    const { state } = this;
    state.shift = this.changeAt(state.season) + by;
    state.anchor = state.season;
    // The gain is 0 if the change adds, and its share of the value if it multiplies.
    state.doubt = Math.min(Math.abs(state.shift / (level + state.season)), 2) || 0;
    [state.near, state.far] = [0, Math.abs(state.shift)];
    state.left = this.memory;
    state.run = 0;
  }

  /** Returns the part of the error that is left for the level. `sigma` is the standard deviation of errors. */
  learn(error: number, season: number, sigma: number): number {
    const { state } = this;
    const share = 1 / (1 + (sigma / this.doubtAt(season)) ** 2) || 0;
    if (share === 0) return error;
    state.gain = clamp(state.gain + (share * error) / (season - state.anchor), -1, 4);
    state.doubt *= Math.sqrt(1 - share);
    return (1 - share) * error;
  }

  /** Whether a change has scaled the season for this many intervals. */
  hasScaled(intervals: number): boolean {
    return Math.abs(this.state.gain) > SCALED && this.memory - this.state.left + this.patience > intervals;
  }

  /** The season has been taken anew. The old one was `ratio` times the new, which may have the gain in it by now. */
  rescale(ratio: number): void {
    const { state } = this;
    if (state.gain === 0) return;
    state.shift = this.changeAt(0);
    state.anchor = 0;
    state.gain = clamp((1 + state.gain) * ratio - 1, -1, 4);
  }

  /** Counts an interval. True if the provisional change is now to be made final. */
  isDue(): boolean {
    return this.state.left > 0 && --this.state.left === 0;
  }

  clear(): void {
    Object.assign(this.state, { run: 0, shift: 0, gain: 0, doubt: 0, left: 0 });
  }
}
