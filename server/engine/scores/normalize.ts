import type { DetectorConfig } from '../../../common/detector';
import { DAY } from '../../../common/duration';
import type { Scored } from '../../../common/result';
import { normalizedScore, type Rescale } from '../../../common/score';
import { scoreOf } from './grade';

/** A rescale rewrites stored results, so it waits for an anomaly that is this many times as surprising. */
const WORSE = 1.1;

export interface NormalizationState {
  worst: number;
  /** When `worst` last changed. */
  since: number;
  pending: Rescale[];
}

function windowOf({ results: { renormalization_days: days }, interval_ms }: DetectorConfig): number {
  return days === undefined ? Math.max(30 * DAY, 100 * interval_ms) : days * DAY;
}

/** The rescale that the results before `to` stand under. */
export function standingRescale(
  { worst, since }: NormalizationState,
  config: DetectorConfig,
  to: number,
): Rescale {
  return { from: since - windowOf(config), to, normalizer: { worst } };
}

/** Notes the smallest probability of an interval, before its results are scored. */
export function noteWorst(
  state: NormalizationState,
  config: DetectorConfig,
  time: number,
  probability: number,
): void {
  const window = windowOf(config);
  if (window === 0) state.worst = 0;
  if (window === 0) return;
  if (time - state.since >= window) [state.worst, state.since] = [state.worst / 2, time];
  const surprise = scoreOf(probability);
  if (surprise <= WORSE * state.worst) return;
  if (state.worst > 0) state.pending.push({ from: time - window, to: time, normalizer: { worst: surprise } });
  [state.worst, state.since] = [surprise, time];
}

export function scored(probability: number, state: NormalizationState): Scored {
  const score = normalizedScore(probability, state);
  return { probability, score, initial_score: score };
}
