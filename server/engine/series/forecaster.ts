import { clip } from './arithmetic';
import { type Baseline, SETTLING } from './baseline';
import type { Evidence } from './evidence';
import { OUTLIER, SPREAD_MEMORY } from './spread';
import type { Part } from './state';
import { Tails } from './tails';
import type { Season } from './verdict';

/** The spans, in intervals, of the two moving averages. */
export const SHORT_SPAN = 6;
export const LONG_SPAN = 32;
/** The relative error mostly repeats the jump, and pays this for its extra chance. */
const RELATIVE_COST = 0.7;
/** The share of values expected beyond each bound, and how fast a bound moves toward that. */
const BEYOND_BOUND = 0.005;
const BOUND_STEP = 0.1;

/** The statistics. Each has a tail for rises and, right after it, one for falls. */
const JUMP = 0;
const RELATIVE = 2;
const SHORT = 4;
const LONG = 6;
const TAILS = 8;

/**
 * A baseline with the record of its errors. The last errors correct its forecast (autoregression), and four
 * statistics are weighed against their own past: the jump from that forecast, the error relative to the noise
 * at this time of day, and a short and a long moving average of the error.
 */
export class Forecaster {
  /** The results of `forecast`: the error in standard deviations, and the part of it that was foreseen. */
  z = 0;
  foreseen = 0;
  private short = 0;
  private long = 0;
  private readonly tails: Tails;
  private readonly state = {
    last: 0,
    recent: 0,
    lastSquare: 0,
    lastRecent: 0,
    recentSquare: 0,
    lastNext: 0,
    recentNext: 0,
    short: 0,
    long: 0,
    meanSigma: 0,
    jumpVariance: 0,
    shortVariance: 0,
    longVariance: 0,
    above: 2.6,
    below: 2.6,
  };

  constructor(
    readonly baseline: Baseline,
    horizon: number,
    readonly season?: Season,
  ) {
    this.tails = new Tails(TAILS, horizon);
  }

  get parts(): Part[] {
    return [this.state, ...this.baseline.parts, ...this.tails.parts];
  }

  /** The usual size of an error, over all times of day. */
  get unit(): number {
    return this.state.meanSigma || this.baseline.sigma;
  }

  /** The usual size of a jump, in standard deviations of the error. */
  get jumpSize(): number {
    return this.baseline.count > SETTLING ? Math.sqrt(this.state.jumpVariance) + 1e-3 : 1;
  }

  /** The correlation of an error with the next. */
  get persistence(): number {
    return this.state.lastNext / (this.state.lastSquare + 1e-9);
  }

  get above(): number {
    return this.state.above * this.jumpSize * this.baseline.sigma;
  }

  get below(): number {
    return this.state.below * this.jumpSize * this.baseline.sigma;
  }

  /** The error (0), its short (1) or its long (2) moving average. */
  averageError(average: number): number {
    return average === 0 ? this.baseline.error : average === 1 ? this.short : this.long;
  }

  /** The usual size of that. */
  averageUnit(average: number): number {
    const { shortVariance, longVariance } = this.state;
    return average === 0
      ? this.unit
      : this.unit * (Math.sqrt(average === 1 ? shortVariance : longVariance) + 0.01);
  }

  /** `alarmed`: the previous interval was anomalous. If this one is back, the averages let go of it at once. */
  forecast(clock: number, value: number, floor: number, alarmed: boolean): boolean {
    const { baseline, state } = this;
    baseline.forecast(clock, value, floor);
    if (!baseline.known) return false;
    const { error, sigma } = baseline;
    this.z = error / sigma;
    if (
      alarmed &&
      Math.abs(state.short) > sigma &&
      (error / state.short < 0.5 || (Math.abs(this.z) < 2 && Math.abs(state.short) > 3 * sigma))
    ) {
      this.foreseen = this.short = this.long = 0;
      return true;
    }
    // Least squares on the last error and the mean of the recent ones, with a ridge of 1%.
    const lastSquare = 1.01 * state.lastSquare + 1e-6;
    const recentSquare = 1.01 * state.recentSquare + 1e-6;
    const onLast = state.lastNext * recentSquare - state.recentNext * state.lastRecent;
    const onRecent = state.recentNext * lastSquare - state.lastNext * state.lastRecent;
    const determinant = lastSquare * recentSquare - state.lastRecent * state.lastRecent;
    this.foreseen =
      baseline.count > SETTLING ? (onLast * state.last + onRecent * state.recent) / determinant : 0;
    this.short = state.short + (error - state.short) / SHORT_SPAN;
    this.long = state.long + (error - state.long) / LONG_SPAN;
    return false;
  }

