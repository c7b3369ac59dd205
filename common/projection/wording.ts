/** Times to a limit in words, as exact as the forecast's distance warrants. */
import { DAY, describeDuration, HOUR } from '../duration';
import { formatValue } from '../units';
import type { Crossing, Limit } from './projection';

export interface Subject {
  /** What is forecast: `disk on db-3`. */
  name: string;
  unit?: string;
  intervalMs: number;
  timeZone: string;
}

/** Up to here a time is given to the minute, and up to here a weekday names one day. */
const BY_THE_CLOCK = 24 * HOUR;
const BY_WEEKDAY = 6 * DAY;

const calendars = new Map<string, Intl.DateTimeFormat>();

function partsOf(time: number, timeZone: string): Record<string, string> {
  const calendar =
    calendars.get(timeZone) ??
    new Intl.DateTimeFormat('en-US', {
      timeZone,
      ...{ year: 'numeric', month: 'long', day: 'numeric', weekday: 'long' },
      ...{ hour: '2-digit', minute: '2-digit', hourCycle: 'h23' },
    });
  calendars.set(timeZone, calendar);
  return Object.fromEntries(calendar.formatToParts(time).map(({ type, value }) => [type, value]));
}

/** `Thursday at 14:30`, `Thursday afternoon` or `March 12`, seen from `now`. */
export function describeMoment(
  time: number,
  now: number,
  { intervalMs, timeZone }: Pick<Subject, 'intervalMs' | 'timeZone'>,
): string {
  // A whole day is named for its middle, which lies in it in every zone.
  const at = intervalMs >= DAY ? time + DAY / 2 : time;
  const { year, month, day, weekday, hour, minute } = partsOf(at, timeZone);
  if (time - now >= BY_WEEKDAY)
    return time - now < 300 * DAY ? `${month} ${day}` : `${month} ${day}, ${year}`;
  if (intervalMs >= DAY) return weekday;
  if (time - now < BY_THE_CLOCK) return `${weekday} at ${hour}:${minute}`;
  if (Number(hour) < 6) return `early ${weekday}`;
  return `${weekday} ${['morning', 'afternoon', 'evening'][Math.floor(Number(hour) / 6) - 1]}`;
}

/** `disk on db-3 reaches 90% on Thursday afternoon, between Wednesday evening and early Saturday`, with no full stop. */
export function describeCrossing(crossing: Crossing, limit: Limit, subject: Subject): string {
  const { outlook, expected, earliest, latest, from, until } = crossing;
  const { name, unit } = subject;
  const value = formatValue(limit.value, unit, 6);
  const [reach, reaches] = limit.direction === 'above' ? ['reach', 'reaches'] : ['fall to', 'falls to'];
  if (outlook === 'reached') return `${name} is already at or ${limit.direction} ${value}`;
  const within = `within ${describeDuration(until - from)}`;
  if (earliest === undefined) return `${name} does not ${reach} ${value} ${within}`;
  const moment = (time: number): string => describeMoment(time, from, subject);
  const first = moment(earliest);
  if (expected === undefined) {
    return `${name} is not expected to ${reach} ${value} ${within}, but could from ${first}`;
  }
  const likely = moment(expected);
  const head = `${name} ${reaches} ${value} ${likely.startsWith('early') ? '' : 'on '}${likely}`;
  if (latest === undefined)
    return `${head}, ${first === likely ? '' : `or as soon as ${first}, `}though possibly not ${within}`;
  return first === moment(latest) ? head : `${head}, between ${first} and ${moment(latest)}`;
}
