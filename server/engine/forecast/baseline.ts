import { DAY } from '../../../common/duration';
import { clamp, clip } from '../arithmetic';
import type { Profile } from './profile';
import { Changepoint } from './changepoint';
import { OUTLIER, Spread } from './variance';
import type { Part } from '../state/fields';

/** The level is the mean of about this many intervals. */
const LEVEL_MEMORY = 256;
/** With errors below this share of the value it is of half as many, so that small steps do not add up. */
const STEADY_SHARE = 0.025;
/** The slope's gain, relative to the square of the level's: 1/4 is critical damping. */
const SLOPE_GAIN = 0.25;

const RETURNS_TO_UNDO = 4;
/** Errors are clipped by the baseline's own spread once it rests on this many. */
export const SETTLING = 12;
/** The gain is taken as known to within a tenth at worst, unless the level has just shifted. */
const GAIN_PRECISION = 100;

/**
 * The slow expectation of a series: level + gain x (shape - centre), where the shape is read from a daily or weekly
 * profile and is 0 without one. The profile holds past values, so it lags behind a trend: level and gain make up
 * for that. Outliers are clipped, so an incident barely moves the baseline. A lasting shift moves it at once, but
 * provisionally: for a day or so, the old level is no surprise either.
 */
export class Baseline {
  /** The results of `forecast`. They hold only if the profile has seen this time of the day or week. */
  known = false;
  expected = 0;
  error = 0;
  /** The variance of the noise, and the standard deviation that also allows for an unsure gain. */
  noise = 0;
  sigma = 0;
  /** The error if no provisional shift had been made. */
  unshiftedError = 0;
  /** The error against this very slot of the profile, without smoothing. */
  slotError = 0;

  readonly spread = new Spread();
  readonly shift: Changepoint;
  /** In intervals. */
  readonly period: number;
  private shape = 0;
  private position = 0;
  private returned = false;
  private readonly undoIntervals: number;
  private readonly state = {
    count: 0,
    levelCount: 0,
    level: 0,
    slope: 0,
    gain: 1,
    centre: 0,
    gainPrecision: GAIN_PRECISION,
    shapeMean: 0,
    shapeVariance: 0,
    shapeLow: 0,
    undoLeft: 0,
    undoLevel: 0,
    undoGain: 1,
    undoCentre: 0,
    returns: 0,
  };

  constructor(
    intervalMs: number,
    private readonly profile?: Profile,
  ) {
    this.shift = new Changepoint(intervalMs);
    const { patience } = this.shift;
    this.period = profile ? profile.periodMs / intervalMs : Infinity;
    // A shift must be final before the profile has seen it often enough to take it for a change of rhythm.
    const latest = profile ? (profile.repeats - 1) * this.period - patience : Infinity;
    this.undoIntervals = Math.ceil(clamp(Math.max(DAY / intervalMs, 4 * patience), 1, Math.max(latest, 1)));
  }

  get parts(): Part[] {
    return [this.state, ...this.spread.parts, ...this.shift.parts, ...(this.profile?.parts ?? [])];
  }

  get count(): number {
    return this.state.count;
  }

  /** Neither on a run to one side nor provisionally shifted. */
  get settled(): boolean {
    return this.state.undoLeft === 0 && !this.shift.running;
  }

  /** `floor` is the least standard deviation to assume. */
  forecast(clock: number, value: number, floor: number): void {
    const { state, profile } = this;
    this.known = !profile || profile.read(clock);
    if (!this.known) return;
    if (profile) {
      const height = (profile.trusted - state.shapeLow) / (state.shapeMean - state.shapeLow);
      this.position = state.shapeMean > state.shapeLow ? Math.log2(Math.max(height, 0) + 1 / 16) : 0;
    }
    // No rhythm is known to better than a hundredth of its swing.
    this.noise = Math.max(this.spread.at(this.position), floor * floor, 1e-4 * state.shapeVariance);
    const usual = Math.sqrt(this.noise);
    if (profile) {
      this.slotError = value - state.level - state.gain * (profile.own - state.centre);
      const spike = Math.abs(profile.own - profile.trusted);
      this.shape =
        spike > OUTLIER * usual && Math.abs(this.slotError) < spike / 3 ? profile.own : profile.smooth(usual);
    }
    const swing = this.shape - state.centre;
    this.sigma =
      state.gainPrecision < GAIN_PRECISION
        ? Math.sqrt(this.noise + (swing * swing) / state.gainPrecision)
        : usual;
    this.expected = state.level + state.gain * swing;
    this.error = this.unshiftedError = value - this.expected;
    this.returned = false;
    if (state.undoLeft === 0) return;
    const former = state.undoLevel + state.undoGain * (this.shape - state.undoCentre);
    this.unshiftedError = value - former;
    const size = Math.abs(this.error);
    this.returned = size > 2 * this.sigma && Math.abs(this.unshiftedError) < Math.min(size, OUTLIER * usual);
    if (this.returned) [this.expected, this.error, this.sigma] = [former, this.unshiftedError, usual];
  }

