import moment from 'moment-timezone';
import { DAY, HOUR, MINUTE, SECOND, WEEK } from '../../common/duration';
import type { Span } from '../app/time_range';

type Unit = 'second' | 'minute' | 'hour' | 'day' | 'week' | 'month' | 'year';

/** Each unit's rough length, the unit that its multiples are counted from, and the multiples in use. */
const UNITS: Array<[Unit, number, Unit, number[]]> = [
  ['second', SECOND, 'minute', [1, 2, 5, 10, 15, 30]],
  ['minute', MINUTE, 'hour', [1, 2, 5, 10, 15, 30]],
  ['hour', HOUR, 'day', [1, 2, 3, 4, 6, 12]],
  ['day', DAY, 'day', [1, 2]],
  ['week', WEEK, 'week', [1, 2]],
  ['month', 30 * DAY, 'year', [1, 3, 6]],
  ['year', 365 * DAY, 'year', [1, 5, 20, 100, 1000, 100_000]],
];

const STEPS = UNITS.flatMap(([unit, size, within, counts]) =>
  counts.map((count) => ({ unit, within, count, length: count * size })),
);

/**
 * Round times of the host's zone, at least `shortestMs` apart, that cut the span into about `most` parts or
 * fewer. The first is at or before its start, the last at or after its end.
 */
export function roundTimes({ from, to }: Span, most: number, shortestMs: number = 0): number[] {
  const wanted = Math.max(shortestMs, (to - from) / most);
  const { unit, within, count } = STEPS.find(({ length }) => length >= wanted) ?? STEPS[STEPS.length - 1];
  const cursor = moment(from).startOf(within);
  let times = [cursor.valueOf()];
  while (times[times.length - 1] < to) {
    const last = cursor.valueOf();
    if (unit !== 'hour') cursor.add(count, unit);
    // By the clock on the wall, so that a change of the clocks does not shift every later time.
    else
      do cursor.add(1, 'hour');
      while (cursor.hour() % count !== 0);
    if (!(cursor.valueOf() > last)) break;
    if (cursor.valueOf() <= from) times = [];
    times.push(cursor.valueOf());
  }
  return times;
}

/** The most telling part of a round time: the date at midnight, else the time of day. */
export function tickLabel(time: number): string {
  const at = moment(time);
  if (!at.isSame(at.clone().startOf('day'))) return at.format(at.second() === 0 ? 'HH:mm' : 'HH:mm:ss');
  return at.format(at.dayOfYear() === 1 ? 'YYYY' : 'MMM D');
}
