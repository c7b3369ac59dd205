import { isIP } from 'node:net';
import {
  DATE_ORDERS,
  DECIMAL_MARKS,
  type ColumnType,
  type DateOrder,
  type DecimalMark,
  type FileOptions,
} from '../../../common/file_options';
import { isTimeOfDay, timeParts } from '../../../common/time/date_spellings';
import { isMissing, readBoolean, readNumber } from '../../../common/numbers';
import { tidyName } from './names';
import { readIn, readQuantity } from './quantities';
import { isRecentEpoch } from '../../../common/time/epoch';
import { partsOf, TimeReader, type Assumption } from '../../../common/time/time_reader';

/** A way of reading is given up once it has failed this often, and on most values. */
const PATIENCE = 200;
const LONGEST_KEYWORD = 256;
const DISTINCT_KEPT = 1000;
/** Zeros in front, or more digits than a double holds: a code, which would change if it became a number. */
const CODE = /^(?:0\d+|\d{16,})$/;

export interface Sighting {
  line: number;
  value: unknown;
}

/** How one way of reading has fared on a column's values. */
export class Candidate<Way> {
  misses = 0;
  firstMiss?: Sighting;
  whole = true;
  /** Of the value last tried. */
  result?: number;
  private hits = 0;

  constructor(readonly way: Way) {}

  get isAlive(): boolean {
    return this.misses < PATIENCE || this.misses < this.hits;
  }

  get fitsMost(): boolean {
    return this.isAlive && this.hits > 0 && this.hits >= this.misses;
  }

  note(result: number | undefined, line: number, value: unknown): void {
    this.result = result;
    if (result === undefined) {
      this.misses++;
      this.firstMiss ??= { line, value };
    } else {
      this.hits++;
      this.whole &&= Number.isSafeInteger(result);
    }
  }
}

/** The candidates that failed least often. */
export function bestOf<Way>(candidates: Array<Candidate<Way>>): Array<Candidate<Way>> {
  const alive = candidates.some((candidate) => candidate.isAlive)
    ? candidates.filter((candidate) => candidate.isAlive)
    : candidates;
  const fewest = Math.min(...alive.map(({ misses }) => misses));
  return alive.filter(({ misses }) => misses === fewest);
}

/** What the values of one column have shown so far. */
export class ColumnSurvey {
  /** Values, without those that stand for "missing". */
  count = 0;
  first?: Sighting;
  /** Values such as N/A. */
  markers = 0;
  firstMarker?: Sighting;
  readonly numbers: Array<Candidate<DecimalMark>>;
  readonly dates: Array<Candidate<DateOrder>>;
  /** The first value that reads as two different numbers, and the first that reads as different dates. */
  twoNumbers?: Sighting;
  twoDates?: Sighting;
  readonly assumptions = new Map<Assumption, Sighting & { time: number }>();
  readonly distinct = new Set<unknown>();
  readonly all = { booleans: true, addresses: true, timesOfDay: true, days: true };
  readonly some = { codes: false, bareIntegers: false, long: false };
  /** That of its first number but for zeros; '' for a plain one. */
  unit?: string;
  /** For each order, whether all dates such as 01/02/2026 are the first of a month; and two of their years. */
  readonly monthStarts = { dmy: true, mdy: true, years: new Set<string>() };
  private epochs = 0;
  private sentences = 0;
  private readonly readers: TimeReader[];

  constructor(
    readonly name: string,
    options: FileOptions,
  ) {
    this.numbers = (options.decimal ? [options.decimal] : DECIMAL_MARKS).map((mark) => new Candidate(mark));
    this.dates = (options.date_order ? [options.date_order] : DATE_ORDERS).map(
      (order) => new Candidate(order),
    );
    this.readers = this.dates.map(({ way }) => new TimeReader(options, way));
  }

  get holdsEpochs(): boolean {
    return this.epochs > this.count / 2;
  }

  /** The narrowest type that every value fits. Numbers are never dates here. */
  get type(): ColumnType {
    if (this.count === 0) return 'keyword';
    const [[number], [date]] = [bestOf(this.numbers), bestOf(this.dates)];
    if (number.misses === 0)
      return this.some.codes ? 'keyword' : number.whole && !this.unit ? 'long' : 'double';
    if (date.misses === 0) return 'date';
    if (this.all.booleans) return 'boolean';
    if (this.all.addresses) return 'ip';
    return this.some.long || this.sentences > this.count / 2 ? 'text' : 'keyword';
  }

  add(value: unknown, line: number): void {
    if (isMissing(value)) {
      if (value !== '' && this.markers++ === 0) this.firstMarker = { line, value };
      return;
    }
    const { all, some } = this;
    const text = typeof value === 'string' ? value : '';
    this.count++;
    this.first ??= { line, value };
    const isNumber = this.tryNumbers(value, line);
    this.tryDates(value, line, isNumber && text.length !== 'yyyyMMddHHmmss'.length);
    all.booleans &&= readBoolean(value) !== undefined;
    all.addresses &&= isIP(text) !== 0;
    all.timesOfDay &&= isTimeOfDay(value);
    if (isNumber) {
      some.codes ||= CODE.test(text);
      some.bareIntegers ||= /^-?\d+$/.test(text);
    }
    some.long ||= text.length > LONGEST_KEYWORD;
    if (text.length > LONGEST_KEYWORD || (!isNumber && /\s\S+\s+\S+\s/.test(text))) this.sentences++;
    else if (this.distinct.size < DISTINCT_KEPT) this.distinct.add(text ? tidyName(text) : value);
  }

  private tryNumbers(value: unknown, line: number): boolean {
    let found: number | undefined;
    if (this.unit === undefined && this.numbers[0].isAlive && Number(value) !== 0) {
      const quantity = timeParts(String(value))
        ? undefined
        : (readQuantity(value, 'point') ?? readQuantity(value, 'comma'));
      const plain = readNumber(value, 'point') ?? readNumber(value, 'comma');
      this.unit = quantity?.unit ?? (plain === undefined ? undefined : '');
    }
    for (const candidate of this.numbers) {
      if (!candidate.isAlive) continue;
      candidate.note(readIn(this.unit ?? '', value, candidate.way), line, value);
      if (found !== undefined && (candidate.result ?? found) !== found) this.twoNumbers ??= { line, value };
      found ??= candidate.result;
    }
    if (found !== undefined && !this.unit && isRecentEpoch(found)) this.epochs++;
    return found !== undefined;
  }

  private tryDates(value: unknown, line: number, isNumber: boolean): void {
    if (!this.dates.some((candidate) => candidate.isAlive)) return;
    const parts = isNumber ? undefined : partsOf(value);
    this.all.days &&= parts?.hour === undefined;
    if (parts?.first !== undefined && parts.last !== undefined) {
      this.monthStarts.dmy &&= Number(parts.first) === 1;
      this.monthStarts.mdy &&= Number(parts.middle) === 1;
      if (this.monthStarts.years.size < 2) this.monthStarts.years.add(parts.last);
    }
    let found: number | undefined;
    this.dates.forEach((candidate, t) => {
      // Where the spelling shows the order, one reading stands for all.
      if (t > 0 && parts?.first === undefined) return candidate.note(found, line, value);
      const time = this.readers[t].read(value, parts);
      candidate.note(time, line, value);
      if (time === undefined) return;
      if (time !== (found ??= time)) this.twoDates ??= { line, value };
      const { assumed } = this.readers[t];
      if (assumed && !this.assumptions.has(assumed)) this.assumptions.set(assumed, { line, value, time });
    });
  }
}
