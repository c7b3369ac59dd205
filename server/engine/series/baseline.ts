import { clamp, clip } from './arithmetic';
import type { Profile } from './profile';
import { Shift } from './shift';
import { OUTLIER, Spread } from './spread';
import type { Part } from './state';

/** The level is the mean of about this many intervals. */
const LEVEL_MEMORY = 256;
/** The slope's gain, relative to the square of the level's: 1/4 is critical damping. */
const SLOPE_GAIN = 0.25;
/** For this many intervals after a shift, the old level is no surprise either. */
const UNDO_INTERVALS = 256;
const RETURNS_TO_UNDO = 4;
/** Errors are clipped by the baseline's own spread once it rests on this many. */
export const SETTLING = 12;
/** The precision of the prior on the gain after a shift: it may be off by a half. */
const GAIN_PRIOR = 4;

/**
 * The slow expectation of a series: level + gain x (shape - centre), where the shape is read from a daily or weekly
 * profile and is 0 without one. The level follows trend, and the gain lets the rhythm grow with it. Outliers are
 * clipped, so an incident barely moves it; a lasting shift moves it at once, provisionally.
 */
export class Baseline {
  /** The results of `forecast`. They hold only if the profile has seen this time of the day or week. */
  known = false;
  expected = 0;
  sigma = 0;
  error = 0;
  /** The error if no provisional shift had been made. */
  unshiftedError = 0;
  /** The error against this very slot of the profile, without smoothing. */
  slotError = 0;

  readonly spread = new Spread();
  readonly shift: Shift;
  private shape = 0;
  private position = 0;
  private noise = 0;
  private returned = false;
  private readonly undoIntervals: number;
  private readonly shapeMemory: number;
  private readonly state = {
    count: 0,
    levelCount: 0,
    level: 0,
    slope: 0,
    gain: 1,
    centre: 0,
    gainPrecision: 0,
    shapeMean: 0,
    shapeVariance: 0,
    detailProduct: 0,
    detailSquare: 0,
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
    this.shift = new Shift(intervalMs);
    const period = profile ? profile.periodMs / intervalMs : Infinity;
    // A shift must be final before the profile comes round again and takes it for a change of rhythm.
    this.undoIntervals = clamp(period - this.shift.patience, this.shift.patience, UNDO_INTERVALS);
    this.shapeMemory = Math.max(2 * period, LEVEL_MEMORY);
  }

  get parts(): Part[] {
    return [this.state, ...this.spread.parts, ...this.shift.parts, ...(this.profile?.parts ?? [])];
  }

  get count(): number {
    return this.state.count;
  }

  /** `floor` is the least standard deviation to assume. */
  forecast(clock: number, value: number, floor: number): void {
    const { state, profile } = this;
    this.known = !profile || profile.read(clock);
    if (!this.known) return;
    if (profile) {
      // Detail finer than the smoothing is used as far as it has come true (least squares).
      const trust = state.detailSquare > 0 ? clamp(state.detailProduct / state.detailSquare, 0, 1) : 1;
      this.shape = profile.smooth + trust * (profile.sharp - profile.smooth);
      this.position =
        state.shapeVariance > 0 ? (this.shape - state.shapeMean) / Math.sqrt(state.shapeVariance) : 0;
      this.slotError = value - state.level - state.gain * (profile.sharp - state.centre);
    }
    const swing = this.shape - state.centre;
    const provisional = state.undoLeft > 0;
    // No rhythm is known to better than a hundredth of its swing.
    this.noise = Math.max(this.spread.at(this.position), floor * floor, 1e-4 * state.shapeVariance);
    this.sigma = Math.sqrt(
      this.noise + (provisional ? (swing * swing) / (state.gainPrecision + GAIN_PRIOR) : 0),
    );
    this.error = value - state.level - state.gain * swing;
    this.unshiftedError = provisional
      ? value - state.undoLevel - state.undoGain * (this.shape - state.undoCentre)
      : this.error;
    this.returned = Math.abs(this.error) > Math.max(Math.abs(this.unshiftedError), 2 * this.sigma);
    if (this.returned) this.error = this.unshiftedError;
    this.expected = this.returned
      ? state.undoLevel + state.undoGain * (this.shape - state.undoCentre)
      : state.level + state.gain * swing;
  }

