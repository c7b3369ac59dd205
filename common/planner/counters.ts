/** Tells counters, which only rise until they start again from nothing, from other measurements. */
import { NAMED } from '../field_names';

/** Steps that it takes to call a series a counter whose name does not say so. */
const FEWEST_STEPS = 30;

export function isCounter(name: string, series: number[][], values: unknown[]): boolean {
  const isNamed = NAMED.counter(name) > 0;
  let [steps, rises, restarts, falls] = [0, 0, 0, 0];
  for (const rows of series) {
    let previous = NaN;
    for (const row of rows) {
      const value = Number(values[row] ?? NaN);
      if (Number.isNaN(value)) continue;
      if (!Number.isNaN(previous)) steps++;
      if (value < 0) return false;
      if (value > previous) rises++;
      else if (value < previous / 4) restarts++;
      else if (value < previous) falls++;
      previous = value;
    }
  }
  if (isNamed) return steps > 0 && restarts + falls <= Math.min(steps / 20 + 1, rises / 3);
  return steps >= FEWEST_STEPS && rises > steps / 4 && falls <= steps / 1000 && restarts <= rises / 25;
}
