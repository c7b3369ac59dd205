import { parse } from 'csv-parse/sync';
import { InputError } from '../../../common/errors';
import { MAX_LINE_LENGTH } from './decode';

export interface CellRow {
  line: number;
  cells: string[];
}

function tidy(cell: string): string {
  const text = cell.trim();
  // The parser leaves the quotes on a cell that is padded after them. ="007" is how exports keep zeros.
  const quoted = text.endsWith('"') && (text.startsWith('="') || (text[0] === '"' && !cell.endsWith('"')));
  return quoted ? text.slice(text.indexOf('"') + 1, -1).trim() : text;
}

/** The whole rows in `lines`, and how many lines they take: a quoted cell may go on past the last. */
export function splitRows(lines: string[], delimiter: string, firstLine: number): [CellRow[], number] {
  // Without quotes, splitting is all there is to do, and takes a fifth of the time.
  if (!lines.some((line) => line.includes('"'))) {
    const rows = lines.map((text, i) => ({ line: firstLine + i, cells: text.split(delimiter).map(tidy) }));
    return [rows, lines.length];
  }
  const records: string[][] = parse(`${lines.join('\n')}\n`, {
    delimiter,
    record_delimiter: '\n',
    ltrim: true,
    relax_quotes: true,
    relax_column_count: true,
    skip_records_with_error: true,
  });
  let taken = 0;
  const rows = records.map((cells) => {
    const line = firstLine + taken++;
    for (const cell of cells) if (cell.includes('\n')) taken += cell.split('\n').length - 1;
    return { line, cells: cells.map(tidy) };
  });
  return [rows, taken];
}

/** The rows of delimited text, from the line `from` on. */
export async function* cellRows(
  batches: AsyncIterable<string[]>,
  delimiter: string,
  from: number,
): AsyncGenerator<CellRow[]> {
  let [open, line, toSkip]: [string[], number, number] = [[], from, from - 1];
  const unclosed = (): InputError =>
    new InputError('file', `line ${line} opens a quote that is not closed; close it or remove it`);
  for await (const batch of batches) {
    const lines = open.concat(batch.slice(toSkip));
    toSkip = Math.max(0, toSkip - batch.length);
    const waits = open.length > 0 && !batch.some((text) => text.includes('"'));
    const [rows, taken] = waits ? [[], 0] : splitRows(lines, delimiter, line);
    open = lines.slice(taken);
    line += taken;
    yield rows;
    if (open.reduce((length, text) => length + text.length + 1, 0) > MAX_LINE_LENGTH) throw unclosed();
  }
  if (open.length > 0) throw unclosed();
}
