import { DAY, MINUTE } from '../duration';

/** Clocks change on a quarter of an hour. */
const QUARTER = 15 * MINUTE;
const REMEMBERED_DAYS = 4096;

interface Day {
  before: number;
  after: number;
  /** The first moment with the offset `after`. */
  change: number;
}

const zones = new Map<string, { format: Intl.DateTimeFormat; days: Map<number, Day> }>();

function offsetAt(format: Intl.DateTimeFormat, time: number): number {
  const [, sign, hours, minutes] = /GMT([+−-])(\d+):(\d+)/.exec(format.format(time)) ?? [];
  return sign ? (sign === '+' ? MINUTE : -MINUTE) * (60 * Number(hours) + Number(minutes)) : 0;
}

function survey(format: Intl.DateTimeFormat, start: number): Day {
  const before = offsetAt(format, start);
  const after = offsetAt(format, start + DAY);
  let change = start;
  while (before !== after && offsetAt(format, change) === before) change += QUARTER;
  return { before, after, change };
}

/** What a wall clock in `timeZone` shows at `time`, as milliseconds since its own 1970. Intl is slow, so it is asked once a day. */
export function localTime(time: number, timeZone: string): number {
  if (timeZone === 'UTC') return time;
  let zone = zones.get(timeZone);
  if (!zone) {
    zone = {
      format: new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' }),
      days: new Map(),
    };
    zones.set(timeZone, zone);
  }
  const number = Math.floor(time / DAY);
  let day = zone.days.get(number);
  if (!day) {
    if (zone.days.size >= REMEMBERED_DAYS) zone.days.clear();
    day = survey(zone.format, number * DAY);
    zone.days.set(number, day);
  }
  return time + (time < day.change ? day.before : day.after);
}