  weigh(evidence: Evidence, quantum: number): void {
    const { unit, z, short, long } = this;
    const { sigma, error } = this.baseline;
    const jump = (z - this.foreseen) * sigma;
    const jumpUnit = unit * this.jumpSize;
    const shortUnit = this.averageUnit(1);
    const longUnit = this.averageUnit(2);
    evidence.offer('jump', this.score(JUMP, jump, jumpUnit, quantum), jump, sigma * this.jumpSize);
    evidence.offer('level', this.score(RELATIVE, z, 1, quantum / sigma) - RELATIVE_COST, error, sigma);
    evidence.offer('average', this.score(SHORT, short, shortUnit, quantum / SHORT_SPAN), short, shortUnit);
    evidence.offer('average', this.score(LONG, long, longUnit, quantum / LONG_SPAN), long, longUnit);
  }

  /** Says whether the baseline moved its level. */
  learn(clock: number, value: number, repeat: boolean, plainer?: Baseline): boolean {
    const { baseline, state } = this;
    if (baseline.known) this.learnErrors(repeat);
    const moved = baseline.learn(clock, value, repeat, plainer);
    if (moved || this.long === 0) state.short = state.long = state.last = state.recent = 0;
    return moved;
  }

  private score(tail: number, value: number, unit: number, quantum: number): number {
    return this.tails.score(value > 0 ? tail : tail + 1, Math.abs(value), 0, unit, quantum);
  }

  private observe(tail: number, value: number): void {
    this.tails.observe(tail, value);
    this.tails.observe(tail + 1, -value);
  }

  private learnErrors(repeat: boolean): void {
    const { baseline, state, short, long } = this;
    const { count, sigma } = baseline;
    const jump = this.z - this.foreseen;
    const z = clip(this.z, OUTLIER);
    const rate = baseline.shift.weight / Math.min(count + 1, SPREAD_MEMORY);
    const { jumpSize } = this;
    state.short = short;
    state.long = long;
    if (count >= SETTLING) {
      this.observe(JUMP, jump * sigma);
      this.observe(RELATIVE, this.z);
      this.observe(SHORT, short);
      this.observe(LONG, long);
      this.tails.advance();
      state.meanSigma += (sigma - state.meanSigma) / Math.min(count - SETTLING + 1, SPREAD_MEMORY);
      // Each bound settles where misses and their absence balance: at its quantile.
      state.above *= 1 + BOUND_STEP * (Number(jump > state.above * jumpSize) - BEYOND_BOUND);
      state.below *= 1 + BOUND_STEP * (Number(-jump > state.below * jumpSize) - BEYOND_BOUND);
      state.above = Math.min(Math.max(state.above, 0.1), 20);
      state.below = Math.min(Math.max(state.below, 0.1), 20);
    }
    if (!repeat || count < SETTLING) {
      const most = OUTLIER * OUTLIER;
      const young = count < 2 * SETTLING;
      const learn = (variance: number, size: number): number =>
        variance + rate * (Math.min(size * size, most * (young ? 1 : variance + 1e-6)) - variance);
      state.jumpVariance = learn(state.jumpVariance, jump);
      state.shortVariance = learn(state.shortVariance, short / sigma);
      state.longVariance = learn(state.longVariance, long / sigma);
    }
    const { last, recent } = state;
    state.lastSquare += rate * (last * last - state.lastSquare);
    state.lastRecent += rate * (last * recent - state.lastRecent);
    state.recentSquare += rate * (recent * recent - state.recentSquare);
    state.lastNext += rate * (last * z - state.lastNext);
    state.recentNext += rate * (recent * z - state.recentNext);
    state.last = z;
    state.recent += (z - recent) / 8;
  }
}
