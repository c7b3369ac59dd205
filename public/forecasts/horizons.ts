import { DAY, describeDuration, HOUR, MINUTE } from '../../common/duration';

const LENGTHS = [
  ...[10, 30].map((minutes) => minutes * MINUTE),
  ...[1, 3, 6, 12].map((hours) => hours * HOUR),
  ...[1, 2, 3, 7, 14, 30, 60, 90, 180, 365].map((days) => days * DAY),
];

/** Round lengths of time of at most `most` intervals, each with its number of intervals. `chosen` is always one. */
export function horizonOptions(intervalMs: number, most: number, chosen?: number): Array<[string, string]> {
  const round = LENGTHS.map((length) => Math.ceil(length / intervalMs)).filter(
    (count) => count > 2 && count <= most,
  );
  return [...new Set([...round, ...(chosen ? [chosen] : [])])]
    .sort((a, b) => a - b)
    .map((count) => [String(count), describeDuration(count * intervalMs)]);
}

/** A day, but from 24 to 300 intervals. */
export function usualHorizon(intervalMs: number): number {
  const counts = horizonOptions(intervalMs, 300).map(([count]) => Number(count));
  return counts.find((count) => count >= 24 && count * intervalMs >= DAY) ?? counts.at(-1) ?? 12;
}
