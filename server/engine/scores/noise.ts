import { clip } from '../arithmetic';
import { type Forecaster, LONG_SPAN, SHORT_SPAN } from '../forecast/forecaster';
import { NORMAL_THRESHOLD } from './grade';

/** Noise is ruled out at this many standard deviations. Each one short of it raises the threshold by DOUBT. */
const CERTAIN = 5;
const DOUBT = 1;
/** One value moves an average by no more than this many standard deviations. */
const LONE_VALUE = 6;
/** A drift within this share of the allowance does not rule noise out. */
const SLACK = 0.5;

/** The factor on evidence that is `sigmas` standard deviations from what noise would give. */
export function doubtFactor(sigmas: number): number {
  return NORMAL_THRESHOLD / (NORMAL_THRESHOLD + DOUBT * Math.max(0, CERTAIN - sigmas));
}

/**
 * Plain noise sets records too. This asks how far the latest errors, singly and on average, are from what
 * independent noise would give: normal or log-normal, whichever excuses more.
 */
export class Noise {
  private readonly next = { short: 0, long: 0, logShort: 0, logLong: 0 };
  readonly state = { short: 0, long: 0, logShort: 0, logLong: 0 };

  /** In standard deviations. `mean` is the baseline measured from 0, and is not above 0 if values can be negative. */
  sigmas(forecaster: Forecaster, mean: number, allowance: number): number {
    const { state, next } = this;
    const { z, error, recovered } = forecaster;
    const { sigma } = forecaster.baseline;
    let logZ = z;
    if (mean > 0 && error > -mean) {
      // The log-normal law of this mean and deviation.
      const logVariance = Math.log1p((sigma / mean) ** 2);
      logZ = (Math.log1p(error / mean) + logVariance / 2) / Math.sqrt(logVariance) || 0;
    }
    const kept = recovered ? 0 : 1;
    next.short = average(kept * state.short, z, SHORT_SPAN);
    next.long = average(kept * state.long, z, LONG_SPAN);
    next.logShort = average(kept * state.logShort, logZ, SHORT_SPAN);
    next.logLong = average(kept * state.logLong, logZ, LONG_SPAN);

    const skew = Math.abs(logZ) < Math.abs(z) ? Math.abs(logZ / z) : 1;
    const single = skew * Math.max(Math.abs(z), Math.abs(z - forecaster.foreseen) / forecaster.jumpSize);
    const slack = (SLACK * allowance) / sigma;
    // A moving average over a span of n independent errors of variance 1 has the variance 1 / (2n - 1).
    const short =
      Math.min(Math.abs(next.short) - slack, Math.abs(next.logShort)) * Math.sqrt(2 * SHORT_SPAN - 1);
    const long = Math.min(Math.abs(next.long) - slack, Math.abs(next.logLong)) * Math.sqrt(2 * LONG_SPAN - 1);
    return Math.max(single, short, long);
  }

  learn(moved: boolean): void {
    const { state, next } = this;
    state.short = moved ? 0 : next.short;
    state.long = moved ? 0 : next.long;
    state.logShort = moved ? 0 : next.logShort;
    state.logLong = moved ? 0 : next.logLong;
  }
}

/** The same for rare events that come at `rate` an interval: the root of the Poisson deviance of a rise. */
export function poissonSigmas(forecaster: Forecaster, rate: number): number {
  const deviance = (excess: number, span: number): number =>
    excess > 0 ? 2 * span * ((rate + excess) * Math.log1p(excess / rate) - excess) : 0;
  const short = deviance(forecaster.averageError(1), SHORT_SPAN);
  return Math.sqrt(
    Math.max(0, deviance(forecaster.error, 1), short, deviance(forecaster.averageError(2), LONG_SPAN)),
  );
}

function average(previous: number, z: number, span: number): number {
  return previous + (clip(z, LONE_VALUE) - previous) / span;
}
