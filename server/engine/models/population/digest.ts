export type SavedDigest = [means: number[], weights: number[]];

/** A centroid holds at most this share of the weight between it and the nearer end. */
const COARSENESS = 0.1;

/** A distribution as sorted centroids, which shrink to single values in the tails (Dunning's t-digest). */
export class Digest {
  readonly total: number;
  private readonly means: number[];
  private readonly weights: number[];

  constructor([means, weights]: SavedDigest = [[], []]) {
    [this.means, this.weights] = [means, weights];
    this.total = weights.reduce((sum, weight) => sum + weight, 0);
  }

  get bytes(): number {
    return 100 + 16 * this.means.length;
  }

  /** A new digest with these sorted values too, in which the old ones have `keep` times their weight. */
  with(values: ArrayLike<number>, keep: number): Digest {
    const total = this.total * keep + values.length;
    const [means, weights]: SavedDigest = [[], []];
    let [old, fresh, below, last] = [0, 0, 0, -1];
    while (old < this.means.length || fresh < values.length) {
      const isOld = fresh === values.length || this.means[old] <= values[fresh];
      const mean = isOld ? this.means[old] : values[fresh++];
      const weight = isOld ? this.weights[old++] * keep : 1;
      const joint = last < 0 ? Infinity : weights[last] + weight;
      if (mean === means[last] || joint <= Math.max(1, COARSENESS * Math.min(below, total - below - joint))) {
        means[last] += (mean - means[last]) * (weight / joint || 0);
        weights[last] = joint;
      } else {
        below += weights[last++] ?? 0;
        means.push(mean);
        weights.push(weight);
      }
    }
    return new Digest([means, weights]);
  }

  /** The value that has `weight` beyond it: above it for side 1, below it for side -1. */
  beyond(weight: number, side: number): number {
    let at = side > 0 ? this.means.length - 1 : 0;
    let left = weight - this.weights[at];
    while (left > 0 && at - side >= 0 && at - side < this.means.length) left -= this.weights[(at -= side)];
    return this.means[at];
  }

  save(): SavedDigest {
    return [this.means, this.weights];
  }
}
