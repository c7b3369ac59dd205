/** The written parts of a date and of a time of day as numbers. What does not exist is NaN. */
import { HOUR, MINUTE, SECOND } from '../duration';

export const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
/** As in POSIX, 69 is 1969 and 68 is 2068. */
const CENTURY_PIVOT = 69;

export type ClockParts = Partial<Record<'hour' | 'minute' | 'second' | 'fraction' | 'half', string>>;

export function yearOf(text: string): number {
  return Number(text) + (text.length !== 2 ? 0 : Number(text) < CENTURY_PIVOT ? 2000 : 1900);
}

/** From 0, for a number or an English name. */
export function monthOf(text: string): number {
  return text.length > 2 ? MONTHS.indexOf(text.slice(0, 3).toLowerCase()) : Number(text) - 1;
}

/** `month` counts from 0. Years before 1000 are placeholders for "never". */
export function midnightOf(year: number, month: number, day: number): number {
  const time = Date.UTC(year, month, day);
  return year >= 1000 &&
    month >= 0 &&
    month < 12 &&
    day >= 1 &&
    (day <= 28 || time < Date.UTC(year, month + 1))
    ? time
    : NaN;
}

/** Milliseconds since midnight. It takes a leap second, and 24:00 for the end of the day. */
export function clockOf({ hour = '0', minute = '0', second = '0', fraction, half }: ClockParts): number {
  const [h, m, s] = [Number(hour), Number(minute), Number(second)];
  if (m > 59 || s > 60 || h > (half ? 12 : m + s === 0 ? 24 : 23)) return NaN;
  const hours = half ? (h % 12) + (half[0].toLowerCase() === 'p' ? 12 : 0) : h;
  return (
    hours * HOUR + m * MINUTE + s * SECOND + (fraction ? Number(fraction.padEnd(3, '0').slice(0, 3)) : 0)
  );
}