  /**
   * Learns the value last forecast, and says whether the level was moved. `plainer` is the baseline of the next
   * shorter rhythm. A `repeat` of the previous value says nothing of the size of moves, so it leaves the spread.
   * `origin` is what was taken off every value.
   */
  learn(clock: number, value: number, repeat: boolean, origin: number, plainer?: Baseline): boolean {
    const { state, profile, spread, shift } = this;
    if (profile) this.teach(profile, clock, value, plainer?.expected ?? value);
    if (!this.known) return false;
    const grown = ++state.count > SETTLING;
    const error = clip(this.error, OUTLIER * (grown ? this.sigma : (plainer?.sigma ?? Infinity)));
    const z = error / this.sigma;
    const { weight } = shift;
    if (spread.overall === 0) spread.learn(this.position, this.error * this.error, 0, 1);
    else if (!repeat || !grown) spread.learn(this.position, z * z * this.noise, this.noise, weight);
    if (!this.returned) {
      const steady = this.sigma < STEADY_SHARE * Math.abs(origin + this.expected);
      state.levelCount = Math.min(state.levelCount + 1, steady ? LEVEL_MEMORY / 2 : LEVEL_MEMORY);
      // A young slope learns faster, as that of a fitted line would.
      const slopeMemory = clamp(state.count / 4, LEVEL_MEMORY / 4, LEVEL_MEMORY);
      // What the unsure gain may have caused is not the level's to learn.
      state.level +=
        (weight * error * this.noise) / (this.sigma * this.sigma) / state.levelCount + state.slope;
      if (profile) this.learnRhythm(error, weight);
      else state.slope += (SLOPE_GAIN * weight * error) / slopeMemory ** 2;
    }
    if (state.undoLeft > 0) this.reviewShift();
    if (!shift.follow(this.error, clip(z, OUTLIER), this.shape)) return false;
    this.moveLevel(origin);
    return true;
  }

  /** The profile learns as if a provisional shift had not been made: if the shift recurs, it is part of the rhythm. */
  private teach(profile: Profile, clock: number, value: number, plain: number): void {
    const judged = this.known && this.state.count >= SETTLING;
    const error = this.state.undoLeft > 0 ? this.unshiftedError : this.slotError;
    const tolerance = judged ? OUTLIER * Math.sqrt(this.noise) : Infinity;
    if (profile.learn(clock, value, this.known ? error : 0, tolerance, plain)) this.shift.state.run = 0;
  }

  private learnRhythm(error: number, weight: number): void {
    const { state, shape } = this;
    const memory = Math.max(2 * this.period, LEVEL_MEMORY);
    const rate = 1 / Math.min(state.count, memory);
    const deviation = shape - state.shapeMean;
    state.shapeMean += rate * deviation;
    state.shapeVariance = (1 - rate) * (state.shapeVariance + rate * deviation * deviation);
    const risen = state.shapeLow + (rate * (state.shapeMean - state.shapeLow)) / 8;
    state.shapeLow = state.count === 1 ? shape : Math.min(shape, risen);

    // The gain, by recursive least squares. Swings within the noise say nothing about it.
    const swing = shape - state.centre;
    const provisional = state.undoLeft > 0;
    if (
      provisional ? swing * swing > 9 * this.noise : state.count > Math.max(this.period, LEVEL_MEMORY / 4)
    ) {
      state.gainPrecision += (weight * swing * swing) / this.noise;
      state.gain = clamp(
        state.gain + (weight * swing * error) / this.noise / state.gainPrecision,
        0.01,
        1000,
      );
    }
    if (provisional) return;
    state.gainPrecision += (GAIN_PRECISION - state.gainPrecision) / LEVEL_MEMORY;
    // Level and gain are learned independently only around the mean of the shape.
    const move = (state.shapeMean - state.centre) / Math.min(state.count, LEVEL_MEMORY);
    state.centre += move;
    state.level += state.gain * move;
  }

  /** Takes a provisional shift back if the series has returned, and in time makes it final. */
  private reviewShift(): void {
    const { state, profile } = this;
    state.returns = this.returned ? state.returns + 1 : 0;
    const undone = state.returns >= RETURNS_TO_UNDO;
    if (!undone && --state.undoLeft > 0) return;
    state.undoLeft = state.returns = 0;
    state.gainPrecision = Math.max(state.gainPrecision, GAIN_PRECISION);
    if (undone) {
      [state.level, state.gain, state.centre] = [state.undoLevel, state.undoGain, state.undoCentre];
    } else if (profile) {
      // The profile is to hold what the series would have been at its new level.
      const { gain } = state;
      const offset = state.level - gain * state.centre;
      profile.rescale(gain, offset);
      state.shapeMean = state.shapeMean * gain + offset;
      state.shapeLow = state.shapeLow * gain + offset;
      state.shapeVariance *= gain * gain;
      state.level = state.centre = state.shapeMean;
      state.gain = 1;
    }
  }

  /** Pins the baseline to the recent values. Whether the shift adds or multiplies is left to the gain to find out. */
  private moveLevel(origin: number): void {
    const { state } = this;
    const { recentError, recentShape } = this.shift.state;
    if (state.undoLeft === 0) {
      [state.undoLevel, state.undoGain, state.undoCentre] = [state.level, state.gain, state.centre];
      state.undoLeft = this.undoIntervals;
    }
    const before = state.level + state.gain * (recentShape - state.centre);
    const change = Math.abs(recentError) / (Math.abs(origin + before) + this.sigma);
    state.level = before + recentError;
    state.centre = recentShape;
    state.levelCount = 8;
    state.gainPrecision = 1 / (change * Math.max(state.gain, 1) + 0.1) ** 2;
    this.shift.reset();
  }
}
