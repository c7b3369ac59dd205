import type { Interval, Scorer } from './scorer';

/** In standard deviations. */
const LEAST_PEAK = 3.2;

/** One of an interval's errors, as it is: spikes, dips and the start of a shift. */
export class ResidualScorer implements Scorer {
  readonly state = {};

  constructor(private readonly which: 'jump' | 'error') {}

  measure({ residuals }: Interval, f: number): number {
    return this.which === 'jump' ? residuals[f].jump : residuals[f].error;
  }

  floor({ residuals }: Interval, f: number): number {
    // A tail takes several blocks to follow noise that has grown.
    return Math.max(
      residuals[f].step,
      this.which === 'error' ? LEAST_PEAK * residuals[f].sigma : LEAST_PEAK * residuals[f].spread,
    );
  }

  learn(): void {}
}
