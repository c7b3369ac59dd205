/** Finds the delimiter and the header in the first lines of a table. */
import type { FileOptions } from '../../../../common/file_options';
import { splitRows, type CellRow } from './cells';
import { mentionsTime } from '../../../../common/time/date_spellings';
import { kindOf } from './kinds';
import { namesTotal } from './totals';

const DELIMITERS = ['\t', ';', ',', '|'];

export interface Shape {
  delimiter: string;
  header?: CellRow;
  /** A row between the header and the data that holds no date and no number. */
  units?: CellRow;
  /** The line of the header or, without one, of the first row. */
  start: number;
  width: number;
  /** The share of rows that have `width` cells. */
  evenness: number;
  /** Whether some column holds dates, and whether some holds numbers. */
  dated: boolean;
  numeric: boolean;
  /** The first column of dates or, without one, of numbers; -1 if there is neither. */
  key: number;
  /** Its first line has a time that is only a part of a cell. */
  buriesTime: boolean;
}

/** Of values that are equally common, the one that gets there last: titles come first. */
function commonest<T>(values: T[]): T | undefined {
  const counts = new Map<T, number>();
  let [best, most]: [T | undefined, number] = [undefined, 0];
  for (const value of values) {
    const count = (counts.get(value) ?? 0) + 1;
    counts.set(value, count);
    if (count >= most) [best, most] = [value, count];
  }
  return best;
}

function shapeOf(head: string[], delimiter: string, from: number): Shape | undefined {
  const rows = splitRows(head.slice(from - 1), delimiter, from)[0].filter(({ cells }) => cells.some(Boolean));
  const width = commonest(rows.map(({ cells }) => cells.length));
  if (width === undefined) return undefined;
  const kinds = rows.map(({ cells }) => cells.map((cell) => kindOf(cell)));
  const full = kinds.filter((row) => row.length === width);
  const usual = full[0].map((_, c) => commonest(full.map((row) => row[c]).filter((k) => k !== 'missing')));
  const key = usual.includes('date') ? usual.indexOf('date') : usual.indexOf('number');
  const firstData = key >= 0 ? kinds.findIndex((row) => row[key] === usual[key]) : kinds.indexOf(full[0]) + 1;
  // Of the lines above the data, the header names the most columns.
  let [header, most]: [CellRow | undefined, number] = [undefined, 1];
  for (const [r, row] of kinds.slice(0, firstData).entries()) {
    if (header && row.includes('number') && rows[r].cells.some(namesTotal)) continue;
    if (row.length < width - 1 || (row.length < width && (width === 2 || row.includes('date')))) continue;
    const names = row
      .slice(0, width)
      .reduce((sum, k) => sum + (k === 'text' ? 1 : k === 'number' ? 0.5 : 0), 0);
    const bracketed = rows[r].cells.filter(Boolean).every((cell) => /^[[(].*[\])]$/.test(cell));
    if (names >= most && !(header && bracketed)) [header, most] = [rows[r], names];
  }
  const wordsOnly = kinds[firstData - 1]?.every((kind) => kind === 'text' || kind === 'missing');
  const units =
    header && header === rows[firstData - 2] && wordsOnly && usual.includes('number')
      ? rows[firstData - 1]
      : undefined;
  const start = (header ?? rows[Math.min(firstData, rows.length - 1)]).line;
  const body = rows.filter(({ line }) => line >= start);
  const fitting = body.filter(({ cells }) => cells.length === width || cells.length === header?.cells.length);
  const [dated, numeric] = [usual.includes('date'), usual.includes('number')];
  const buriesTime = !dated && mentionsTime(head[start - 1]);
  return {
    delimiter,
    header,
    units,
    start,
    width,
    evenness: fitting.length / body.length,
    dated,
    numeric,
    key,
    buriesTime,
  };
}

/** A log's `12:00:00,123 INFO` also splits into a date and more, but has neither a header nor numbers. */
export function isPlainlyTable({
  delimiter,
  header,
  width,
  evenness,
  dated,
  numeric,
  buriesTime,
}: Shape): boolean {
  if (buriesTime) return false;
  if (header) return (dated || numeric) && evenness >= 0.6;
  return numeric && delimiter !== '|' && evenness >= (width > 1 ? 0.9 : 1);
}

function merit(shape: Shape): number {
  const { header, dated, width, evenness } = shape;
  const signs = [isPlainlyTable(shape), width > 1, dated, header !== undefined];
  return signs.reduce((sum, sign) => 2 * sum + Number(sign), 0) + evenness;
}

const declaredDelimiter = (head: string[]): string | undefined => /^"?sep=(.)/i.exec(head[0] ?? '')?.[1];

/** Those that are worth a try. */
export function delimitersOf(head: string[], options: FileOptions): string[] {
  const given = options.delimiter ?? declaredDelimiter(head);
  const present = DELIMITERS.filter((delimiter) => head.some((line) => line.includes(delimiter)));
  return given ? [given] : present.length > 0 ? present : [','];
}

/** The likeliest way to read the lines as a table. */
export function findShape(head: string[], options: FileOptions): Shape | undefined {
  return delimitersOf(head, options)
    .flatMap((delimiter) => shapeOf(head, delimiter, declaredDelimiter(head) ? 2 : 1) ?? [])
    .sort((a, b) => merit(b) - merit(a))[0];
}
