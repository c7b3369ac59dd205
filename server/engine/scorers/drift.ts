import { clip } from '../arithmetic';
import { blameBaseline, type Interval, type Scorer, type ScorerSettings } from './scorer';

/** A moving average of the distance from the baseline: small changes that last, and slow leaks. */
export class DriftScorer implements Scorer {
  readonly state;

  /** `span` is in intervals. One value moves the average as if it were at most `reach` usual peaks from it. */
  constructor(
    { features }: ScorerSettings,
    private readonly parameters: { span: number; reach: number },
  ) {
    this.state = { averages: new Float64Array(features.length) };
  }

  measure(interval: Interval, f: number): number {
    const average = this.averageWith(interval, f);
    // Once the value is back, what is left in the average is no news.
    return interval.residuals[f].offset / average > 0.5 ? average : 0;
  }

  /** Averaging shrinks noise by the root of its length at best. */
  floor({ peaks, residuals }: Interval, f: number): number {
    return Math.max(peaks[f] / Math.sqrt(this.parameters.span), residuals[f].misfit);
  }

  blame = blameBaseline;

  learn(interval: Interval): void {
    for (let f = 0; f < interval.residuals.length; f++)
      this.state.averages[f] = this.averageWith(interval, f);
  }

  restart(f: number): void {
    this.state.averages[f] = 0;
  }

  private averageWith({ residuals, peaks }: Interval, f: number): number {
    const average = this.state.averages[f];
    const { span, reach } = this.parameters;
    return (
      average + clip(residuals[f].offset - average, Math.max(reach * peaks[f], Math.abs(average))) / span
    );
  }
}
