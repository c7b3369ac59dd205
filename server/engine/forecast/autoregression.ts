import { clamp } from '../arithmetic';

/** The latest error of the baseline, and a short and a long moving average of its errors. */
export interface Errors {
  last: number;
  short: number;
  long: number;
}

/** The weights are fitted from this many errors on. */
const FIRST_FIT = 16;
const RIDGE = 0.002;

/** Foresees the baseline's next error from its latest ones, at three time scales (Corsi's HAR model, 2009). */
export class Autoregression {
  readonly state = {
    last: 0,
    short: 0,
    long: 0,
    count: 0,
    /** Of last - long, short - long and long. */
    weights: new Float64Array(3),
    /** Running means of the products of those three with each other, and then with the next error. */
    products: new Float64Array(9),
  };

  constructor(
    private readonly spans: readonly [short: number, long: number],
    private readonly memory: number,
  ) {}

  next({ last, short, long }: Errors = this.state): number {
    const { weights } = this.state;
    return weights[0] * (last - long) + weights[1] * (short - long) + weights[2] * long;
  }

  /** Moves `errors` on by one. */
  follow(error: number, errors: Errors = this.state): void {
    errors.last = error;
    errors.short += (error - errors.short) / this.spans[0];
    errors.long += (error - errors.long) / this.spans[1];
  }

  /** Least squares, by one Gauss-Seidel sweep a step. Call it before `follow`. */
  fit(error: number): void {
    const { state } = this;
    const { weights: w, products: p, long: c } = state;
    const a = state.last - c;
    const b = state.short - c;
    const rate = 1 / Math.min(++state.count, this.memory);
    p[0] += rate * (a * a - p[0]);
    p[1] += rate * (b * b - p[1]);
    p[2] += rate * (c * c - p[2]);
    p[3] += rate * (a * b - p[3]);
    p[4] += rate * (a * c - p[4]);
    p[5] += rate * (b * c - p[5]);
    p[6] += rate * (a * error - p[6]);
    p[7] += rate * (b * error - p[7]);
    p[8] += rate * (c * error - p[8]);
    if (state.count < FIRST_FIT || p[0] === 0) return;
    const ridge = RIDGE * p[0];
    w[0] = clamp((p[6] - p[3] * w[1] - p[4] * w[2]) / (p[0] + ridge), -1, 2);
    w[1] = clamp((p[7] - p[3] * w[0] - p[5] * w[2]) / (p[1] + ridge), -1, 2);
    w[2] = clamp((p[8] - p[4] * w[0] - p[5] * w[1]) / (p[2] + ridge), 0, 1);
  }

  /** Starts as if `count` errors of deviation `sigma` had each kept this share of the one before. */
  assume(persistence: number, sigma: number, count: number): void {
    const { weights, products } = this.state;
    weights.set([persistence, 0, persistence]);
    // The long average of independent errors has the variance 1 / (2 x span).
    const [a, b, c] = [1, 1 / this.spans[0], 1 / this.spans[1]].map((share) => (share * sigma * sigma) / 2);
    products.set([a, b, c, 0, 0, 0, persistence * a, 0, persistence * c]);
    this.state.count = Math.min(count, this.memory / 4);
  }

  /** The baseline has moved by `-by`. */
  offset(by: number): void {
    this.state.last += by;
    this.state.short += by;
    this.state.long += by;
  }

  /** The latest errors say nothing about the next: all of them count as `error`. */
  restart(error: number): void {
    this.state.last = this.state.short = this.state.long = error;
  }
}
