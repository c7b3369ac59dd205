import { type Blame, type Interval, MEMORY, type Scorer, type ScorerSettings } from './scorer';

/** A feature is coupled if the others explain this share of its variance. */
const COUPLED = 0.5;
const RIDGE = 1e-4;
const REFIT_EVERY = 32;

/**
 * Features that part ways. Each one's error is regressed on those of the others, and the statistic is what is left.
 * The forest cuts along its axes, so it is slow to see a point that only leaves a diagonal.
 */
export class RegressionScorer implements Scorer {
  readonly state;
  private readonly size: number;

  constructor({ features }: ScorerSettings) {
    const size = (this.size = features.length);
    this.state = {
      count: 0,
      covariance: new Float64Array(size * size),
      /** Row f turns the errors into the residual of feature f. It is 0 for a feature that is not coupled. */
      weights: new Float64Array(size * size),
    };
  }

  measure({ residuals }: Interval, f: number): number {
    const { size, state } = this;
    if (state.weights[f * size + f] === 0) return 0;
    let residual = 0;
    for (let g = 0; g < size; g++) {
      if (Number.isNaN(residuals[g].value)) return 0;
      residual += state.weights[f * size + g] * residuals[g].error;
    }
    // Of two that part ways, the one that has moved against its residual is not to blame.
    return residual * residuals[f].error > 0 ? residual : 0;
  }

  floor({ residuals, peaks }: Interval, f: number): number {
    return Math.max(residuals[f].step, peaks[f] / 8);
  }

  blame(interval: Interval, lead: number): Blame {
    const departures = interval.residuals.map(({ error }, f) =>
      f === lead ? this.measure(interval, f) : error,
    );
    return { age: 0, departures };
  }

  learn({ residuals, peaks }: Interval): void {
    const { size, state } = this;
    let worst = 1;
    for (let f = 0; f < size; f++) {
      if (Number.isNaN(residuals[f].value)) return;
      worst = Math.max(worst, Math.abs(residuals[f].error) / peaks[f]);
    }
    const rate = 1 / Math.min(++state.count, MEMORY);
    // An outlier is learned as if it were at its usual peak.
    const weight = 1 / worst ** 2;
    for (let f = 0; f < size; f++) {
      for (let g = 0; g <= f; g++) {
        const product = weight * residuals[f].error * residuals[g].error;
        state.covariance[f * size + g] += rate * (product - state.covariance[f * size + g]);
      }
    }
    if (state.count % REFIT_EVERY === 0 && state.count > 4 * size) this.refit();
  }

  /** With P the inverse of the correlation matrix, feature f has the residual (P z)_f / P_ff, of variance 1 / P_ff. */
  private refit(): void {
    const { size } = this;
    const { covariance, weights } = this.state;
    const scales = Array.from({ length: size }, (_, f) => Math.sqrt(covariance[f * size + f]));
    for (let f = 0; f < size; f++) {
      for (let g = 0; g < f; g++) {
        weights[f * size + g] = weights[g * size + f] =
          covariance[f * size + g] / (scales[f] * scales[g]) || 0;
      }
      weights[f * size + f] = 1 + RIDGE;
    }
    invert(weights, size);
    for (let f = 0; f < size; f++) {
      const precision = weights[f * size + f];
      const coupled = 1 - 1 / precision > COUPLED;
      for (let g = 0; g < size; g++) {
        weights[f * size + g] *= coupled && scales[g] > 0 ? scales[f] / scales[g] / precision : 0;
      }
    }
  }
}

/** Gauss-Jordan elimination in place. A positive definite matrix needs no pivoting. */
function invert(matrix: Float64Array, size: number): void {
  for (let p = 0; p < size; p++) {
    const pivot = matrix[p * size + p];
    matrix[p * size + p] = 1;
    for (let column = 0; column < size; column++) matrix[p * size + column] /= pivot;
    for (let row = 0; row < size; row++) {
      if (row === p) continue;
      const factor = matrix[row * size + p];
      matrix[row * size + p] = 0;
      for (let column = 0; column < size; column++)
        matrix[row * size + column] -= factor * matrix[p * size + column];
    }
  }
}
