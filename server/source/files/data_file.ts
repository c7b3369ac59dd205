import { setImmediate } from 'node:timers/promises';
import { InputError } from '../../../common/errors';
import type { ColumnType, FileFormat, FileOptions, Say } from '../../../common/file_options';
import { formatCount } from '../../../common/wording';
import { bestOf, type ColumnSurvey } from './column';
import { csvLayout } from './csv';
import { readLines, readText, rereadable, type FileInput } from './decode';
import { dateOrderOf, noteAssumptions, type Context } from './doubts';
import { findShape, isPlainlyTable } from './header';
import type { Entry, Layout, TextReader } from './layout';
import { logLayout } from './log';
import { jsonLayout } from './json';
import { recordMaker, timeProblem, unreadableRow, type FileRecord, type Reading } from './records';
import { surveyOf } from './survey';
import { timeColumnsOf } from './time_field';
import { quote } from './wording';

export type { FileRecord, Reading };

/** The part of a file that its format, delimiter and header are told from. */
const HEAD = { lines: 300, characters: 2 ** 18, lineLength: 2 ** 17 };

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
}

export interface DataFile {
  format: FileFormat;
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

async function headOf(batches: AsyncIterable<string[]>): Promise<string[]> {
  const head: string[] = [];
  let [lines, characters] = [0, 0];
  for await (const batch of batches) {
    for (const line of batch) {
      head.push(line.slice(0, HEAD.lineLength));
      characters += line.length + 1;
      if (line !== '') lines++;
      if (lines >= HEAD.lines || characters >= HEAD.characters) return head;
    }
  }
  return head;
}

function layoutOf(head: string[], options: FileOptions): Layout {
  const format = options.file_format ?? (options.delimiter ? 'csv' : undefined);
  if (head.every((line) => line.trim() === '')) throw new InputError('file', 'is empty');
  const json = !format || format === 'ndjson' ? jsonLayout(head, format !== undefined) : undefined;
  if (json) return json;
  const shape = format === 'log' ? undefined : findShape(head, options);
  if (shape && (format === 'csv' || isPlainlyTable(shape))) return csvLayout(head, shape);
  // A pattern for times makes sense only for a table's column.
  const log = options.time_format && !format ? undefined : logLayout(head);
  if (log) return log;
  if (shape && (shape.width > 1 || options.time_format)) return csvLayout(head, shape);
  const start = quote(head.find((line) => line.trim() !== ''));
  throw new InputError('file', `is not CSV, NDJSON or a log with times; it starts with ${start}`);
}

function describeColumn(column: ColumnSurvey, isTime: boolean): Column {
  const numeric = !isTime && bestOf(column.numbers)[0].fitsMost;
  return {
    name: column.name,
    type: isTime ? 'date' : column.type,
    numeric,
    codes: column.some.codes,
    distinct: column.distinct.size,
  };
}

/** Lets other work run between pieces, even where the file is in memory. */
async function* yielding<Piece>(pieces: AsyncIterable<Piece>): AsyncGenerator<Piece> {
  for await (const piece of pieces) {
    yield piece;
    await setImmediate();
  }
}

function once(listener: OpenOptions['onNote']): Say {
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
  { onNote, ...options }: OpenOptions = {},
): Promise<DataFile> {
  const source = await rereadable(input);
  const note = once(onNote);
  const decoding = { encoding: options.encoding, say: note };
  const reader: TextReader = {
    lines: () => yielding(readLines(source, decoding)),
    pieces: () => yielding(readText(source, decoding)),
  };

  const layout = layoutOf(await headOf(reader.lines()), options);
  layout.notes.forEach(note);
  const { columns, rows, firstBroken, short } = await surveyOf(layout.entries(reader), layout.names, options);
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
    for await (const entries of layout.entries(reader)) {
      const batch: FileRecord[] = [];
      for (const entry of entries) {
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
  const { format, delimiter } = layout;
  return { format, delimiter, timeField: times.time.name, columns: described, rows, records };
}
