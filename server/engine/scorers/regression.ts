import type { FeatureModel } from '../models/temporal/feature_model';
import { doubtFactor } from '../scores/noise';
import { OUTLIER, SPREAD_MEMORY } from '../forecast/variance';
import type { Part } from '../state/fields';
import { PeaksOverThreshold } from '../scores/peaks_over_threshold';

/** A feature is coupled if the others explain this share of its variance. */
const COUPLED = 0.3;
const RIDGE = 1e-4;
const REFIT_EVERY = 16;
const FIRST_FIT = 48;
const COUPLING_COST = 0.7;

/**
 * Features that move together. Each is regressed on the others, and the residual is weighed against its own past.
 * The forest cuts along its axes, so it is slow to see a point that only leaves a diagonal.
 */
export class RegressionResidual {
  /** The results of `look`: the evidence, the feature that it is against, and how far above its due each is. */
  score = 0;
  lead = 0;
  readonly residuals: Float64Array;
  private complete = false;
  private worst = 0;
  private readonly deviations: Float64Array;
  private readonly means: Float64Array;
  private readonly covariance: Float64Array;
  /** Row f turns the deviations into the residual of feature f. */
  private readonly weights: Float64Array;
  /** Each residual's standard deviation, and the share of the feature's variance that the others explain. */
  private readonly sigmas: Float64Array;
  private readonly explained: Float64Array;
  private readonly tails: PeaksOverThreshold;
  private readonly state = { count: 0 };

  constructor(
    private readonly features: readonly FeatureModel[],
    horizon: number,
  ) {
    const { length } = features;
    this.residuals = new Float64Array(length);
    this.deviations = new Float64Array(length);
    this.means = new Float64Array(length);
    this.sigmas = new Float64Array(length);
    this.explained = new Float64Array(length);
    this.covariance = new Float64Array(length * length);
    this.weights = new Float64Array(length * length);
    this.tails = new PeaksOverThreshold(length, horizon);
  }

  get parts(): Part[] {
    return [
      this.state,
      this.means,
      this.covariance,
      this.weights,
      this.sigmas,
      this.explained,
      ...this.tails.parts,
    ];
  }

  /** After the features have looked at the interval. */
  look(): void {
    const { features, deviations, residuals, weights, sigmas } = this;
    const { length } = features;
    this.score = this.worst = 0;
    this.complete = features.every((feature) => feature.ready);
    if (!this.complete) return;
    for (let f = 0; f < length; f++) deviations[f] = features[f].value - this.means[f];
    let jump = -1;
    for (let f = 0; f < length; f++) {
      let residual = 0;
      for (let g = 0; g < length; g++) residual += weights[f * length + g] * deviations[g];
      residuals[f] = residual;
      if (sigmas[f] === 0) continue;
      const size = Math.abs(residual);
      this.worst = Math.max(this.worst, size / sigmas[f]);
      if (this.explained[f] < COUPLED) continue;
      const found =
        (this.tails.score(f, size, 0, sigmas[f], 0) - COUPLING_COST) * doubtFactor(size / sigmas[f]);
      const score = features[f].evidence.admit(found, residual, sigmas[f]);
      // Two that part ways have equal residuals: the one that moved more is blamed.
      const moved = score * (1 + Math.abs(features[f].jump));
      if (moved > jump) [jump, this.lead] = [moved, f];
      this.score = Math.max(this.score, score);
    }
  }

  learn(): void {
    if (!this.complete) return;
    const { deviations, covariance, state, tails } = this;
    const { length } = deviations;
    const rate = Math.min(1, (OUTLIER / this.worst) ** 2) / Math.min(++state.count, SPREAD_MEMORY);
    for (let f = 0; f < length; f++) {
      this.means[f] += rate * deviations[f];
      for (let g = 0; g < length; g++) {
        covariance[f * length + g] =
          (1 - rate) * (covariance[f * length + g] + rate * deviations[f] * deviations[g]);
      }
      if (this.sigmas[f] > 0) tails.observe(f, Math.abs(this.residuals[f]));
    }
    tails.advance(this.worst > OUTLIER);
    if (state.count >= FIRST_FIT && state.count % REFIT_EVERY === 0) this.refit();
  }

  /** With P the inverse of the correlation matrix, feature f has the residual (P z)_f / P_ff, of variance 1 / P_ff. */
  private refit(): void {
    const { covariance, weights, sigmas } = this;
    const { length } = sigmas;
    const scales = sigmas.map((_, f) => Math.sqrt(covariance[f * length + f]));
    for (let f = 0; f < length; f++) {
      for (let g = 0; g < length; g++) {
        weights[f * length + g] =
          f === g ? 1 + RIDGE : covariance[f * length + g] / (scales[f] * scales[g]) || 0;
      }
    }
    invert(weights, length);
    for (let f = 0; f < length; f++) {
      const precision = weights[f * length + f];
      sigmas[f] = scales[f] / Math.sqrt(precision);
      this.explained[f] = 1 - 1 / precision;
      for (let g = 0; g < length; g++) {
        weights[f * length + g] *= scales[g] > 0 ? scales[f] / scales[g] / precision : 0;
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
