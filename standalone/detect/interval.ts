import { DAY, formatDuration, HOUR, MINUTE, SECOND } from '../../common/duration';
import type { Spacing } from './spacing';

const ROUND = [
  ...[1, 2, 5, 10, 15, 20, 30].flatMap((count) => [count * SECOND, count * MINUTE]),
  ...[1, 2, 3, 4, 6, 8, 12].map((count) => count * HOUR),
  DAY,
  7 * DAY,
].sort((a, b) => a - b);
const FOR_EVENTS = [SECOND, 10 * SECOND, MINUTE, 5 * MINUTE, 10 * MINUTE, 30 * MINUTE, HOUR, 6 * HOUR, DAY];

/** Enough events in an interval for their count to show a drop. */
const EVENTS_WANTED = 20;
/** Enough intervals for a warm-up to leave most of them to be scored. */
const INTERVALS_WANTED = 400;
const JITTER = 0.1;

const nearest = (choices: number[], wanted: number): number =>
  choices.reduce((a, b) => (Math.abs(Math.log(b / wanted)) < Math.abs(Math.log(a / wanted)) ? b : a));

function rounded(gap: number): number {
  const round = nearest(ROUND, gap);
  if (Math.abs(round - gap) <= (JITTER / 2) * round) return round;
  const unit = [DAY, HOUR, MINUTE].find((each) => gap % each === 0 || gap > 10 * each) ?? SECOND;
  return Math.min(366 * DAY, Math.max(1, Math.round(gap / unit)) * unit);
}

/** The interval, and the reason for it in words. `counts` says that a feature grows with the number of rows. */
export function inferInterval({ gaps, repeats, entities }: Spacing, counts: boolean): [number, string] {
  if (gaps.length === 0) return [MINUTE, 'for want of two different times'];
  const median = gaps[(gaps.length - 1) >> 1];
  const share = (holds: (gap: number) => boolean): number =>
    gaps.reduce((count, gap) => count + Number(holds(gap)), 0) / gaps.length;
  const steady = share((gap) => Math.abs(gap - median) <= JITTER * median);
  // Busy events fill every tick of a clock that shows whole seconds, which looks steady too.
  const ticking =
    median <= SECOND && (repeats > gaps.length / 10 || median < SECOND || (counts && steady < 0.95));
  const chancy = counts && steady < 0.9 && median < DAY;
  if (steady >= 0.5 && !ticking && !chancy) return [rounded(median), 'the typical gap between times'];
  if (!counts && median >= MINUTE)
    return [nearest(ROUND, median), 'near the typical gap between times, which are uneven'];

  // The longest pauses, and stray times, say nothing of the usual rate.
  const usual = gaps.subarray(0, Math.ceil(0.99 * gaps.length) - Number(gaps.length > 2));
  const span = usual.reduce((sum, gap) => sum + gap, 0);
  const meanGap = span / (usual.length + repeats);
  const tick = share((gap) => gap % gaps[0] === 0) === 1 ? gaps[0] : 0;
  const fitting = FOR_EVENTS.filter((each) => each >= Math.min(tick, DAY));
  const ample = fitting.find((each) => each >= Math.max(MINUTE, EVENTS_WANTED * meanGap)) ?? DAY;
  const longest =
    fitting.findLast((each) => each <= Math.max(meanGap, span / entities / INTERVALS_WANTED)) ?? fitting[0];
  const interval = Math.min(ample, longest);
  const rows = Number((interval / meanGap).toPrecision(2)).toLocaleString('en');
  return [interval, `as the rows look like single events: about ${rows} in ${formatDuration(interval)}`];
}
