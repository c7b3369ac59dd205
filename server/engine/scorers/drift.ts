import type { Evidence } from '../scores/evidence';
import { type Forecaster, LONG_SPAN, SHORT_SPAN } from '../forecast/forecaster';
import type { Part } from '../state/fields';
import { PeaksOverThreshold } from '../scores/peaks_over_threshold';

const SPANS = [1, SHORT_SPAN, LONG_SPAN];

/** The range that the value and its moving averages have kept to, whatever was expected. It catches slow drifts. */
export class Range {
  private readonly averages = new Float64Array(3);
  private readonly next = new Float64Array(3);
  private readonly tails: PeaksOverThreshold;
  private readonly state = { count: 0, mean: 0 };

  constructor(private readonly horizon: number) {
    this.tails = new PeaksOverThreshold(6, horizon);
  }

  get parts(): Part[] {
    return [this.state, this.averages, ...this.tails.parts];
  }

  weigh(evidence: Evidence, value: number, flat: Forecaster, chosen: Forecaster, quantum: number): void {
    const { mean, count } = this.state;
    const { recovered } = chosen;
    for (let i = 0; i < 3; i++) {
      const span = SPANS[i];
      const average = recovered
        ? value
        : this.averages[i] + (value - this.averages[i]) / Math.min(count + 1, span);
      this.next[i] = average;
      const side = average > mean ? 1 : -1;
      const deviation = chosen.averageError(i);
      // A record that the baseline foresaw is trend.
      if (side * deviation <= 0) continue;
      const score = this.tails.score(
        side > 0 ? 2 * i : 2 * i + 1,
        side * average,
        side * mean,
        flat.averageUnit(i),
        quantum / span,
      );
      evidence.offer(i === 0 ? 'level' : 'average', score, deviation, chosen.averageUnit(i));
    }
  }

  /** `moved`: the level has shifted to `value`. */
  learn(value: number, ongoing: boolean, moved: boolean): void {
    const { state, tails, next } = this;
    state.mean += (value - state.mean) / Math.min(++state.count, this.horizon / 4);
    for (let i = 0; i < 3; i++) {
      this.averages[i] = moved ? next[1] : next[i];
      tails.observe(2 * i, this.averages[i]);
      tails.observe(2 * i + 1, -this.averages[i]);
    }
    tails.advance(ongoing && !moved);
  }
}
