import { parse } from 'csv-parse/sync';
import { InputError } from '../../../../common/errors';
import { MAX_LINE_LENGTH } from '../decode';

export interface CellRow {
  line: number;
  cells: string[];
}

/** No line holds a zero, as `readLines` takes them out. */
const ROW_END = '\0';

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
  // The parser builds an error for each row of another length, even if told to allow them, which is a hundred times
  // slower. So it gets one long row, with a cell that marks each end. The last cell closes a quote that is still open.
  const end = delimiter + ROW_END + delimiter;
  const [all = []]: string[][] = parse(`${lines.join(end)}${end}x"`, {
    delimiter,
    record_delimiter: '\n',
    ltrim: true,
    relax_quotes: true,
    skip_records_with_error: true,
  });
  const rows: CellRow[] = [];
  let [taken, spanned, cells]: [number, number, string[]] = [0, 1, []];
  for (const cell of all) {
    if (cell === ROW_END) {
      rows.push({ line: firstLine + taken, cells });
      [taken, spanned, cells] = [taken + spanned, 1, []];
    } else if (cell.includes(end)) {
      spanned += cell.split(end).length - 1;
      cells.push(tidy(cell.replaceAll(end, '\n')));
    } else cells.push(tidy(cell));
  }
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
    const waits = open.length > 0 && !batch.some((text) => text.replaceAll('""', '').includes('"'));
    const [rows, taken] = waits ? [[], 0] : splitRows(lines, delimiter, line);
    open = lines.slice(taken);
    line += taken;
    yield rows;
    if (open.reduce((length, text) => length + text.length + 1, 0) > MAX_LINE_LENGTH) throw unclosed();
  }
  if (open.length > 0) throw unclosed();
}
