import type { Direction } from '../../../common/detector';

/** In intervals: how long a scorer remembers what is usual. */
export const MEMORY = 2048;

/** One feature in one interval, against its forecast. What the forecast calls no surprise is taken off each error. */
export interface Residual {
  /** NaN if it is missing; the errors are then 0. */
  value: number;
  /** The forecast before anything sudden began, and that of the baseline alone. */
  steady: number;
  baseline: number;
  /** The errors against the forecast's mean, against `steady` and against `baseline`. */
  jump: number;
  error: number;
  offset: number;
  /** The standard deviations of `jump` and of `error`. */
  spread: number;
  sigma: number;
  /** By how much the seasons may be off. */
  misfit: number;
  /** The least amount by which values differ, or by which chance moves a share of events. */
  step: number;
  /** Below 1 for a ratio or an average of fewer events than usual: the share of its error that counts. */
  precision: number;
  /** Whole events, which come at random. */
  counts: boolean;
  /** It has never been below 0, and is no share of events, whose skew is allowed for already. */
  positive: boolean;
}

/** One interval of all features. */
export interface Interval {
  /** Its number since the epoch. */
  turn: number;
  residuals: Residual[];
  /** For each feature, the usual peak of its error. Known to all scorers but the first. */
  peaks: number[];
  /** For each feature, its jump as a multiple of the usual peak of those. Known to all but the first two. */
  jumps: number[];
}

/** What a scorer holds to be wrong. */
export interface Blame {
  /** How many intervals ago. */
  age: number;
  /** For each feature, how far it was above what it should have been. */
  departures: number[];
}

/** A statistic of each feature, or of the whole series. Its size is weighed against its own past peaks. */
export interface Scorer {
  readonly state: object;
  /** The statistic, with the sign of the departure. It learns nothing. `f` is 0 for a scorer of the whole series. */
  measure(interval: Interval, f: number): number;
  /** The least peak to assume. */
  floor(interval: Interval, f: number): number;
  /** For the feature whose statistic was unusual. Without it, the errors of this interval are to blame. */
  blame?(interval: Interval, f: number): Blame;
  learn(interval: Interval): void;
  /** The level has changed, so the errors so far say nothing about the next. */
  restart?(f: number): void;
}

export interface ScorerSettings {
  intervalMs: number;
  shingleSize: number;
  features: ReadonlyArray<{ direction: Direction }>;
}

export function isWatched(direction: Direction, departure: number): boolean {
  return direction !== (departure > 0 ? 'down' : 'up');
}

export function blameErrors({ residuals }: Interval): Blame {
  return { age: 0, departures: residuals.map(({ value, steady }) => value - steady || 0) };
}

/** For a change that has built up, which the latest errors have followed. */
export function blameBaseline({ residuals }: Interval): Blame {
  return { age: 0, departures: residuals.map(({ value, baseline }) => value - baseline || 0) };
}
