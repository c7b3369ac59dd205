import { DAY, MINUTE } from '../../../common/duration';
import type { Part } from '../state/fields';

const REMEMBERED = 8;
/** A job may start this much earlier or later than the day before, and differ in size by this share. */
const JITTER_MS = 30 * MINUTE;
const SIZE_JITTER = 0.35;
/** Outliers closer than this are one spike. */
const APART_MS = 30 * MINUTE;

/** The latest spikes, for the nightly job that never starts at quite the same minute and so escapes the profile. */
export class Routine {
  private readonly clocks = new Float64Array(REMEMBERED).fill(-Infinity);
  private readonly sizes = new Float32Array(REMEMBERED);

  get parts(): Part[] {
    return [this.clocks, this.sizes];
  }

  /** The size of a spike like this one at about this time on one of the last two days, or 0. */
  recall(clock: number, size: number): number {
    for (let i = 0; i < REMEMBERED; i++) {
      const ago = clock - this.clocks[i];
      const punctual = Math.min(Math.abs(ago - DAY), Math.abs(ago - 2 * DAY)) <= JITTER_MS;
      if (punctual && Math.abs(size - this.sizes[i]) < SIZE_JITTER * this.sizes[i]) return this.sizes[i];
    }
    return 0;
  }

  note(clock: number, size: number): void {
    const { clocks, sizes } = this;
    if (clock - clocks[0] > APART_MS) {
      clocks.copyWithin(1, 0);
      sizes.copyWithin(1, 0);
    } else if (size <= sizes[0]) return;
    clocks[0] = clock;
    sizes[0] = size;
  }
}
