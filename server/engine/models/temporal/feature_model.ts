import { clamp, clip, LARGEST, power } from '../../arithmetic';
import type { Forecast } from '../../forecast/forecast';
import { Forecaster, type Lesson, type Timing } from '../../forecast/forecaster';
import type { ForecastParameters } from '../../forecast/parameters';
import { SIGMA } from '../../forecast/variance';
import type { Residual } from '../../scorers/scorer';
import { Bounds, widening } from './bounds';
import { openingOf, tamed } from './opening';
import { Denominators } from './ratio';
import type { SeriesFeature } from './verdict';

/** A residual, with what it was made from. */
export interface Observation extends Residual {
  forecast: Forecast;
  /** Of a ratio or an average. */
  denominator: number;
}

/** A feature that is silent or stuck is `held` to be an anomaly for a while, and after that is `accepted`. */
export type Outage = 'held' | 'accepted';

/** So few events may come by chance, however rare they are. */
const FEW_EVENTS = 1.5;
/** An error counts for more at a quiet time of day, though not in full: people also go by its size. */
const UNREST = 0.65;

/** How far a value is from `expected`, beyond what is no surprise: that includes a return from a provisional change. */
function surprise(value: number, expected: number, { below, above, change, baseline }: Forecast): number {
  const error = value - expected;
  const former = change === 0 ? 0 : baseline - change - expected;
  const back = Math.abs(error - former) < Math.abs(error) ? former : 0;
  return error - clamp(error, Math.min(below, back), Math.max(above, back));
}

/** Nothing is there to be learned from: no value, no forecast, or the silence of a season's closed hours. */
export function isIdle({ value, steady, misfit, step }: Observation): boolean {
  return Number.isNaN(value + steady) || (value === 0 && steady < misfit && step < misfit);
}

/** One feature of a series: its forecast, and what sort of numbers it has. */
export class FeatureModel {
  readonly forecaster: Forecaster;
  readonly bounds = new Bounds();
  readonly own = {
    whole: 1,
    lowest: Infinity,
    highest: -Infinity,
    /** For how many intervals it has been silent or stuck. */
    outage: 0,
    /** The first values, until the forecaster has them. */
    opening: [] as Array<{ time: number; value: number }>,
  };
  private readonly denominators: Denominators;

  constructor(
    private readonly feature: SeriesFeature,
    private readonly timing: Timing & { warmUp: number },
    parameters: ForecastParameters,
  ) {
    this.forecaster = new Forecaster(timing, parameters);
    this.denominators = new Denominators(parameters.memory, feature.kind === 'ratio');
  }

  get state(): object {
    const { own, forecaster, bounds, denominators } = this;
    return {
      own,
      forecaster: forecaster.state,
      bounds: bounds.state,
      denominators: denominators.state,
    };
  }

  /** Learns nothing. `denominator` is NaN but for a ratio or an average. */
  observe(time: number, actual: number, denominator: number): Observation {
    const { forecaster, denominators } = this;
    const value = Math.abs(actual) < 1 / LARGEST ? 0 : clip(actual, LARGEST);
    const forecast = forecaster.next(time);
    const { mean } = forecast;
    const steady = this.possible(forecast.steady);
    const baseline = this.possible(forecast.baseline);
    const { precision, skew, peak } = denominators.weigh(value, denominator, steady);
    const share = (precision * skew) / power(forecast.unrest, UNREST);
    // After outliers, anything between them and the level before is to be expected.
    const start = forecast.disturbed
      ? clamp(value, Math.min(mean, steady), Math.max(mean, steady))
      : this.possible(mean);
    const gap = (time - forecaster.own.time) / this.timing.intervalMs;
    return {
      value,
      steady,
      baseline,
      jump: (share * surprise(value, start, forecast)) / Math.sqrt(Math.max(gap, 1)) || 0,
      error: share * surprise(value, steady, forecast) || 0,
      offset: share * surprise(value, baseline, forecast) || 0,
      spread: SIGMA * forecaster.scales.mean.state.mean,
      sigma: SIGMA * forecaster.scales.steady.state.mean,
      misfit: forecast.misfit,
      step: peak || this.step,
      counts: this.feature.kind === 'count',
      positive: this.own.lowest >= 0 && peak === 0,
      forecast,
      denominator,
      precision,
    };
  }

  /** A series that was never negative is not expected to be. */
  possible(value: number): number {
    return value < 0 && this.own.lowest >= 0 ? 0 : value;
  }

  expected({ forecast, steady }: Observation): number {
    return this.own.opening.at(-1)?.value ?? (forecast.disturbed ? steady : this.possible(forecast.mean));
  }

  lower(observation: Observation, expected: number): number {
    const reach = this.bounds.state.below * this.spreadOf(observation) - observation.forecast.below;
    const bound = this.possible(expected - reach);
    return Math.min(expected, observation.counts ? Math.floor(bound) : bound);
  }

  upper(observation: Observation, expected: number): number {
    return expected + this.bounds.state.above * this.spreadOf(observation) + observation.forecast.above;
  }

  /** A value of an `outage` teaches only the seasons, while that is held. */
  learn(observation: Observation, outage?: Outage): Lesson {
    const { own, forecaster } = this;
    const { value, forecast, precision, denominator, step } = observation;
    if (Number.isNaN(value)) return undefined;
    own.outage = outage ? own.outage + 1 : 0;
    if (!Number.isInteger(value)) own.whole = 0;
    own.lowest = Math.min(own.lowest, value);
    own.highest = Math.max(own.highest, value);
    if (denominator > 0) this.denominators.learn(value, denominator);
    if (forecaster.own.count === 0) return this.open(forecast.time, value);
    const spread = this.spreadOf(observation);
    if (!forecast.disturbed && !outage && spread > 0) this.bounds.learn((value - forecast.mean) / spread);
    const told = precision < 1 ? forecast.steady + precision * (value - forecast.steady) : value;
    return forecaster.learn(forecast, told, outage === 'held' ? 0 : 1, step);
  }

  private open(time: number, value: number): undefined {
    const { own, forecaster } = this;
    if (own.opening.push({ time, value }) < openingOf(this.timing.warmUp)) return;
    tamed(own.opening.map((each) => each.value)).forEach((each, i) => {
      forecaster.learn(forecaster.next(own.opening[i].time), each, 1, this.step);
    });
    own.opening = [];
  }

  /** Whole numbers move in steps of 1, but one that has been constant is not expected to move at all. */
  private get step(): number {
    const { whole, lowest, highest } = this.own;
    if (this.feature.kind === 'count') return FEW_EVENTS;
    return whole && highest > lowest
      ? Math.min(highest - lowest, FEW_EVENTS)
      : 1e-9 * Math.abs(this.forecaster.own.origin) + 1e-30;
  }

  private spreadOf({ forecast, precision }: Observation): number {
    return (forecast.spread * widening(this.forecaster.own.count)) / precision;
  }
}
