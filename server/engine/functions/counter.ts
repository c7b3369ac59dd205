/** From one counter's readings to its increase in an interval. */
import { DAY } from '../../../common/duration';
import type { Reading } from './readings';

/** A step is a gap if it is this many times as long as both an interval and the step before it. */
const GAP = 2.5;
/** What is left of `unrest` after a step. */
const CALMING = 0.9;
/** For about six steps after a fall, a reading may be a return to the level before it. */
const RECENT_FALL = 0.5;
/** Reached by falls at every sixth step or more often, and never by two alone. */
const RESTLESS = 2;

export interface Counter {
  /** Of the last reading. */
  time: number;
  value: number;
  /** The time between the last two readings; 0 after the first. */
  step: number;
  /** The last increase in an interval that was known, or -1. */
  increase: number;
  /** A fading count of falls. */
  unrest: number;
  /** The highest reading before the recent falls. */
  peakTime: number;
  peak: number;
}

export function newCounter([time, value]: Reading): Counter {
  return { time, value, step: 0, increase: -1, unrest: 0, peakTime: time, peak: value };
}

/** The time after which the next reading can no longer be compared with the last. */
export function lapsesAt({ time, step }: Counter, intervalMs: number): number {
  return time + (step > 0 ? GAP * Math.max(step, intervalMs) : Math.max(DAY, 20 * intervalMs));
}

/** The rise to a reading that is no fall. After one stray low reading, the way back up is not an increase. */
function riseTo([time, value]: Reading, counter: Counter, intervalMs: number): number {
  const rise = value - counter.value;
  if (counter.unrest < RECENT_FALL || value < counter.peak || counter.value >= counter.peak) return rise;
  const elapsed = time - counter.time;
  const sincePeak = ((value - counter.peak) * elapsed) / (time - counter.peakTime || 1);
  const usual = (Math.max(0, counter.increase) * elapsed) / intervalMs;
  return Math.abs(rise - usual) < Math.abs(sincePeak - usual) ? rise : sincePeak;
}

/**
 * Moves the counter through an interval's readings, in time order. Nobody knows what was counted across a restart
 * or when within a gap, so those steps are left out, and the others are scaled to the length of the interval.
 * Gives NaN if they cover less than half of it.
 */
export function follow(counter: Counter, readings: Reading[], intervalMs: number): number | 'restless' {
  let [risen, covered, restless] = [0, 0, false];
  for (const reading of readings) {
    const [time, value] = reading;
    const elapsed = time - counter.time;
    if (elapsed > 0) counter.unrest *= CALMING;
    if (value < counter.value) {
      if (counter.unrest < RECENT_FALL || counter.value > counter.peak)
        [counter.peakTime, counter.peak] = [counter.time, counter.value];
      counter.unrest++;
    } else if (time <= lapsesAt(counter, intervalMs)) {
      risen += riseTo(reading, counter, intervalMs);
      covered += elapsed;
    }
    restless ||= counter.unrest > RESTLESS;
    Object.assign(counter, { time, value, step: elapsed || counter.step });
  }
  if (restless) return 'restless';
  return covered >= intervalMs / 2 ? (counter.increase = (risen * intervalMs) / covered) : NaN;
}
