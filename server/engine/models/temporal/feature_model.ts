import { DAY, MINUTE } from '../../../../common/duration';
import { clip, LARGEST } from '../../arithmetic';
import { SETTLING } from '../../forecast/baseline';
import { Evidence } from '../../scores/evidence';
import { doubtFactor, Noise, poissonSigmas } from '../../scores/noise';
import { tamed } from '../../forecast/opening';
import { Range } from '../../scorers/drift';
import { Recall } from '../../scorers/recall';
import { Seasonality } from '../../forecast/seasonality';
import { Silence } from '../../scorers/zeros';
import type { Part } from '../../state/fields';
import type { Season, SeriesFeature, SeriesSettings } from './verdict';

/** Peaks are remembered for this many times `recency`. */
const HORIZON = 8;
/** A change within this share of the expected value wakes nobody, unless sensitivity is high. */
const ALLOWANCE = 0.04;
/** A level that varies by less than this share of itself is an offset, not a scale, and its allowance fades. */
const STEADY = 0.001;
/** The least standard deviation of a count. */
const COUNT_FLOOR = 0.35;
/** A series is smooth if successive values correlate this well. */
const SMOOTH = 0.5;
/** So few events in an interval may come by chance, however rare they are. */
const FEW = 4;
/** The noise counts as known from this many values on, however short the warm-up. */
const YOUNG = 48;
/** A value within this many standard deviations is nothing special. */
const USUAL = 2.5;

/** Everything that is learned about one feature on its own. */
export class FeatureModel {
  /** The results of `look`. `ready` is false for a missing value, and for the first few. */
  ready = false;
  readonly evidence: Evidence;
  /** The evidence that the latest few values are in an order not seen before. */
  phrased = 0;
  readonly recall: Recall;
  /** The value less the first level seen, which keeps precision where a series sits far from 0. */
  value = 0;
  private actual = NaN;
  private clock = 0;
  private readonly rhythms: Seasonality;
  private readonly range: Range;
  private readonly silence: Silence;
  private readonly noise = new Noise();
  /** The clock and value of the first intervals. */
  private readonly opening = new Float64Array(2 * SETTLING);
  private readonly state = { count: 0, origin: 0, last: NaN, whole: 1, negative: 0, alarmed: 0, streak: 0 };

  constructor(
    private readonly feature: SeriesFeature,
    private readonly settings: SeriesSettings,
  ) {
    const horizon = horizonOf(settings);
    this.evidence = new Evidence(feature.direction);
    this.rhythms = new Seasonality(settings.intervalMs, horizon);
    this.range = new Range(horizon);
    this.silence = new Silence(horizon);
    this.recall = new Recall(horizon);
  }

  get parts(): Part[] {
    const { state, opening, rhythms, range, silence, noise } = this;
    return [
      state,
      opening,
      ...rhythms.parts,
      ...range.parts,
      ...silence.parts,
      noise.state,
      ...this.recall.parts,
    ];
  }

  get season(): Season | undefined {
    return this.rhythms.season;
  }

  /** The standard deviation of the value around its baseline. */
  get sigma(): number {
    return this.rhythms.chosen.baseline.sigma;
  }

  /** The distance from the baseline, in standard deviations. */
  get z(): number {
    return this.ready ? this.rhythms.chosen.z : 0;
  }

  /** The same from the short-term forecast. */
  get jump(): number {
    const { chosen } = this.rhythms;
    return this.ready ? (chosen.z - chosen.foreseen) / chosen.jumpSize : 0;
  }

  /** For how many intervals before this one the value has been clearly on this side of the baseline. */
  get streak(): number {
    return this.state.streak * this.z > 0 ? Math.abs(this.state.streak) : 0;
  }

  /** Whole events, fewer than about two an interval: the order in which they come means nothing. */
  get sparse(): boolean {
    const { state, rhythms } = this;
    const { expected, sigma } = rhythms.chosen.baseline;
    const mean = state.origin + expected;
    const counts = this.feature.kind === 'count' || (state.whole === 1 && sigma > 0.1);
    return counts && !state.negative && mean < FEW / 2;
  }

  /** The forest's view. A rhythm that is over within a few intervals is left in, for the shingle to show. */
  get standardised(): number {
    if (!this.ready) return 0;
    const { flat, chosen } = this.rhythms;
    const { z } = flat.persistence > SMOOTH ? chosen : flat;
    if (this.sparse && this.actual < FEW) return 0;
    // Nor is the forest to puzzle over moves to the side that is not watched.
    return this.feature.direction === (z > 0 ? 'down' : 'up') ? clip(z, USUAL) : z;
  }

  /** One step of `standardised` in the feature's own units. */
  get standardUnit(): number {
    return this.rhythms.flat.persistence > SMOOTH ? this.sigma : this.rhythms.flat.baseline.sigma;
  }

  /** `slow` leaves out the short-term correction, which follows an anomaly that builds up. */
  expected(slow: boolean): number {
    const { count, origin, last } = this.state;
    if (count < SETTLING) return last;
    const { baseline, foreseen } = this.rhythms.chosen;
    return this.possible(
      origin + baseline.expected + this.rhythms.explained + (slow ? 0 : foreseen * baseline.sigma),
    );
  }

