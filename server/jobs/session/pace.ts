import { SECOND } from '../../../common/duration';
import type { Progress } from '../threads/protocol';

/** Reading, scoring and writing overlap only within a step, so a long backlog is taken in longer ones. */
const STEP_MS = { least: 2 * SECOND, most: 5 * SECOND, shareOfElapsed: 1 / 2 };
const FIRST_INTERVALS = 5;
const MAX_GROWTH = 8;
/** A step has a fixed cost. Were it cut below this for being slow, a backlog might never shrink. */
const LEAST_POINTS = 5000;
/** Of documents that take about as long to read as one point takes to score and write. */
const DOCUMENTS_A_POINT = 10;

/** Sizes the steps in which a backlog is worked off, between which a run can be stopped. */
export class Pace {
  private fitting = FIRST_INTERVALS;
  private intervalMs?: number;
  private elapsedMs = 0;

  intervals({ model, counts }: Progress): number {
    if (!model?.model_count || counts.bucket_count === 0) return this.fitting;
    const documents = counts.processed_record_count / counts.bucket_count;
    const points = Math.max(model.model_count, documents / DOCUMENTS_A_POINT);
    return Math.max(this.fitting, Math.ceil(LEAST_POINTS / points));
  }

  took(intervals: number, ms: number): void {
    const each = ms / intervals;
    const { least, most, shareOfElapsed } = STEP_MS;
    const stepMs = Math.min(most, Math.max(least, (this.elapsedMs += ms) * shareOfElapsed));
    this.fitting = Math.min(Math.ceil(stepMs / each), Math.max(this.fitting, intervals * MAX_GROWTH));
    // The first steps are small and slow, so the estimate may fall faster than an average would.
    this.intervalMs =
      this.intervalMs === undefined ? each : Math.min(each * 1.5, (this.intervalMs + each) / 2);
  }

  timeFor(intervals: number): number | undefined {
    return this.intervalMs === undefined ? undefined : Math.round(intervals * this.intervalMs);
  }
}
