import type { SeriesResult } from '../../../common/result';
import type { Unscored } from '../../../common/run';
import type { Cell } from '../buckets/cell';
import type { Plan } from '../plan';
import type { Reading, Rulebook } from '../rules/rulebook';
import type { Permission } from './temporal/verdict';

/** A category of log messages, as it stood at the end of an interval. */
export interface MessageKind {
  /** The text between its template's slots. */
  literals: string[];
  isNew: boolean;
}

/** What the models of one analysis share in one interval. */
export interface Turn {
  plan: Plan;
  time: number;
  rulebook: Rulebook;
  /** The interval is still open: nothing is learned, and a shortfall may yet be made up. */
  interim: boolean;
  /** How many by values one model may keep. */
  room: number;
  /** By category id, if the analysis is split by category. */
  kinds?: Map<string, MessageKind>;
  /** Where models leave the lasting reasons for which a feature has no value. */
  unscored?: Unscored[];
}

/** One model's share of a turn. */
export interface ModelStep {
  turn: Turn;
  /** The values of the split fields that name the model, and their `series_id`. */
  subject: { values: string[]; id: string };
  /** In order of key. A series has one, or none when it is silent. */
  cells: Cell[];
  /** The cells in the model's partition, each of which is a chance for a false alarm. */
  peers: number;
  /** What calendars and `exclude_frequent` allow, before any rule. */
  allowed: Permission;
  /** In a model's first step: for how many intervals before it the series is taken to have been 0. */
  zeros: number;
}

export interface Judgement {
  /** Their scores from 0 to 100 are still to be set. */
  results: SeriesResult[];
  /** How many independent chances of a false alarm the probabilities leave; 0 if nothing was scored. */
  tests: number;
  /** By values that there was no room for. */
  leftOut?: number;
}

/** Judges one interval after another, and learns from each. */
export interface Model {
  step(step: ModelStep): Judgement;
  readonly updates: number;
  readonly bytes: number;
  save(): Uint8Array;
  release?(): void;
}

export function mayLearn({ turn, allowed }: ModelStep, reading: Reading): boolean {
  return !turn.interim && allowed.learn && !turn.rulebook.demands('skip_model_update', turn.plan, reading);
}

export function mayReport({ turn, allowed }: ModelStep, reading: Reading): boolean {
  return allowed.report && !turn.rulebook.demands('skip_result', turn.plan, reading);
}
