/** Ridge regression whose rows come one at a time. */
export class LeastSquares {
  /** The lower triangle of X'X, and X'y. */
  private readonly products: Float64Array;
  private readonly targets: Float64Array;
  private readonly factor: Float64Array;

  constructor(private readonly size: number) {
    this.products = new Float64Array(size * size);
    this.factor = new Float64Array(size * size);
    this.targets = new Float64Array(size);
  }

  add(row: Float64Array, target: number, weight: number): void {
    const { size, products, targets } = this;
    for (let i = 0; i < size; i++) {
      const weighted = weight * row[i];
      targets[i] += weighted * target;
      for (let j = 0, at = i * size; j <= i; j++) products[at++] += weighted * row[j];
    }
  }

  /** Writes the coefficients, by Cholesky's method. `ridge` is added to the diagonal. */
  solve(ridge: number, into: Float64Array): void {
    const { size, products, targets, factor } = this;
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++) {
        let sum = products[i * size + j];
        if (i === j) sum += ridge + 1e-10 * sum;
        for (let k = 0; k < j; k++) sum -= factor[i * size + k] * factor[j * size + k];
        // A column that adds nothing gets the coefficient 0.
        factor[i * size + j] = j < i ? sum / factor[j * size + j] : sum > 0 ? Math.sqrt(sum) : Infinity;
      }
      let sum = targets[i];
      for (let k = 0; k < i; k++) sum -= factor[i * size + k] * into[k];
      into[i] = sum / factor[i * size + i];
    }
    for (let i = size - 1; i >= 0; i--) {
      for (let k = i + 1; k < size; k++) into[i] -= factor[k * size + i] * into[k];
      into[i] /= factor[i * size + i];
    }
  }
}
