/** Periods of the calendar as intervals of one length, which is all that the engine knows. */
import { DAY } from '../duration';
import { localTime } from './local_time';
import { momentsOf } from './zones';

/** The length that stands for a month. */
export const MONTH = 30 * DAY;

export interface Periods {
  /** The start of the interval that stands for the period of `time`. */
  toInterval(time: number): number;
  /** The start of the period that an interval's start stands for. */
  toTime(start: number): number;
}

const modulo = (number: number, divisor: number): number => ((number % divisor) + divisor) % divisor;

function periodsOf(
  [count, length]: [count: number, length: number],
  zone: string,
  first: number | undefined,
  numberOf: (local: number) => number,
  startOf: (number: number) => number,
): Periods {
  const phase = first === undefined ? 0 : modulo(numberOf(localTime(first, zone)), count);
  return {
    toInterval: (time) => Math.floor((numberOf(localTime(time, zone)) - phase) / count) * count * length,
    toTime: (start) => momentsOf(startOf(Math.round(start / length) + phase), zone)[0],
  };
}

/** Periods of `count` months, one of which starts in the month of `first` or else in January. */
export function monthPeriods(count: number, zone: string, first?: number): Periods {
  const numberOf = (local: number): number =>
    12 * (new Date(local).getUTCFullYear() - 1970) + new Date(local).getUTCMonth();
  return periodsOf([count, MONTH], zone, first, numberOf, (number) => Date.UTC(1970, number));
}

/** Periods of `count` days by the zone's clocks, one of which starts on the day of `first`. */
export function dayPeriods(count: number, zone: string, first: number): Periods {
  return periodsOf(
    [count, DAY],
    zone,
    first,
    (local) => Math.floor(local / DAY),
    (number) => number * DAY,
  );
}
