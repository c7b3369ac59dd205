import { InputError } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import { valuesAt } from '../read/documents';
import { dictionary } from '../read/values';
import type { ColumnSurvey } from './column';
import { dateOrderOf, decimalOf, noteMarkers, noteStrayWords, type Context } from './doubts';
import type { Entry } from './layout';
import { isMissing, readBoolean } from '../../../common/numbers';
import { tidyName } from './names';
import { readIn } from './quantities';
import type { TimeColumns } from './time_field';
import { partsOf, TimeReader } from '../../../common/time/time_reader';
import { quote } from './wording';

export interface FileRecord {
  line: number;
  time: number;
  /** By column name, without a prototype. Dates are epoch milliseconds, and a missing value is absent. */
  fields: JsonObject;
}

/** What a column's values are to become. `written` leaves them as they are but for padding, and `measurement` is a number or else missing. */
export type Reading = 'number' | 'measurement' | 'date' | 'boolean' | 'ip' | 'text' | 'written';

type Convert = (value: unknown) => unknown;

function numberReader(column: ColumnSurvey, context: Context): Convert {
  const decimal = decimalOf(column, context);
  return (value) =>
    readIn(column.unit ?? '', value, decimal) ??
    (column.all.booleans ? Number(readBoolean(value)) : undefined);
}

const tidy = (value: unknown): unknown => (typeof value === 'string' ? tidyName(value) : value);

const CONVERTERS: Record<Reading, (column: ColumnSurvey, context: Context) => Convert> = {
  number: numberReader,
  measurement: (column, context) => {
    noteStrayWords(column, context);
    return numberReader(column, context);
  },
  date: (column, context) => {
    const reader = new TimeReader(context.options, dateOrderOf(column, context));
    return (value) => reader.read(value, partsOf(value));
  },
  boolean: () => readBoolean,
  ip: () => String,
  text: ({ type }) => (type === 'text' ? String : (value) => tidyName(String(value))),
  written: () => tidy,
};

export function unreadableRow({ line, problem }: Entry): InputError {
  return new InputError(
    'skip_unreadable',
    `line ${line} ${problem}; correct it, or set \`skip_unreadable\` to leave such rows out`,
  );
}

export const timeProblem = (value: unknown, name: string): string =>
  value === undefined || value === ''
    ? `has no time in ${quote(name)}`
    : `has ${quote(value)} in ${quote(name)}, which is not a time`;

const trimmed = (value: unknown): unknown => (typeof value === 'string' ? value.trim() : value);

/** Makes the record of an entry, or says what is wrong with it. Serves for one pass over the file. */
export function recordMaker(
  { time: timeColumn, clock }: TimeColumns,
  readings: Map<string, Reading>,
  context: Context,
): (entry: Entry) => FileRecord | string {
  const readTime = CONVERTERS.date(timeColumn, context);
  const wanted = [...readings].map(([name, reading]) => {
    const column = context.columns.find((each) => each.name === name);
    const isTime = column === timeColumn;
    const convert =
      column && !isTime ? CONVERTERS[reading](column, context) : (value: unknown): unknown => value;
    // Among names, NA may be Namibia.
    const hasMarkers = reading !== 'text' && reading !== 'written';
    if (column && hasMarkers && !isTime) noteMarkers(column, context);
    return { name, isTime, convert, hasMarkers };
  });
  const first = (document: JsonObject, name: string): unknown => trimmed(valuesAt(document, name)[0]);

  return ({ line, document, problem = '' }) => {
    if (!document) return problem;
    const day = first(document, timeColumn.name);
    const written = clock && day ? `${day} ${first(document, clock.name) ?? '(no time of day)'}` : day;
    const time = readTime(written);
    if (typeof time !== 'number') return timeProblem(written, timeColumn.name);
    const fields = dictionary<unknown>();
    for (const { name, isTime, convert, hasMarkers } of wanted) {
      const values: unknown[] = [];
      for (const found of isTime ? [time] : valuesAt(document, name)) {
        const value = hasMarkers ? trimmed(found) : found;
        // An object here has columns of its own, under longer names.
        if (typeof value === 'object' && readings.get(name) !== 'written') continue;
        if (hasMarkers && isMissing(value)) continue;
        const converted = convert(value);
        if (converted === undefined && readings.get(name) === 'measurement') continue;
        if (converted === undefined)
          return `has ${quote(value)} in ${quote(name)}, which is not a ${readings.get(name)}`;
        values.push(converted);
      }
      if (values.length > 0) fields[name] = values.length === 1 ? values[0] : values;
    }
    return { line, time, fields };
  };
}
