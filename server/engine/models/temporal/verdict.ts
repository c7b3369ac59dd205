import type { Direction, Sensitivity } from '../../../../common/detector';
import type { Alarm } from '../../../../common/result';
import type { SeasonName } from '../../forecast/forecast';
import type { ScorerName } from '../../scorers/table';
import type { SeriesParameters } from './parameters';

export type Season = SeasonName;

export interface SeriesFeature {
  direction: Direction;
  /** `count`: whole events, never negative. `ratio`: a quotient, which comes with a weight. `level`: any other number. */
  kind: 'count' | 'ratio' | 'level';
}

export interface SeriesSettings {
  intervalMs: number;
  shingleSize: number;
  /** Updates before the first score. */
  warmUp: number;
  /** The mean age, in intervals, of the forest's sample. */
  recency: number;
  sensitivity: Sensitivity;
  timeZone: string;
  seed: number;
  features: readonly SeriesFeature[];
  /** For measuring other choices than the product's. */
  parameters?: SeriesParameters;
}

/** What a series model makes of one interval. Arrays hold one entry per feature. */
export interface Verdict {
  /** False while warming up: probability is then 1, and score and grade are 0. */
  scored: boolean;
  /** The chance of an interval at least this unusual, if nothing is wrong. */
  probability: number;
  score: number;
  threshold: number;
  confidence: number;
  /** This interval opens or continues an anomaly. */
  anomalous: boolean;
  /** Above 0 only for an alarm. */
  grade: number;
  alarm?: Alarm;
  /** When anomalous: the start of the anomaly's first interval, when it closes if this is its last, and who found it. */
  incidentStart?: number;
  closesAt?: number;
  scorer?: ScorerName;
  /** NaN only for a feature that has had no value yet. The bounds hold 99% of ordinary values. */
  expected: number[];
  lower: number[];
  upper: number[];
  /** When anomalous: each feature's share, summing to 1. */
  attribution?: number[];
  /** When anomalous: from -5 (this interval alone) to 5 (only together with those before it). */
  multiIntervalImpact?: number;
  /** When the cause is an earlier point of the shingle: its time, its values and what was expected of it. */
  past?: { time: number; values: number[]; expected: number[] };
  /** The season behind `expected`, if one is in use. */
  season?: Season;
}

/** What the rules made of a verdict. */
export interface Permission {
  /** False keeps the interval out of the model, so that a stuck sensor stays anomalous. */
  learn: boolean;
  /** False when the result was hidden: the anomaly's alarm is then still to come. */
  report: boolean;
}
