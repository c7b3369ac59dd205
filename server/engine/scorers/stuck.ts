import { type Interval, MEMORY, type Scorer, type ScorerSettings } from './scorer';

/**
 * A value that repeats, in a series that seldom does. With r the usual share of repeats, n in a row have a chance
 * of r^n; the statistic is the root of -ln of that.
 */
export class StuckScorer implements Scorer {
  readonly state;

  constructor(
    { features }: ScorerSettings,
    private readonly parameters: { floor: number },
  ) {
    this.state = {
      last: new Float64Array(features.length).fill(NaN),
      runs: new Float64Array(features.length),
      /** Of the values before the current run. */
      repeats: new Float64Array(features.length),
      counts: new Float64Array(features.length),
    };
  }

  measure({ residuals }: Interval, f: number): number {
    const { last, runs, repeats, counts } = this.state;
    const { value } = residuals[f];
    // Zeros have a scorer of their own.
    if (value !== last[f] || value === 0) return 0;
    // A series that has been stuck for most of its life is constant.
    if (runs[f] > counts[f] && counts[f] < MEMORY) return 0;
    const surprise = (runs[f] + 1) * Math.log((counts[f] + 2) / (repeats[f] + 1));
    return Math.sqrt(surprise);
  }

  floor(): number {
    return this.parameters.floor;
  }

  learn({ residuals }: Interval): void {
    const { last, runs, repeats, counts } = this.state;
    for (let f = 0; f < residuals.length; f++) {
      const { value } = residuals[f];
      if (value === last[f]) runs[f]++;
      if (value === last[f] || Number.isNaN(value)) continue;
      const count = counts[f] + runs[f] + 1;
      const kept = Math.min(1, MEMORY / count);
      repeats[f] = kept * (repeats[f] + runs[f]);
      counts[f] = kept * count;
      last[f] = value;
      runs[f] = 0;
    }
  }
}
