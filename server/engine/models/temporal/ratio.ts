import { clamp } from '../../arithmetic';

/** In standard deviations. */
const BINOMIAL_PEAK = 3;
/** An event that has never been seen is taken to come once in this many intervals. */
const RAREST = 200;

/** What a ratio's denominator makes of its error. */
export interface Weighting {
  /** How much of the error would be left with the denominator that most events come in. At most 1. */
  precision: number;
  /**
   * For a share of events, whose law is skewed, a further factor: the root of the binomial deviance over Pearson's
   * residual. Otherwise 1.
   */
  skew: number;
  /** For a share of events, the peak of binomial noise. Otherwise 0. */
  peak: number;
}

const PLAIN: Weighting = { precision: 1, skew: 1, peak: 0 };

/** A ratio or an average with a small denominator says little: one failure of three is no failure rate of a third. */
export class Denominators {
  /** The means of the denominator and of its square, and whether the ratio has always been a share of events. */
  readonly state;

  constructor(
    private readonly memory: number,
    isRatio: boolean,
  ) {
    this.state = { count: 0, mean: 0, square: 0, share: Number(isRatio) };
  }

  weigh(value: number, denominator: number, expected: number): Weighting {
    const { mean, square, share } = this.state;
    if (!(denominator > 0 && mean > 0)) return PLAIN;
    const usual = square / mean;
    const precision = Math.min(1, Math.sqrt(denominator / usual));
    if (!share || !(value >= 0 && value <= 1)) return precision === 1 ? PLAIN : { ...PLAIN, precision };
    const least = 1 / (RAREST * usual);
    const chance = clamp(expected, least, 1 - least);
    const term = (actual: number, due: number): number => (actual > 0 ? actual * Math.log(actual / due) : 0);
    const deviance = 2 * (term(value, chance) + term(1 - value, 1 - chance));
    const variance = chance * (1 - chance);
    return {
      precision,
      skew: Math.min(1, Math.sqrt(deviance * variance) / Math.abs(value - chance)) || 1,
      peak: BINOMIAL_PEAK * Math.sqrt(variance / Math.max(usual, denominator)) || 0,
    };
  }

  learn(value: number, denominator: number): void {
    const { state } = this;
    const rate = 1 / Math.min(++state.count, this.memory);
    state.mean += rate * (denominator - state.mean);
    state.square += rate * (denominator * denominator - state.square);
    const events = value * denominator;
    const whole = Number.isInteger(denominator) && Math.abs(events - Math.round(events)) < 1e-6 * denominator;
    if (value < 0 || value > 1 || !whole) state.share = 0;
  }
}
