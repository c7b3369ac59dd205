/** The ways that people and programs write a date and a time of day. */
import { MONTHS } from './calendar';
import { ZONE_HOURS } from './zones';

/** `first`, `middle` and `last` are the numbers of a date whose order its spelling does not show. */
type DatePart = 'year' | 'quarter' | 'month' | 'week' | 'day' | 'first' | 'middle' | 'last';
type ClockPart = 'hour' | 'minute' | 'second' | 'fraction' | 'half' | 'zone';
export type TimeParts = Partial<Record<DatePart | ClockPart, string>>;

const LONGEST_TIME = 80;
/** How far into a log line its time may start. */
const LOG_TIME_REACH = 100;

const ZONE_NAMES = [...ZONE_HOURS.keys()].join('|');
const ZONE = `(?: ?(?<zone>(?:UTC|GMT)?[+-]\\d\\d(?::?\\d\\d)?|(?:UTC|GMT)[+-]\\d|${ZONE_NAMES})\\b)?`;
const FRACTION = '(?:[.,:](?<fraction>\\d{1,9}))?';
const CLOCK = `(?<hour>\\d\\d?)[:.](?<minute>\\d\\d?)(?:[:.](?<second>\\d\\d?)${FRACTION})?(?:\\s?(?<half>[ap])\\.?m\\b\\.?)?${ZONE}`;
const PACKED_CLOCK = `(?<hour>\\d\\d)(?<minute>\\d\\d)(?<second>\\d\\d)${FRACTION}${ZONE}`;
const THEN = '(?:[T:_-]|,?\\s+(?:(?:@|at|-) )?)';
const WEEKDAY = '(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}\\.?,? +)?';
const MONTH = `(?<month>${MONTHS.join('|')})[a-z]{0,6}\\.?`;
const DAY = '(?<day>\\d\\d?)(?:st|nd|rd|th)?';
const YEAR = '(?<year>\\d{4})';
const PACKED_DAY = '(?<month>\\d\\d)(?<day>\\d\\d)';

/** Dates that may stand alone, or before a time of day. */
const DATES = [
  `${YEAR}[-/.](?<month>\\d\\d?)[-/.]${DAY}`,
  `${WEEKDAY}(?<first>\\d\\d?)(?<mark>[-/.]) ?(?<middle>\\d\\d?)\\k<mark> ?(?<last>\\d{4}|\\d\\d)`,
  `${WEEKDAY}${DAY}\\.?[-/ ]?${MONTH},?[-/ ]?(?<year>\\d{4}|\\d\\d)`,
  `${WEEKDAY}${MONTH}[-/ ]+${DAY},?[-/ ]${YEAR}`,
  `${YEAR}[-/ ]${MONTH}[-/ ]${DAY}`,
  `${YEAR}年(?<month>\\d\\d?)月${DAY}日`,
];
const STAMPS = [
  ...DATES.map((date) => date + THEN + CLOCK),
  `${WEEKDAY}${MONTH} +${DAY} ${CLOCK} (?<year>(?:19|20)\\d\\d)`,
  `(?<year>(?:19|20)\\d\\d)${PACKED_DAY}${THEN}${CLOCK}`,
  `(?<year>(?:19|20)\\d\\d)${PACKED_DAY}[T _-]?${PACKED_CLOCK}`,
  `(?<year>\\d\\d)${PACKED_DAY} ${PACKED_CLOCK}`,
  // Without a year: syslog, logcat and klog.
  `${WEEKDAY}${MONTH} +${DAY},? ${CLOCK}`,
  `(?<first>\\d\\d)[-/.](?<middle>\\d\\d) ${CLOCK}`,
  `[IWEF]${PACKED_DAY} ${CLOCK}`,
];
/** Quarters, months and weeks, which stand for their first day. */
const PERIODS = [
  `${YEAR}[-/ ]?Q(?<quarter>[1-4])`,
  `Q(?<quarter>[1-4])[-/ ]?${YEAR}`,
  `${YEAR}(?:[-/]|-?M)(?<month>\\d\\d)`,
  `(?<month>\\d\\d?)[-/]${YEAR}`,
  `${MONTH},?[-/ ]?${YEAR}`,
  `${MONTH}(?:-| ?')(?<year>\\d\\d)`,
  `${YEAR}[-/ ]${MONTH}`,
  `${YEAR}年(?<month>\\d\\d?)月`,
  `${YEAR}[- ]?W(?<week>\\d\\d)`,
];
/** Browsers add the zone's name in brackets, and Java its region. */
const REMARK = '(?: ?\\([\\w ]+\\)|\\[[\\w/+-]+\\]| [A-Z]{3,4}(?<=\\d{4} \\w+))?';

const WHOLE = [...STAMPS, ...DATES, ...PERIODS].map((spelling) => new RegExp(`^${spelling}${REMARK}$`, 'i'));
const WITHIN = [...STAMPS, '1\\d{9}(?:\\d{3}|\\.\\d{1,9})?'].map(
  (spelling) => new RegExp(`(?<![\\w.-])${spelling}(?!\\d)`, 'i'),
);
const TIME_OF_DAY = new RegExp(`^(?=\\d\\d?:)${CLOCK}$`, 'i');

/** The first spelling as most programs write it. Without named groups it is matched faster. */
const ISO = /^(\d{4})-(\d\d)-(\d\d)[T ](\d\d):(\d\d):(\d\d)(?:\.(\d{1,9}))?(Z|[+-]\d\d:\d\d)?$/;

export function timeParts(text: string): TimeParts | undefined {
  const iso = ISO.exec(text);
  if (iso) {
    const { 1: year, 2: month, 3: day, 4: hour, 5: minute, 6: second, 7: fraction, 8: zone } = iso;
    return { year, month, day, hour, minute, second, fraction, zone };
  }
  if (text.length > LONGEST_TIME) return undefined;
  for (const spelling of WHOLE) {
    const match = spelling.exec(text);
    if (match) return match.groups;
  }
  return undefined;
}

export const isTimeOfDay = (value: unknown): boolean => typeof value === 'string' && TIME_OF_DAY.test(value);

const startOf = (line: string): string => line.slice(0, LOG_TIME_REACH + LONGEST_TIME);

export const mentionsTime = (line: string): boolean =>
  WITHIN.slice(0, -1).some((spelling) => spelling.test(startOf(line)));

/** Finds the time in a line of the log that `sample` comes from. Undefined if the sample has no times. */
export function timeFinder(sample: string[]): ((line: string) => RegExpExecArray | undefined) | undefined {
  const find = (line: string, spellings: RegExp[]): RegExpExecArray[] =>
    spellings
      .map((spelling) => spelling.exec(startOf(line)))
      .filter((match): match is RegExpExecArray => match !== null && match.index <= LOG_TIME_REACH)
      .sort((a, b) => a.index - b.index);
  // A bare number may be anything, so it counts only where few lines have a date.
  const [dated, numbered] = [WITHIN.slice(0, -1), WITHIN.slice(-1)].map((spellings) => ({
    spellings,
    starts: sample.flatMap((line) => find(line, spellings)[0]?.index ?? []).sort((a, b) => a - b),
  }));
  const { spellings, starts } = numbered.starts.length > 2 * dated.starts.length ? numbered : dated;
  if (starts.length === 0) return undefined;
  // Where lines start with their time, a time further in belongs to a message.
  const leads = starts[starts.length >> 1] <= 1;
  return (line) => {
    if (!leads) return find(line, spellings)[0];
    const start = startOf(line);
    for (const spelling of spellings) {
      const match = spelling.exec(start);
      if (match && match.index <= 1) return match;
    }
    return undefined;
  };
}
