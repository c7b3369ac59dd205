import { DAY, HOUR, MINUTE, SECOND } from '../../../common/duration';
import { InputError } from '../../../common/errors';
import type { DateOrder, FileOptions } from '../../../common/file_options';
import { MONTHS, regionOffset, timeParser, zoneOffset, type TimeParser } from '../time_format';
import { timeParts, type TimeParts } from './date_spellings';
import { readNumber } from './numbers';

/** Spreadsheets count days from the end of 1899. These bounds are the years 1954 and 2119. */
const SERIAL = { epoch: 25_569, least: 20_000, most: 80_000 };
/** For seconds, milliseconds, microseconds and nanoseconds: the bound of a count, and how many make 1 ms. */
const EPOCH_UNITS = [
  [1e11, 1e-3],
  [1e14, 1],
  [1e17, 1e3],
  [1e20, 1e6],
];
const PACKED =
  /^(?<year>(?:19|20)\d\d)(?<month>\d\d)(?<day>\d\d)(?:(?<hour>\d\d)(?<minute>\d\d)(?<second>\d\d)?)?$/;
/** As in POSIX, 69 is 1969 and 68 is 2068. */
const CENTURY_PIVOT = 69;

/** What a reader had to assume about a value. */
export type Assumption = 'year' | 'repeated_hour' | 'serial' | 'zone';

function dateOf(parts: TimeParts, order: DateOrder): Array<string | undefined> {
  const { first, middle, last } = parts;
  if (first === undefined) return [parts.year, parts.month, parts.day ?? '1'];
  if (order === 'ymd') return last?.length === 2 ? [first, middle, last] : [];
  return order === 'dmy' ? [last, middle, first] : [last, first, middle];
}

function midnightOf(year: number, month: number, day: number): number {
  const time = Date.UTC(year, month, day);
  return year >= 1000 && month >= 0 && month < 12 && day >= 1 && time < Date.UTC(year, month + 1)
    ? time
    : NaN;
}

function clockOf({ hour = '0', minute = '0', second = '0', fraction, half }: TimeParts): number {
  const [h, m, s] = [Number(hour), Number(minute), Number(second)];
  if (m > 59 || s > 60 || h > (half ? 12 : m + s === 0 ? 24 : 23)) return NaN;
  const hours = half ? (h % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : h;
  return (
    hours * HOUR + m * MINUTE + s * SECOND + (fraction ? Number(fraction.padEnd(3, '0').slice(0, 3)) : 0)
  );
}

function patternOf(format: string): TimeParser {
  try {
    return timeParser(format);
  } catch (error) {
    throw error instanceof InputError ? new InputError('time_format', error.problem) : error;
  }
}

/** Reads the times of one column, in the order of the file: a time without a year goes by the one before. */
export class TimeReader {
  /** About the value last read. */
  assumed?: Assumption;
  private previous?: number;
  /** The first value decides, so that a count of seconds does not become a spreadsheet's date at 20,000. */
  private notation?: 'spelled' | 'packed' | 'serial' | 'epoch';
  private readonly pattern?: TimeParser;
  private readonly patternHasZone: boolean;
  private readonly offsets = new Map<number, [before: number, after: number]>();

  constructor(
    private readonly options: FileOptions,
    private readonly order: DateOrder,
  ) {
    const { time_format: format } = options;
    this.pattern = format === undefined ? undefined : patternOf(format);
    this.patternHasZone = /^epoch|[XxZzOV]|'Z'/.test(format ?? '');
  }

  /** `parts` is `partsOf(value)`, which several readers can share. */
  read(value: unknown, parts: TimeParts | undefined): number | undefined {
    this.assumed = undefined;
    let time: number;
    if (this.pattern) {
      time = this.pattern(value) ?? NaN;
      if (!this.patternHasZone) time = this.zoned(time);
    } else if (parts) time = this.ofParts(parts);
    else time = this.ofNumber(value);
    return Number.isNaN(time) ? undefined : time;
  }

  private ofParts(parts: TimeParts): number {
    this.notation ??= 'spelled';
    const [year, month = '', day] = dateOf(parts, this.order);
    const monthIndex = month.length > 2 ? MONTHS.indexOf(month.toLowerCase()) : Number(month) - 1;
    const century = year?.length !== 2 ? 0 : Number(year) < CENTURY_PIVOT ? 2000 : 1900;
    const midnight = year
      ? midnightOf(century + Number(year), monthIndex, Number(day))
      : this.inLikeliestYear(monthIndex, Number(day));
    const local = midnight + clockOf(parts);
    return parts.zone ? local - zoneOffset(parts.zone, local) : this.zoned(local);
  }

  private inLikeliestYear(month: number, day: number): number {
    const { previous, options } = this;
    const near = previous ?? Date.now();
    const year = new Date(near).getUTCFullYear();
    const backTo = (years: number): number[] => Array.from({ length: years }, (_, back) => year + 1 - back);
    const years = previous !== undefined ? backTo(3) : options.year ? [options.year] : backTo(6);
    const [midnight = NaN] = years
      .map((each) => midnightOf(each, month, day))
      .filter((time) => time < (previous === undefined && !options.year ? near + DAY : Infinity))
      .sort((a, b) => Math.abs(a - near) - Math.abs(b - near));
    if (!Number.isNaN(midnight)) this.previous = midnight;
    if (!options.year) this.assumed = 'year';
    return midnight;
  }

  private ofNumber(value: unknown): number {
    const number = readNumber(value, 'point') ?? readNumber(value, 'comma');
    if (number === undefined) return NaN;
    const packed = PACKED.exec(String(number));
    const notation = packed ? 'packed' : number >= SERIAL.least && number < SERIAL.most ? 'serial' : 'epoch';
    this.notation ??= notation;
    if (this.notation === 'epoch' || isRecentEpoch(number)) {
      const [, perMillisecond = NaN] = EPOCH_UNITS.find(([bound]) => number >= 0 && number < bound) ?? [];
      // 1700000000.123 * 1000 is a hair under the whole number that it stands for.
      return Math.floor(number / perMillisecond + 1e-3);
    }
    if (notation !== this.notation) return NaN;
    if (packed?.groups) return this.ofParts(packed.groups);
    this.assumed = 'serial';
    return this.zoned(Math.round(((number - SERIAL.epoch) * DAY) / SECOND) * SECOND);
  }

  /** The moment at which clocks in the file's zone showed `local`; the first, if they showed it twice. */
  private zoned(local: number): number {
    const { time_zone: zone } = this.options;
    if (zone === undefined) this.assumed ??= 'zone';
    if (zone === undefined || Number.isNaN(local)) return local;
    const day = Math.floor(local / DAY);
    const [before, after] = this.offsets.get(day) ?? [
      regionOffset(zone, (day - 1) * DAY),
      regionOffset(zone, (day + 2) * DAY),
    ];
    this.offsets.set(day, [before, after]);
    if (before === after) return local - before;
    const fitting = [before, after].filter((offset) => regionOffset(zone, local - offset) === offset);
    if (fitting.length === 2) this.assumed = 'repeated_hour';
    return local - (fitting[0] ?? before);
  }
}

export const partsOf = (value: unknown): TimeParts | undefined =>
  typeof value === 'string' ? timeParts(value) : undefined;

/** Whether a bare number would be a time in the years 2001 to 2039, in any unit from seconds to nanoseconds. */
export function isRecentEpoch(number: number): boolean {
  return [1, 1e3, 1e6, 1e9].some((unit) => number >= 1e9 * unit && number < 2.2e9 * unit);
}
