import type { Part } from '../state/fields';
import { PeaksOverThreshold } from '../scores/peaks_over_threshold';

/** The mean and variance behind a silence's chance are only estimates. */
const ESTIMATE_COST = 0.4;

/**
 * Weighs a run of zeros. For events that arrive at random, with mean m and deviation s, an empty interval has a
 * chance of at most exp(-m² / s²): far less than its distance from the mean suggests. Earlier silences still
 * count as precedents, since events may come in bursts.
 */
export class Silence {
  private surprise = 0;
  private readonly tails: PeaksOverThreshold;
  private readonly state = { surprise: 0 };

  constructor(horizon: number) {
    this.tails = new PeaksOverThreshold(1, horizon);
  }

  get parts(): Part[] {
    return [this.state, ...this.tails.parts];
  }

  get continues(): boolean {
    return this.state.surprise > 0;
  }

  score(silent: boolean, expected: number, sigma: number): number {
    this.surprise = silent && expected > 0 ? this.state.surprise + Math.min((expected / sigma) ** 2, 1e6) : 0;
    if (this.surprise === 0) return 0;
    return Math.min(this.surprise / Math.LN10 - ESTIMATE_COST, this.tails.score(0, this.surprise, 0, 1, 0));
  }

  learn(moved: boolean): void {
    this.state.surprise = moved ? 0 : this.surprise;
    this.tails.observe(0, this.surprise);
    this.tails.advance(this.continues);
  }
}
