import { clamp, clip } from '../arithmetic';

/** Of normal noise: the standard deviation over the mean absolute value. */
export const SIGMA = Math.sqrt(Math.PI / 2);
/** The size of errors is taken from this many before any is called an outlier. */
const FIRST_ERRORS = 8;

/** The mean absolute value of some errors, with outliers clipped. */
export class Scale {
  readonly state = { mean: 0, count: 0 };

  constructor(
    private readonly outlier: number,
    private readonly memory: number,
  ) {}

  /** The size beyond which an error is an outlier. `step` is the least amount by which values differ. */
  reach(step: number): number {
    const { mean, count } = this.state;
    return count < FIRST_ERRORS ? Infinity : Math.max(this.outlier * mean, 2 * step);
  }

  /** Starts as if `count` errors had had this mean size. */
  assume(mean: number, count: number): void {
    Object.assign(this.state, { mean, count: Math.min(count, this.memory) });
  }

  /** Returns the error as it was learned. */
  learn(error: number, step: number, weight: number): number {
    const { state } = this;
    const clipped = clip(error, this.reach(step));
    state.count = Math.min(state.count + weight, this.memory);
    state.mean += (weight / state.count) * (Math.abs(clipped) - state.mean);
    return clipped;
  }
}

const BANDS = 8;
/** A band starts out as if it had had this many errors of the usual size. */
const PRIOR_ERRORS = 16;
const QUIETEST = 0.1;

/** How the size of errors differs between night and day: by bands of a season's `height`, from 0 to 1. */
export class SeasonalScale {
  readonly state = {
    factors: new Float32Array(BANDS).fill(1),
    counts: new Float32Array(BANDS).fill(PRIOR_ERRORS),
    mean: 1,
  };

  constructor(private readonly memory: number) {}

  at(height: number): number {
    const { factors, mean } = this.state;
    return Number.isNaN(height) ? 1 : Math.max(factors[bandOf(height)] / mean, QUIETEST);
  }

  /** `size` is that of an error, as a multiple of the usual. */
  learn(height: number, size: number): void {
    if (Number.isNaN(height + size)) return;
    const { state, memory } = this;
    const band = bandOf(height);
    state.counts[band] = Math.min(state.counts[band] + 1, memory);
    state.factors[band] += (size - state.factors[band]) / state.counts[band];
    state.mean += (state.factors[band] + 1e-9 - state.mean) / (BANDS * memory);
  }
}

function bandOf(height: number): number {
  return clamp(Math.floor(BANDS * height), 0, BANDS - 1);
}
