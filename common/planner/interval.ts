import { DAY, formatDuration, HOUR, MINUTE, SECOND } from '../duration';
import { LIMITS } from '../limits';

/** How rows lie in time. */
export interface Spacing {
  /** Between the different times of each entity, in rising order. */
  gaps: Float64Array;
  /** Rows that have the same time as their entity's row before. */
  repeats: number;
  entities: number;
}

type Choice = [milliseconds: number, reason: string];

const ROUND = [
  ...[1, 2, 5, 10, 15, 20, 30].flatMap((count) => [count * SECOND, count * MINUTE]),
  ...[1, 2, 3, 4, 6, 8, 12].map((count) => count * HOUR),
  DAY,
  7 * DAY,
].sort((a, b) => a - b);
const FOR_EVENTS = [SECOND, 10 * SECOND, MINUTE, 5 * MINUTE, 10 * MINUTE, 30 * MINUTE, HOUR, 6 * HOUR, DAY];

/** Enough events in an interval for their count to show a drop. */
export const EVENTS_WANTED = 20;
/** Enough intervals for a warm-up to leave most of them to be scored. */
const INTERVALS_WANTED = 400;
/** Fewer than these are not worth having more events in each. */
const FEWEST_INTERVALS = 150;
/** What a new detector on indices is to learn from and report on. */
const PAST_WANTED = 14 * DAY;
const JITTER = 0.1;

const nearest = (choices: number[], wanted: number): number =>
  choices.reduce((a, b) => (Math.abs(Math.log(b / wanted)) < Math.abs(Math.log(a / wanted)) ? b : a));

function rounded(gap: number): number {
  const round = nearest(ROUND, gap);
  if (Math.abs(round - gap) <= (JITTER / 2) * round) return round;
  const unit = [DAY, HOUR, MINUTE].find((each) => gap % each === 0 || gap > 10 * each) ?? SECOND;
  return Math.min(366 * DAY, Math.max(1, Math.round(gap / unit)) * unit);
}

/** The sum and the number of the gaps but for the longest, as pauses and stray times say nothing of the usual rate. */
export function busySpan(gaps: Float64Array): [span: number, count: number] {
  const usual = gaps.subarray(0, Math.ceil(0.99 * gaps.length) - Number(gaps.length > 2));
  return [usual.reduce((sum, gap) => sum + gap, 0), usual.length];
}

function noFinerThanTimes(gaps: Float64Array): number[] {
  const tick = gaps.every((gap) => gap % gaps[0] === 0) ? gaps[0] : 0;
  return FOR_EVENTS.filter((each) => each >= Math.min(tick, DAY));
}

function holding(interval: number, meanGap: number): Choice {
  const rows = Number((interval / meanGap).toPrecision(2)).toLocaleString('en');
  return [interval, `as the rows look like single events: about ${rows} in ${formatDuration(interval)}`];
}

/** The interval, and the reason for it in words. `counts` says that a feature grows with the number of rows. */
export function inferInterval({ gaps, repeats, entities }: Spacing, counts: boolean): Choice {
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

  const [span, usual] = busySpan(gaps);
  const meanGap = span / (usual + repeats);
  const fitting = noFinerThanTimes(gaps);
  const ample = fitting.find((each) => each >= Math.max(MINUTE, EVENTS_WANTED * meanGap)) ?? DAY;
  const longest =
    fitting.findLast((each) => each <= Math.max(meanGap, span / entities / INTERVALS_WANTED)) ?? fitting[0];
  return holding(Math.min(ample, longest), meanGap);
}

/** For `rows` events of one series over `span`: enough in each interval, as long as that leaves enough intervals. */
export function eventInterval(spacing: Spacing, rows: number, span: number): Choice {
  const { gaps } = spacing;
  if (gaps.length === 0 || span === 0) return inferInterval(spacing, true);
  if (gaps[0] > DAY) return inferInterval(spacing, false);
  const meanGap = span / rows;
  const fitting = noFinerThanTimes(gaps);
  const isAmple = (each: number): boolean => each >= EVENTS_WANTED * meanGap;
  const brief =
    span < INTERVALS_WANTED * MINUTE ? fitting.findLast((each) => isAmple(each) && each < MINUTE) : undefined;
  // Over days, a fault shows better in five minutes than in one, and there are fewer chances for a false alarm.
  const least = span >= INTERVALS_WANTED * 5 * MINUTE ? 5 * MINUTE : MINUTE;
  const ample = brief ?? fitting.find((each) => each >= least && isAmple(each)) ?? DAY;
  const longest =
    fitting.findLast((each) => each <= Math.max(meanGap, span / FEWEST_INTERVALS)) ?? fitting[0];
  return holding(Math.min(ample, longest), meanGap);
}

/** One step up the ladder, if that is a small one and leaves enough intervals. */
export function longerInterval(interval: number, rows: number, span: number): Choice | undefined {
  const next = FOR_EVENTS.find((each) => each > interval) ?? Infinity;
  return next <= 3 * interval && span >= INTERVALS_WANTED * next ? holding(next, span / rows) : undefined;
}

/** A running detector searches once an interval, and trains on a limited number of them. */
export function forIndices(choice: Choice, span: number): Choice {
  const least = Math.max(MINUTE, Math.min(span, PAST_WANTED) / LIMITS.history);
  if (choice[0] >= least) return choice;
  const interval = FOR_EVENTS.find((each) => each >= least) ?? DAY;
  return [
    interval,
    interval === MINUTE
      ? 'the shortest that suits a running detector'
      : 'so that training reaches far enough back',
  ];
}

/** 1, 3, 6 or 12, if rows are that many calendar months apart. Every 28 or 30 days exactly is not. */
export function calendarMonths({ gaps }: Spacing): number | undefined {
  const months = [1, 3, 6, 12].find(
    (count) => Math.abs(gaps[gaps.length >> 1] / (count * 30.44 * DAY) - 1) < 0.09,
  );
  const isFixed =
    gaps[gaps.length >> 1] < 365 * DAY && gaps.length > 2 && gaps[gaps.length - 1] - gaps[0] < DAY / 2;
  return months && !isFixed && gaps[Math.floor(gaps.length / 20)] > months * 25 * DAY ? months : undefined;
}
