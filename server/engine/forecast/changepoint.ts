import { HOUR } from '../../../common/duration';
import { clamp } from '../arithmetic';
import { SPREAD_MEMORY } from './variance';
import type { Part } from '../state/fields';

/** A run is a stretch in which the smoothed error stays this many of its own deviations to one side. */
const SHIFT_SIGMAS = 3;
/** A run becomes the new level after six hours, within these bounds in intervals. */
const SHIFT_MS = 6 * HOUR;
const SHORTEST_SHIFT = 12;
const LONGEST_SHIFT = 48;
/** The first intervals of a run are learned in full, the later ones ever less. */
const RUN_GRACE = 4;
const INCIDENT_WEIGHT = 0.25;

/** Tells a lasting change of level from noise and from a passing incident. */
export class Changepoint {
  /** The length of a run that is taken for a new level. */
  readonly patience: number;
  /** The previous interval was anomalous. */
  alarmed = false;
  readonly state = { count: 0, drift: 0, driftVariance: 0, run: 0, recentError: 0, recentShape: 0 };

  constructor(intervalMs: number) {
    this.patience = clamp(Math.round(SHIFT_MS / intervalMs), SHORTEST_SHIFT, LONGEST_SHIFT);
  }

  get parts(): Part[] {
    return [this.state];
  }

  get running(): boolean {
    return Math.abs(this.state.run) > RUN_GRACE;
  }

  /** How much the next interval may teach about what is normal. */
  get weight(): number {
    return (this.running ? RUN_GRACE / Math.abs(this.state.run) : 1) * (this.alarmed ? INCIDENT_WEIGHT : 1);
  }

  /** True when the level has moved, by `recentError` where the profile stood at `recentShape`. `z` is clipped. */
  follow(error: number, z: number, shape: number): boolean {
    const { state } = this;
    state.recentError += (error - state.recentError) / 4;
    state.recentShape += (shape - state.recentShape) / 4;
    state.drift += (z - state.drift) / 8;
    const square = state.drift * state.drift;
    const far = ++state.count > 24 && square > SHIFT_SIGMAS * SHIFT_SIGMAS * state.driftVariance;
    const side = far ? Math.sign(state.drift) : 0;
    state.run = side * state.run > 0 ? state.run + side : side;
    state.driftVariance +=
      (this.weight * (square - state.driftVariance)) / Math.min(state.count, SPREAD_MEMORY);
    return Math.abs(state.run) >= this.patience;
  }

  reset(): void {
    this.state.run = this.state.drift = this.state.recentError = 0;
  }
}
