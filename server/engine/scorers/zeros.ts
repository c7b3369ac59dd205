import { type Interval, MEMORY, type Residual, type Scorer, type ScorerSettings } from './scorer';

/**
 * A run of zeros. For events that arrive at random, with mean m and deviation s, an empty interval has a chance of
 * at most exp(-m² / s²): far less than its distance from the mean suggests. Where events come in bursts, the chance
 * is no less than the share of zeros so far. The statistic is the root of -ln of the run's chance.
 */
export class ZerosScorer implements Scorer {
  readonly state;

  constructor(
    { features }: ScorerSettings,
    private readonly parameters: { floor: number },
  ) {
    const each = (): Float64Array => new Float64Array(features.length);
    this.state = { surprises: each(), shares: each(), counts: each() };
  }

  measure({ residuals }: Interval, f: number): number {
    return residuals[f].value === 0 ? -Math.sqrt(this.surpriseWith(residuals[f], f)) : 0;
  }

  floor(): number {
    return this.parameters.floor;
  }

  learn({ residuals }: Interval): void {
    const { surprises, shares, counts } = this.state;
    const suspicious = this.parameters.floor ** 2;
    for (let f = 0; f < residuals.length; f++) {
      const { value } = residuals[f];
      if (Number.isNaN(value)) continue;
      const surprise = this.surpriseWith(residuals[f], f);
      // A run that has become suspicious is no precedent for itself. It counts as one zero, once it is over.
      if (surprise <= suspicious)
        shares[f] +=
          (Number(surprises[f] > suspicious || value === 0) - shares[f]) / Math.min(++counts[f], MEMORY);
      surprises[f] = surprise;
    }
  }

  private surpriseWith(
    { value, error, offset, misfit, sigma, step, counts, positive }: Residual,
    f: number,
  ): number {
    if (value !== 0 || !positive) return 0;
    const { surprises, shares } = this.state;
    const missing = Math.max(Math.min(-error, -offset) - misfit, 0);
    const variance = Math.max(sigma * sigma, counts ? missing : step * step);
    return (
      surprises[f] + Math.min((missing * missing) / variance || 0, -Math.log(shares[f] + Number.MIN_VALUE))
    );
  }
}
