import { Autoregression } from './autoregression';
import { type Baseline, SETTLING } from './baseline';
import { Bounds } from './bounds';
import type { Evidence } from '../scores/evidence';
import { OUTLIER, SPREAD_MEMORY } from './variance';
import type { Part } from '../state/fields';
import { PeaksOverThreshold } from '../scores/peaks_over_threshold';
import type { Season } from '../models/temporal/verdict';

/** The spans, in intervals, of the two moving averages. */
export const SHORT_SPAN = 6;
export const LONG_SPAN = 32;
/** The relative errors mostly repeat the others, and pay this for their extra chance. */
const RELATIVE_COST = 0.5;

/** The statistics. Each has a tail for rises and, right after it, one for falls. */
const JUMP = 0;
const RELATIVE = 2;
const SHORT = 4;
const LONG = 6;
const RELATIVE_SHORT = 8;
const TAILS = 10;

/**
 * A baseline with the record of its errors. The last errors correct its forecast (autoregression), and five
 * statistics are weighed against their own past: the jump from that forecast, a short and a long moving average
 * of the error, and the error and its short average relative to the noise at this time of day.
 */
export class Forecaster {
  /** The results of `follow`: the error, the same in standard deviations, and the part of that which was foreseen. */
  error = 0;
  z = 0;
  foreseen = 0;
  /** An anomaly has just ended, and the averages let go of it at once. */
  recovered = false;
  private short = 0;
  private long = 0;
  private relativeShort = 0;
  private readonly tails: PeaksOverThreshold;
  private readonly bounds = new Bounds();
  private readonly autoregression = new Autoregression();
  private readonly state = {
    short: 0,
    long: 0,
    relativeShort: 0,
    meanSigma: 0,
    jumpVariance: 0,
    shortVariance: 0,
    longVariance: 0,
  };

  constructor(
    readonly baseline: Baseline,
    horizon: number,
    readonly season?: Season,
  ) {
    this.tails = new PeaksOverThreshold(TAILS, horizon);
  }

  get parts(): Part[] {
    return [
      this.state,
      this.bounds.state,
      this.autoregression.state,
      ...this.baseline.parts,
      ...this.tails.parts,
    ];
  }

  /** The usual size of an error, over all times of day. */
  get unit(): number {
    return this.state.meanSigma || this.baseline.sigma;
  }

  /** The error of the short-term forecast. */
  get jump(): number {
    return this.baseline.error - this.foreseen * this.baseline.sigma;
  }

  /** The usual size of a jump, in standard deviations of the error. */
  get jumpSize(): number {
    return this.baseline.count > SETTLING ? Math.sqrt(this.state.jumpVariance) + 1e-3 : 1;
  }

  /** The correlation of an error with the next. */
  get persistence(): number {
    return this.autoregression.persistence;
  }

  /** How far the bounds are from the forecast. */
  get above(): number {
    return this.bounds.state.above * this.jumpSize * this.baseline.sigma;
  }

  get below(): number {
    return this.bounds.state.below * this.jumpSize * this.baseline.sigma;
  }

  /** The error (0), its short (1) or its long (2) moving average. */
  averageError(average: number): number {
    return average === 0 ? this.error : average === 1 ? this.short : this.long;
  }

  /** The usual size of that. */
  averageUnit(average: number): number {
    const { shortVariance, longVariance } = this.state;
    return average === 0
      ? this.unit
      : this.unit * (Math.sqrt(average === 1 ? shortVariance : longVariance) + 0.01);
  }