  lower(expected: number): number {
    if (this.state.count < SETTLING) return expected;
    const bound = this.possible(expected - this.rhythms.chosen.below);
    return Math.min(expected, this.feature.kind === 'count' ? Math.floor(bound) : bound);
  }

  upper(expected: number): number {
    return this.state.count < SETTLING ? expected : expected + this.rhythms.chosen.above;
  }

  /** A series that was never negative is not expected to be. */
  possible(value: number): number {
    return value < 0 && !this.state.negative ? 0 : value;
  }

  /** Forecasts and weighs one value, and learns nothing. */
  look(clock: number, actual: number): void {
    const { state } = this;
    this.clock = clock;
    this.actual = Math.abs(actual) < 1 / LARGEST ? 0 : clip(actual, LARGEST);
    this.ready = state.count >= SETTLING && !Number.isNaN(actual);
    this.evidence.open(0, 0, 0, 1);
    this.phrased = 0;
    if (this.ready) this.weigh();
    else if (state.count >= SETTLING) this.rhythms.forecast(clock, NaN, this.floor(), false);
  }

  /** Learns the value last looked at. */
  learn(anomalous: boolean): void {
    const { state, actual } = this;
    if (Number.isNaN(actual)) return;
    if (!Number.isInteger(actual)) state.whole = 0;
    if (actual < 0) state.negative = 1;
    if (this.ready) this.absorb(anomalous);
    else this.open();
    state.last = actual;
    state.count++;
  }

  private floor(): number {
    return this.feature.kind === 'count' ? COUNT_FLOOR : 1e-11 * Math.abs(this.state.origin) + 1e-33;
  }

  private weigh(): void {
    const { state, rhythms, evidence, actual } = this;
    const counts = this.feature.kind === 'count';
    this.value = actual - state.origin;
    rhythms.forecast(this.clock, this.value, this.floor(), state.alarmed === 1);
    const { chosen, flat, explained } = rhythms;
    const { sigma, spread } = chosen.baseline;
    const { error } = chosen;
    const expected = state.origin + chosen.baseline.expected + explained;
    // Whole numbers move in steps of 1, but one that has long been constant is not expected to move at all.
    const quantum = counts ? 1 : state.whole * (state.count < YOUNG ? 1 : Math.min(1, 3 * sigma));
    const steadiness = counts ? 1 : Math.min(1, (flat.baseline.sigma / (STEADY * expected)) ** 2);
    const allowance = this.settings.sensitivity === 'high' ? 0 : ALLOWANCE * Math.abs(expected) * steadiness;
    const smooth = flat.persistence > SMOOTH;
    // On the first day, a smooth rise to new heights is most likely the morning.
    const firstDay = state.count < DAY / Math.max(this.settings.intervalMs, MINUTE);
    evidence.open(error, chosen.jump, allowance, smooth && firstDay ? 0.5 : 1);

    chosen.weigh(evidence, quantum);
    this.range.weigh(evidence, this.value - explained, flat, chosen, quantum);
    const maturity = Math.min(1, state.count / YOUNG);
    const sigmas = maturity * this.noise.sigmas(chosen, state.negative ? 0 : expected, allowance);
    const rate = Math.max(expected, 1 / (state.count + 1));
    evidence.scale(doubtFactor(this.sparse ? Math.min(sigmas, poissonSigmas(chosen, rate)) : sigmas));
    // A rhythm finer than the allowance is not insisted on.
    if (chosen !== flat && Math.max(flat.baseline.sigma, Math.abs(flat.error)) < allowance) {
      evidence.scale(0.25);
    }

    const silent = actual === 0 && !state.negative;
    const constant = spread.overall === 0 && state.last > 0;
    const silence = this.silence.score(silent, expected, constant ? 1e-3 * expected : sigma);
    if (silence > 0) evidence.offer(this.silence.continues ? 'average' : 'level', silence, error, 0);
    const phrased = this.recall.score(this.value, flat.baseline.sigma, smooth);
    // A value that is odd in itself has been judged above.
    this.phrased = Math.abs(flat.baseline.error) < USUAL * flat.baseline.sigma ? phrased : 0;
  }

  private absorb(anomalous: boolean): void {
    const { state, rhythms, value } = this;
    const { z, baseline } = rhythms.chosen;
    const { running } = baseline.shift;
    const moved = rhythms.learn(this.clock, value, this.actual === state.last, state.origin);
    this.range.learn(value, running, moved);
    this.recall.learn();
    this.noise.learn(moved);
    this.silence.learn(moved);
    const side = Math.abs(z) > 1 ? Math.sign(z) : 0;
    state.streak = side * state.streak > 0 ? state.streak + side : side;
    state.alarmed = Number(anomalous);
  }

  /** The first values wait until there are enough to tell an outlier among them. */
  private open(): void {
    const { state, opening } = this;
    opening[state.count] = this.clock;
    opening[SETTLING + state.count] = this.actual;
    if (state.count < SETTLING - 1) return;
    const { actual } = this;
    const { median, values } = tamed(opening.subarray(SETTLING));
    state.origin = median;
    state.last = NaN;
    values.forEach((value, i) => {
      this.clock = opening[i];
      this.actual = value;
      this.weigh();
      this.absorb(false);
    });
    this.actual = actual;
  }
}

export function horizonOf({ recency }: SeriesSettings): number {
  return Math.max(HORIZON * recency, 512);
}
