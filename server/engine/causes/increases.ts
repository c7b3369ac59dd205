import type { TimeRange } from '../../../common/advice';
import { obtain } from '../entity';
import { sum } from './tallies';

export interface CounterReading {
  row: number;
  counter: string;
  time: number;
  value: number;
}

interface Step {
  row: number;
  rise: number;
  elapsed: number;
}

/**
 * By row, how much its counter rose up to that reading. A step across a restart is not known, so each counter's known
 * steps are scaled to the length of the period. `readingsIn` gives them in time order.
 */
export function increasesOf(
  periods: TimeRange[],
  readingsIn: (start: number, end: number) => CounterReading[],
): Map<number, number> {
  const increases = new Map<number, number>();
  for (const { start, end } of periods) {
    const last = new Map<string, CounterReading>();
    const steps = new Map<string, Step[]>();
    for (const reading of readingsIn(start - (end - start), end)) {
      const { row, counter, time, value } = reading;
      const before = last.get(counter);
      last.set(counter, reading);
      if (!before || time < start || value < before.value) continue;
      obtain(steps, counter, () => []).push({ row, rise: value - before.value, elapsed: time - before.time });
    }
    for (const known of steps.values()) {
      const covered = sum(known.map(({ elapsed }) => elapsed));
      for (const { row, rise } of known)
        if (covered > 0) increases.set(row, (rise * (end - start)) / covered);
    }
  }
  return increases;
}
