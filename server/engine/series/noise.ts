import { clip } from './arithmetic';
import { type Forecaster, LONG_SPAN, SHORT_SPAN } from './forecaster';
import { NORMAL_THRESHOLD } from './grading';
import { OUTLIER, SPREAD_MEMORY } from './spread';
import type { Part } from './state';

/** Noise is ruled out at this many standard deviations. Each one short of it raises the bar by DOUBT. */
const CERTAIN = 4.5;
const DOUBT = 0.7;
/** One value moves an average by no more than this many standard deviations. */
const LONE_VALUE = 6;

/** The factor on evidence that is `sigmas` standard deviations from what noise would give. */
export function doubtFactor(sigmas: number): number {
  return NORMAL_THRESHOLD / (NORMAL_THRESHOLD + DOUBT * Math.max(0, CERTAIN - sigmas));
}

/**
 * Plain noise sets records too. This asks whether independent normal or log-normal noise explains the latest
 * errors, singly and on average, and discounts the evidence as far as it does.
 */
export class Noise {
  private logError = NaN;
  private readonly next = { short: 0, long: 0, logShort: 0, logLong: 0 };
  private readonly state = {
    short: 0,
    long: 0,
    logShort: 0,
    logLong: 0,
    count: 0,
    logMean: 0,
    logVariance: 0,
  };

  get parts(): Part[] {
    return [this.state];
  }

  /** The factor on the evidence. `ratio` is the value over the baseline, or NaN where that makes no sense. */
  discount(forecaster: Forecaster, ratio: number, recovered: boolean): number {
    const { state, next } = this;
    const { z } = forecaster;
    this.logError = ratio > 0 && ratio < Infinity ? Math.log(ratio) - state.logMean : NaN;
    const logZ =
      state.logVariance > 0 && !Number.isNaN(this.logError)
        ? this.logError / Math.sqrt(state.logVariance)
        : z;
    const kept = recovered ? 0 : 1;
    next.short = kept * state.short + (clip(z, LONE_VALUE) - kept * state.short) / SHORT_SPAN;
    next.long = kept * state.long + (clip(z, LONE_VALUE) - kept * state.long) / LONG_SPAN;
    next.logShort = kept * state.logShort + (clip(logZ, LONE_VALUE) - kept * state.logShort) / SHORT_SPAN;
    next.logLong = kept * state.logLong + (clip(logZ, LONE_VALUE) - kept * state.logLong) / LONG_SPAN;

    const skew = Math.abs(logZ) < Math.abs(z) ? Math.abs(logZ / z) : 1;
    const single = skew * Math.max(Math.abs(z), Math.abs(z - forecaster.foreseen) / forecaster.jumpSize);
    // A moving average over a span of n independent errors of variance 1 has the variance 1 / (2n - 1).
    const short = Math.min(Math.abs(next.short), Math.abs(next.logShort)) * Math.sqrt(2 * SHORT_SPAN - 1);
    const long = Math.min(Math.abs(next.long), Math.abs(next.logLong)) * Math.sqrt(2 * LONG_SPAN - 1);
    return doubtFactor(Math.max(single, short, long));
  }

  learn(weight: number, moved: boolean): void {
    const { state, next } = this;
    state.short = moved ? 0 : next.short;
    state.long = moved ? 0 : next.long;
    state.logShort = moved ? 0 : next.logShort;
    state.logLong = moved ? 0 : next.logLong;
    if (Number.isNaN(this.logError)) return;
    const rate = weight / Math.min(++state.count, SPREAD_MEMORY);
    const error =
      state.count > 24 ? clip(this.logError, OUTLIER * Math.sqrt(state.logVariance) + 1e-3) : this.logError;
    state.logMean += rate * error;
    state.logVariance += rate * (error * error - state.logVariance);
  }
}
