import { InputError } from '../../../common/errors';
import type { ColumnType, FileFormat, FileOptions, Say } from '../../../common/file_options';
import { formatCount } from '../../../common/wording';
import { bestOf, type ColumnSurvey } from './column';
import { rereadable, type FileInput } from './decode';
import { dateOrderOf, noteAssumptions, type Context } from './doubts';
import { headOf, layoutOf, readerOf, yielding } from './formats';
import type { Entry } from './layout';
import { recordMaker, timeProblem, unreadableRow, type FileRecord, type Reading } from './records';
import { surveyOf } from './survey';
import { timeColumnsOf } from './time_field';
import { unpacked } from './unpack';
import { quote } from './wording';

export type { FileRecord, Reading };

export interface Column {
  name: string;
  /** The narrowest type that all of its values fit. */
  type: ColumnType;
  /** Most of its values are numbers, which `type` may not allow for. */
  numeric: boolean;
  /** Some are codes such as 007. */
  codes: boolean;
  /** Counted up to 1,000. */
  distinct: number;
  /** The unit that its values are scaled to, where the cells have one. */
  unit?: string;
}

export interface DataFile {
  format: FileFormat;
  /** What the file is, where more is known than its format: `a Zeek log`. */
  kind?: string;
  delimiter?: string;
  timeField: string;
  /** Those that hold a value. */
  columns: Column[];
  rows: number;
  /** The rows in the order of the file, in batches: every column by its type, or only those of `readings`. */
  records(readings?: Map<string, Reading>): AsyncGenerator<FileRecord[]>;
}

export interface OpenOptions extends FileOptions {
  /** Told once of each guess, and of whatever is left out. */
  onNote?: Say;
  /** Told how many rows the first reading has come to. */
  onRows?: (rows: number) => void;
  /** Lower the limits on what a file may unpack to, and on the characters of a JSON reply. */
  unpackedBytes?: number;
  longestEnvelope?: number;
}

const READINGS: Record<ColumnType, Reading> = {
  date: 'date',
  long: 'number',
  double: 'number',
  boolean: 'boolean',
  ip: 'ip',
  keyword: 'text',
  text: 'text',
};

function describeColumn(column: ColumnSurvey, isTime: boolean): Column {
  const numeric = !isTime && bestOf(column.numbers)[0].fitsMost;
  return {
    name: column.name,
    type: isTime ? 'date' : column.type,
    numeric,
    codes: column.some.codes,
    distinct: column.distinct.size,
    ...(numeric && column.unit && { unit: column.unit }),
  };
}

export function once(listener: OpenOptions['onNote']): Say {
  const told = new Set<string>();
  return (note) => {
    if (!told.has(note.text)) listener?.(note);
    told.add(note.text);
  };
}

/**
 * Reads a whole file once to learn how it is written, since its last row may be the first to show that 03/04 is
 * in April. Throws an `InputError` whose field is the option that would settle the matter.
 */
export async function openFile(
  input: FileInput,
  { onNote, onRows, ...options }: OpenOptions = {},
): Promise<DataFile> {
  const note = once(onNote);
  const { text, isSheet } = await unpacked(input, { ...options, say: note });
  if (isSheet) Object.assign(options, { delimiter: ',', encoding: undefined });
  const reader = readerOf(await rereadable(text), { encoding: options.encoding, say: note });
  const head = await headOf(reader);
  const layout = await layoutOf(head, reader, options);
  if (!layout) {
    const start = quote(head.find((line) => line.trim() !== ''));
    throw new InputError('file', `is not CSV, NDJSON or a log with times; it starts with ${start}`);
  }
  const entries = (): AsyncIterable<Entry[]> => yielding(layout.entries(reader, note));
  layout.notes.forEach(note);
  const { columns, rows, firstBroken, short } = await surveyOf(entries(), layout.names, options, onRows);
  if (firstBroken && !options.skip_unreadable) throw unreadableRow(firstBroken);
  if (columns.every(({ count }) => count === 0)) throw new InputError('file', 'has no rows of data');
  if (short.count > 0) {
    const which = `${formatCount(short.count, 'row')}, the first on line ${short.line}`;
    note({ text: `Cells are missing from ${which}. The last columns count as empty there.` });
  }

  const context: Context = { columns, layout, options, note };
  const times = timeColumnsOf(context, rows);
  const [{ firstMiss, fitsMost }] = bestOf(times.time.dates);
  if (firstMiss && (!fitsMost || !options.skip_unreadable)) {
    const problem = timeProblem(firstMiss.value, times.time.name);
    if (fitsMost) throw unreadableRow({ line: firstMiss.line, problem });
    const remedy = 'give its pattern with `time_format`, or name another column with `time_field`';
    throw new InputError('time_format', `line ${firstMiss.line} ${problem}; ${remedy}`);
  }
  dateOrderOf(times.time, context);
  noteAssumptions(times.time, context);

  const described = columns
    .filter((column) => column.count > 0 && column !== times.clock)
    .map((column) => describeColumn(column, column === times.time));
  if (layout.format === 'log' && described[1])
    described[1] = { ...described[1], type: 'text', numeric: false };

  async function* records(
    readings = new Map(described.map(({ name, type }) => [name, READINGS[type]])),
  ): AsyncGenerator<FileRecord[]> {
    const recordOf = recordMaker(times, readings, context);
    let skipped = 0;
    let first: Entry | undefined;
    for await (const some of entries()) {
      const batch: FileRecord[] = [];
      for (const entry of some) {
        const record = recordOf(entry);
        if (typeof record !== 'string') batch.push(record);
        else if (skipped++ === 0) first = { line: entry.line, problem: record };
      }
      if (first && !options.skip_unreadable) throw unreadableRow(first);
      if (batch.length > 0) yield batch;
    }
    if (!first) return;
    const text = `Left out ${formatCount(skipped, 'unreadable row')}. The first, line ${first.line}, ${first.problem}.`;
    note({ option: 'skip_unreadable', text });
  }

  // A row without any time shows only now, and an import must know of it before it writes.
  if ((times.time.count < rows || times.clock) && !options.skip_unreadable) {
    const pass = records(new Map());
    while (!(await pass.next()).done);
  }
  const { format, delimiter, kind = isSheet ? 'a workbook' : undefined } = layout;
  return { format, kind, delimiter, timeField: times.time.name, columns: described, rows, records };
}
