import { clamp, clip } from './arithmetic';
import { SETTLING } from './baseline';
import { Evidence } from './evidence';
import { Noise } from './noise';
import { Range } from './range';
import { Rhythms } from './rhythms';
import { Silence } from './silence';
import { OUTLIER } from './spread';
import type { Part } from './state';
import type { Season, SeriesFeature, SeriesSettings } from './verdict';

/** Peaks are remembered for this many times `recency`. */
export const HORIZON = 8;
/** A change within this share of the expected value wakes nobody, unless sensitivity is high. */
const ALLOWANCE = 0.04;
/** A level that varies by less than this share of itself is an offset, not a scale, and its allowance fades. */
const STEADY = 0.001;
/** The least standard deviation of a count. */
const COUNT_FLOOR = 0.35;
/** Larger values would overflow the 32-bit numbers that are kept. */
const LARGEST = 1e36;

/** Everything that is learned about one feature on its own. */
export class FeatureModel {
  /** The results of `look`. `ready` is false for a missing value, and for the first few. */
  ready = false;
  readonly evidence: Evidence;
  /** The value less the first level seen, which keeps precision where a series sits far from 0. */
  value = 0;
  private actual = NaN;
  private clock = 0;
  private readonly rhythms: Rhythms;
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
    this.rhythms = new Rhythms(settings.intervalMs, horizon);
    this.range = new Range(horizon);
    this.silence = new Silence(horizon);
  }

  get parts(): Part[] {
    const { state, opening, rhythms, range, silence, noise } = this;
    return [state, opening, ...rhythms.parts, ...range.parts, ...silence.parts, ...noise.parts];
  }

  get season(): Season | undefined {
    return this.rhythms.chosen.season;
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

  /** The forest's view. A rhythm that is over within a few intervals is left in, for the shingle to show. */
  get standardised(): number {
    if (!this.ready) return 0;
    return this.rhythms.flat.persistence > 0.5 ? this.rhythms.chosen.z : this.rhythms.flat.z;
  }

  /** One step of `standardised` in the feature's own units. */
  get standardUnit(): number {
    return this.rhythms.flat.persistence > 0.5 ? this.sigma : this.rhythms.flat.baseline.sigma;
  }

  /** `slow` leaves out the short-term correction, which follows an anomaly that builds up. */
  expected(slow: boolean): number {
    const { count, origin, last } = this.state;
    if (count < SETTLING) return last;
    const { baseline, foreseen } = this.rhythms.chosen;
    return this.possible(origin + baseline.expected + (slow ? 0 : foreseen * baseline.sigma));
  }

  lower(expected: number): number {
    if (this.state.count < SETTLING) return expected;
    return Math.min(expected, this.possible(expected - this.rhythms.chosen.below));
  }

  upper(expected: number): number {
    return this.state.count < SETTLING ? expected : expected + this.rhythms.chosen.above;
  }

  /** Forecasts and weighs one value, and learns nothing. */
  look(clock: number, actual: number): void {
    const { state } = this;
    this.clock = clock;
    this.actual = clip(actual, LARGEST);
    this.ready = state.count >= SETTLING && !Number.isNaN(actual);
    this.evidence.open(0, 0);
    if (this.ready) this.weigh();
    else if (state.count >= SETTLING) this.rhythms.forecast(clock, 0, this.floor(), false);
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

  private possible(value: number): number {
    return value < 0 && !this.state.negative ? 0 : value;
  }

  private floor(): number {
    return this.feature.kind === 'count' ? COUNT_FLOOR : 1e-11 * Math.abs(this.state.origin) + 1e-33;
  }

  private weigh(): void {
    const { state, rhythms, evidence, actual } = this;
    const counts = this.feature.kind === 'count';
    this.value = actual - state.origin;
    rhythms.forecast(this.clock, this.value, this.floor(), state.alarmed === 1);
    const { chosen, flat, recovered } = rhythms;
    const { error, sigma, spread } = chosen.baseline;
    const expected = state.origin + chosen.baseline.expected;
    const quantum = counts ? 1 : state.whole ? Math.min(1, 3 * sigma) : 0;
    const steadiness = counts ? 1 : Math.min(1, (flat.baseline.sigma / (STEADY * expected)) ** 2);
    evidence.open(
      error,
      this.settings.sensitivity === 'high' ? 0 : ALLOWANCE * Math.abs(expected) * steadiness,
    );

    chosen.weigh(evidence, quantum);
    this.range.weigh(evidence, this.value, recovered, flat, chosen, quantum);
    const half = state.whole ? 0.5 : 0;
    const ratio = state.negative || expected + half <= 0 ? NaN : (actual + half) / (expected + half);
    evidence.scale(this.noise.discount(chosen, ratio, recovered));

    const silent = actual === 0 && !state.negative;
    const silence = this.silence.score(silent, expected, spread.overall === 0 ? 1e-3 * expected : sigma);
    if (silence > 0) evidence.offer(this.silence.continues ? 'average' : 'level', silence, error, 0);
    if (rhythms.explained) evidence.scale(0.25);
  }

  private absorb(anomalous: boolean): void {
    const { state, rhythms, value } = this;
    const { z, baseline } = rhythms.chosen;
    const { weight } = baseline.shift;
    const moved = rhythms.learn(this.clock, value, this.actual === state.last);
    this.range.learn(value);
    this.noise.learn(weight, moved);
    this.silence.learn(moved);
    const side = Math.abs(z) > 1 ? Math.sign(z) : 0;
    state.streak = side * state.streak > 0 ? state.streak + side : side;
    state.alarmed = Number(anomalous);
  }

  /**
   * The first values wait until their median and spread are known, and are then learned with outliers clipped:
   * a first interval that is half empty would otherwise blunt the model for days.
   */
  private open(): void {
    const { state, opening } = this;
    opening[state.count] = this.clock;
    opening[SETTLING + state.count] = this.actual;
    if (state.count < SETTLING - 1) return;
    const { actual } = this;
    const values = opening.subarray(SETTLING);
    state.origin = values.slice().sort()[SETTLING / 2];
    // Three in four normal values are within 1.15 standard deviations.
    const reach = OUTLIER * values.map((value) => Math.abs(value - state.origin)).sort()[SETTLING * 0.75];
    state.last = NaN;
    values.forEach((value, i) => {
      this.clock = opening[i];
      this.actual = clamp(value, state.origin - reach, state.origin + reach);
      this.weigh();
      this.absorb(false);
    });
    this.actual = actual;
  }
}

export function horizonOf({ recency }: SeriesSettings): number {
  return Math.max(HORIZON * recency, 512);
}
