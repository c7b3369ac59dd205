import { HOUR } from '../../../common/duration';
import { clamp } from '../arithmetic';
import { OUTLIER } from '../forecast/variance';
import type { Part } from '../state/fields';

/** An incident ends after two quiet hours, within these bounds in intervals. */
const QUIET_MS = 2 * HOUR;
const SHORTEST_QUIET = 12;
const LONGEST_QUIET = 24;
/** An interval is quiet below this share of the threshold, so that a score hovering around it is one incident. */
const CALM = 0.8;
/** A second alarm takes a deviation this many times the incident's largest so far. */
const WORSE = 3;

/** Groups anomalous intervals into incidents, each with one alarm. */
export class Incident {
  private readonly quietMs: number;
  private readonly state = {
    start: NaN,
    lastUnrest: -Infinity,
    lastAnomaly: -Infinity,
    reported: 0,
    size: 0,
  };

  constructor(intervalMs: number) {
    this.quietMs = clamp(QUIET_MS, SHORTEST_QUIET * intervalMs, LONGEST_QUIET * intervalMs);
  }

  get parts(): Part[] {
    return [this.state];
  }

  get lastAnomaly(): number {
    return this.state.lastAnomaly;
  }

  /** The start of the incident that is open at `time`. */
  startAt(time: number): number | undefined {
    return time - this.state.lastUnrest <= this.quietMs ? this.state.start : undefined;
  }

  /** Whether an anomaly of `size` standard deviations is news. */
  alarms(time: number, size: number): boolean {
    return this.startAt(time) === undefined || !this.state.reported || size > WORSE * this.state.size;
  }

  noteAnomaly(time: number, start: number, size: number, reported: boolean): void {
    const { state } = this;
    if (this.startAt(time) === undefined) state.reported = state.size = 0;
    state.start = start;
    state.lastUnrest = state.lastAnomaly = time;
    if (!reported) return;
    state.reported = 1;
    state.size = Math.max(state.size, size, OUTLIER);
  }

  /** `level` is the score as a share of the threshold. */
  noteOrdinary(time: number, level: number): void {
    if (level > CALM && this.startAt(time) !== undefined) this.state.lastUnrest = time;
  }
}
