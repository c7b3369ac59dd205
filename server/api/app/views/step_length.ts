import { DAY, HOUR, MINUTE, SECOND } from '../../../../common/duration';

const ROUND_LENGTHS = [
  ...[2, 5, 10, 15, 30].map((count) => count * SECOND),
  ...[1, 2, 3, 5, 10, 15, 20, 30, 45].map((count) => count * MINUTE),
  ...[1, 2, 3, 4, 6, 8, 12].map((count) => count * HOUR),
  ...[1, 2, 3, 7].map((count) => count * DAY),
];

/** A multiple of the interval that cuts the span into at most `steps`: a round one, if one is near. */
export function stepLength(spanMs: number, intervalMs: number, steps: number): number {
  const least = intervalMs * Math.ceil(spanMs / intervalMs / steps);
  if (least === intervalMs) return least;
  return (
    ROUND_LENGTHS.find((length) => length >= least && length < 2 * least && length % intervalMs === 0) ??
    least
  );
}
