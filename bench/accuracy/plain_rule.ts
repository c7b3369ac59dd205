import { bisectLeft, median, quantileSorted } from 'd3-array';

const MEDIAN_OF = 40;
const FIRST_ROW = 64;
const REMEMBERED = 5000;
const FACTOR = 2.2;
const QUIET = 24;

/**
 * The baseline. A row exceeds if its distance from the median of the 40 rows before it is over 2.2 times the 99th
 * percentile of the previous 5,000 distances. Returns the rows that exceed after 24 that did not.
 */
export function plainAlarms(values: number[]): number[] {
  const distances: number[] = [];
  const sorted: number[] = [];
  const alarms: number[] = [];
  let last = -Infinity;
  for (let row = 1; row < values.length; row++) {
    const distance = Math.abs(values[row] - (median(values.slice(Math.max(0, row - MEDIAN_OF), row)) ?? NaN));
    if (row >= FIRST_ROW && distance > FACTOR * (quantileSorted(sorted, 0.99) ?? NaN)) {
      if (row - last > QUIET) alarms.push(row);
      last = row;
    }
    sorted.splice(bisectLeft(sorted, distance), 0, distance);
    if (distances.push(distance) > REMEMBERED)
      sorted.splice(bisectLeft(sorted, distances[row - 1 - REMEMBERED]), 1);
  }
  return alarms;
}
