import { clip } from '../arithmetic';
import { OUTLIER } from './variance';

/** Foresees a baseline's next error from its last one and the mean of its recent ones, all in standard deviations. */
export class Autoregression {
  /** The two regressors, and the running means of their products with each other and with the next error. */
  readonly state = {
    last: 0,
    recent: 0,
    lastSquare: 0,
    lastRecent: 0,
    recentSquare: 0,
    lastNext: 0,
    recentNext: 0,
  };

  /** The correlation of an error with the next. */
  get persistence(): number {
    return this.state.lastNext / (this.state.lastSquare + 1e-9);
  }

  /** The part of the error `z` that was to be expected. */
  foresee(z: number): number {
    const { last, recent, lastRecent, lastNext, recentNext } = this.state;
    // Least squares, with a ridge of 1%.
    const lastSquare = 1.01 * this.state.lastSquare + 1e-6;
    const recentSquare = 1.01 * this.state.recentSquare + 1e-6;
    const onLast = lastNext * recentSquare - recentNext * lastRecent;
    const onRecent = recentNext * lastSquare - lastNext * lastRecent;
    const foreseen =
      (onLast * last + onRecent * recent) / (lastSquare * recentSquare - lastRecent * lastRecent);
    // After an outlier, anything between it and the baseline is to be expected.
    if (Math.abs(last) < OUTLIER || foreseen * (foreseen - z) <= 0) return foreseen;
    return z * foreseen > 0 ? z : 0;
  }

  learn(z: number, rate: number): void {
    const { state } = this;
    const { last, recent } = state;
    const next = clip(z, OUTLIER);
    state.lastSquare += rate * (last * last - state.lastSquare);
    state.lastRecent += rate * (last * recent - state.lastRecent);
    state.recentSquare += rate * (recent * recent - state.recentSquare);
    state.lastNext += rate * (last * next - state.lastNext);
    state.recentNext += rate * (recent * next - state.recentNext);
    state.last = next;
    state.recent += (next - recent) / 8;
  }

  /** The errors so far say nothing about the next. */
  forget(): void {
    this.state.last = this.state.recent = 0;
  }
}