  /** Takes in an error of the baseline. `alarmed`: the previous interval was anomalous. */
  follow(baselineError: number, alarmed: boolean): void {
    const { baseline, state } = this;
    const sigma = Math.sqrt(baseline.noise);
    baseline.shift.alarmed = alarmed;
    this.z = baselineError / baseline.sigma;
    const error = (this.error = this.z * sigma);
    const away = Math.abs(state.short) / sigma;
    this.recovered = alarmed && away > 1 && (error / state.short < 0.5 || (Math.abs(this.z) < 2 && away > 3));
    if (this.recovered) {
      this.foreseen = this.short = this.long = this.relativeShort = 0;
      return;
    }
    this.foreseen = baseline.count > SETTLING ? this.autoregression.foresee(this.z) : 0;
    this.short = state.short + (error - state.short) / SHORT_SPAN;
    this.relativeShort = state.relativeShort + (this.z - state.relativeShort) / SHORT_SPAN;
    this.long = state.long + (error - state.long) / LONG_SPAN;
  }

  weigh(evidence: Evidence, quantum: number): void {
    const { unit, error, z, short, long } = this;
    const sigma = Math.sqrt(this.baseline.noise);
    const jump = (z - this.foreseen) * sigma;
    const jumpUnit = unit * this.jumpSize;
    const shortUnit = this.averageUnit(1);
    const longUnit = this.averageUnit(2);
    evidence.offer('jump', this.score(JUMP, jump, jumpUnit, quantum), jump, sigma * this.jumpSize);
    evidence.offer('level', this.score(RELATIVE, z, 1, quantum / sigma) - RELATIVE_COST, error, sigma);
    evidence.offer('average', this.score(SHORT, short, shortUnit, quantum / SHORT_SPAN), short, shortUnit);
    evidence.offer('average', this.score(LONG, long, longUnit, quantum / LONG_SPAN), long, longUnit);
    const relativeUnit = shortUnit / unit;
    const relative = this.score(
      RELATIVE_SHORT,
      this.relativeShort,
      relativeUnit,
      quantum / sigma / SHORT_SPAN,
    );
    evidence.offer('average', relative - RELATIVE_COST, this.relativeShort * sigma, relativeUnit * sigma);
  }

  /** Says whether the baseline moved its level. */
  learn(clock: number, value: number, repeat: boolean, origin: number, plainer?: Baseline): boolean {
    const { baseline, state } = this;
    if (baseline.known) this.learnErrors(repeat);
    const moved = baseline.learn(clock, value, repeat, origin, plainer);
    if (moved || this.recovered) {
      state.short = state.long = state.relativeShort = 0;
      this.autoregression.forget();
    }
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
    const { count } = baseline;
    const sigma = Math.sqrt(baseline.noise);
    const jump = this.z - this.foreseen;
    const rate = baseline.shift.weight / Math.min(count + 1, SPREAD_MEMORY);
    const { jumpSize } = this;
    state.short = short;
    state.long = long;
    // Until the noise is known, errors relative to it mean nothing.
    state.relativeShort = count >= SETTLING && baseline.spread.overall > 0 ? this.relativeShort : 0;
    if (count >= SETTLING) {
      this.observe(JUMP, jump * sigma);
      this.observe(RELATIVE, this.z);
      this.observe(SHORT, short);
      this.observe(LONG, long);
      this.observe(RELATIVE_SHORT, this.relativeShort);
      this.tails.advance(baseline.shift.running);
      state.meanSigma += (sigma - state.meanSigma) / Math.min(count - SETTLING + 1, SPREAD_MEMORY);
      if (!baseline.shift.alarmed) this.bounds.learn(jump / jumpSize);
    }
    if (!repeat || count < SETTLING) {
      const young = count < 2 * SETTLING;
      state.jumpVariance = nextVariance(state.jumpVariance, jump, rate, young);
      state.shortVariance = nextVariance(state.shortVariance, short / sigma, rate, young);
      state.longVariance = nextVariance(state.longVariance, long / sigma, rate, young);
    }
    this.autoregression.learn(this.z, rate);
  }
}

/** Outliers are clipped by the variance itself, or while that is `young` by the error's, which is 1. */
function nextVariance(variance: number, value: number, rate: number, young: boolean): number {
  return (
    variance + rate * (Math.min(value * value, OUTLIER * OUTLIER * (young ? 1 : variance + 1e-6)) - variance)
  );
}
