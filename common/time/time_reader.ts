/** Times in a format that has to be guessed. */
import { DAY, SECOND, WEEK } from '../duration';
import { InputError } from '../errors';
import type { DateOrder, FileOptions } from '../file_options';
import { readNumber } from '../numbers';
import { clockOf, midnightOf, monthOf, yearOf } from './calendar';
import { timeParts, type TimeParts } from './date_spellings';
import { epochTime, isRecentEpoch } from './epoch';
import { timeParser, type TimeParser } from './time_format';
import { momentsOf, zoneOffset } from './zones';

/** Spreadsheets count days from the end of 1899. These bounds are the years 1954 and 2119. */
const SERIAL = { epoch: 25_569, least: 20_000, most: 80_000 };
const PACKED =
  /^(?<year>(?:19|20)\d\d)(?<month>\d\d)(?<day>\d\d)(?:(?<hour>\d\d)(?<minute>\d\d)(?<second>\d\d)?)?$/;
const YEAR_OR_MONTH = /^(?<year>(?:1[789]|2[01])\d\d)(?<month>0[1-9]|1[0-2])?$/;

/** What a reader had to assume about a value. */
export type Assumption = 'year' | 'repeated_hour' | 'serial' | 'short_year' | 'zone';

type Notation = 'spelled' | 'packed' | 'period' | 'serial' | 'epoch';

function dateOf(parts: TimeParts, order: DateOrder): Array<string | undefined> {
  const { first, middle, last, quarter = '1' } = parts;
  if (first === undefined) return [parts.year, parts.month ?? `${3 * Number(quarter) - 2}`, parts.day ?? '1'];
  if (order === 'ymd') return last?.length === 2 ? [first, middle, last] : [];
  return order === 'dmy' ? [last, middle, first] : [last, first, middle];
}

/** The Monday of an ISO week. The first is the one with the fourth of January. */
function mondayOf(year: number, week: number): number {
  const fourth = midnightOf(year, 0, 4);
  return week >= 1 && week <= 53
    ? fourth - ((new Date(fourth).getUTCDay() + 6) % 7) * DAY + (week - 1) * WEEK
    : NaN;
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
  private notation?: Notation;
  private readonly pattern?: TimeParser;
  private readonly patternHasZone: boolean;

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
    if (year?.length === 2 && parts.first === undefined && parts.day === undefined)
      this.assumed = 'short_year';
    const midnight = !year
      ? this.inLikeliestYear(monthOf(month), Number(day))
      : parts.week
        ? mondayOf(Number(year), Number(parts.week))
        : midnightOf(yearOf(year), monthOf(month), Number(day));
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
    if (this.notation === 'epoch') return number < 0 ? NaN : epochTime(number);
    const [packed, period] = [PACKED.exec(String(number)), YEAR_OR_MONTH.exec(String(number))];
    const isSerial = number >= SERIAL.least && number < SERIAL.most;
    const notation = packed ? 'packed' : period ? 'period' : isSerial ? 'serial' : 'epoch';
    this.notation ??= notation;
    if (this.notation === 'epoch' || isRecentEpoch(number)) return number < 0 ? NaN : epochTime(number);
    if (notation !== this.notation) return NaN;
    const parts = (packed ?? period)?.groups;
    if (parts) return this.ofParts(parts);
    this.assumed = 'serial';
    return this.zoned(Math.round(((number - SERIAL.epoch) * DAY) / SECOND) * SECOND);
  }

  /** The moment at which clocks in the file's zone showed `local`; the first, if they showed it twice. */
  private zoned(local: number): number {
    const { time_zone: zone } = this.options;
    if (zone === undefined) this.assumed ??= 'zone';
    if (zone === undefined || Number.isNaN(local)) return local;
    const moments = momentsOf(local, zone);
    if (moments.length > 1) this.assumed = 'repeated_hour';
    return moments[0];
  }
}

export const partsOf = (value: unknown): TimeParts | undefined =>
  typeof value === 'string' ? timeParts(value) : undefined;