  /**
   * Learns the value last forecast, and says whether the level was moved. `plainer` is the baseline of the next
   * shorter rhythm. A `repeat` of the previous value says nothing of the size of moves, so it leaves the spread.
   */
  learn(clock: number, value: number, repeat: boolean, plainer?: Baseline): boolean {
    const { state, profile, spread, shift } = this;
    if (profile) this.teach(profile, clock, value, plainer?.expected ?? value);
    if (!this.known) return false;
    const settled = ++state.count > SETTLING;
    const error = clip(this.error, OUTLIER * (settled ? this.sigma : (plainer?.sigma ?? Infinity)));
    const { weight } = shift;
    if (spread.overall === 0) spread.learn(this.position, this.error * this.error, 0, 1);
    else if (!repeat || !settled) {
      const z = error / this.sigma;
      spread.learn(this.position, z * z * this.noise, this.noise, weight);
    }
    if (!this.returned) {
      state.levelCount = Math.min(state.levelCount + 1, LEVEL_MEMORY);
      state.level += (weight * error) / state.levelCount + state.slope;
      state.slope += (SLOPE_GAIN * weight * error) / (LEVEL_MEMORY * LEVEL_MEMORY);
      if (profile) this.learnRhythm(profile, error, weight);
    }
    if (state.undoLeft > 0) this.reviewShift();
    if (!shift.follow(this.error, clip(error / this.sigma, OUTLIER), this.shape)) return false;
    this.moveLevel();
    return true;
  }

  /** The profile learns as if a provisional shift had not been made: if the shift recurs, it is part of the rhythm. */
  private teach(profile: Profile, clock: number, value: number, plain: number): void {
    const { state } = this;
    const provisional = state.undoLeft > 0;
    const gain = provisional ? state.undoGain : state.gain;
    const offset = provisional
      ? state.undoCentre - state.undoLevel / gain
      : state.centre - state.level / gain;
    const tolerance = state.count < SETTLING ? Infinity : (OUTLIER * Math.sqrt(this.noise)) / gain;
    if (profile.learn(clock, value / gain + offset, tolerance, plain / gain + offset))
      this.shift.state.run = 0;
  }

  private learnRhythm(profile: Profile, error: number, weight: number): void {
    const { state, shape } = this;
    const rate = 1 / Math.min(state.count, this.shapeMemory);
    const deviation = shape - state.shapeMean;
    state.shapeMean += rate * deviation;
    state.shapeVariance = (1 - rate) * (state.shapeVariance + rate * deviation * deviation);
    const detail = state.gain * (profile.sharp - profile.smooth);
    const unexplained = error + state.gain * (shape - profile.smooth);
    state.detailProduct += rate * (detail * unexplained - state.detailProduct);
    state.detailSquare += rate * (detail * detail - state.detailSquare);

    // The gain, by recursive least squares.
    const swing = shape - state.centre;
    const provisional = state.undoLeft > 0;
    state.gainPrecision += (weight * swing * swing) / this.noise - state.gainPrecision / LEVEL_MEMORY;
    if (provisional || state.count > LEVEL_MEMORY) {
      const step = (weight * swing * error) / this.noise / (state.gainPrecision + GAIN_PRIOR);
      state.gain = Math.max(state.gain + step, 0.02);
    }
    if (provisional) return;

    // Level and gain are learned independently only around the mean of the shape.
    const move = (state.shapeMean - state.centre) / Math.min(state.count, LEVEL_MEMORY);
    state.centre += move;
    state.level += state.gain * move;
    if (state.gain < 0.5 || state.gain > 2) this.foldGain(profile);
  }

  private foldGain(profile: Profile): void {
    const { state } = this;
    const { gain } = state;
    const offset = state.centre * (1 - gain);
    profile.rescale(gain, offset);
    state.shapeMean = state.shapeMean * gain + offset;
    state.shapeVariance *= gain * gain;
    state.gainPrecision *= gain * gain;
    state.gain = 1;
  }

  private reviewShift(): void {
    const { state } = this;
    state.undoLeft--;
    state.returns = this.returned ? state.returns + 1 : 0;
    if (state.returns < RETURNS_TO_UNDO) return;
    state.level = state.undoLevel;
    state.gain = state.undoGain;
    state.centre = state.undoCentre;
    state.undoLeft = state.returns = 0;
  }

  /** Pins the baseline to the recent values. Whether the shift adds or multiplies is left to the gain to find out. */
  private moveLevel(): void {
    const { state } = this;
    const { recentError, recentShape } = this.shift.state;
    if (state.undoLeft <= 0) {
      state.undoLevel = state.level;
      state.undoGain = state.gain;
      state.undoCentre = state.centre;
      state.undoLeft = this.undoIntervals;
    }
    state.level += recentError + state.gain * (recentShape - state.centre);
    state.centre = recentShape;
    state.levelCount = 8;
    state.gainPrecision = 0;
    this.shift.reset();
  }
}
