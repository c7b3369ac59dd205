/** Tables with a column for each time and a row for each series, as spreadsheets and statistics offices have them. */
import type { FileOptions } from '../../../../common/file_options';
import { dictionary } from '../../read/values';
import { mostly, unnamedColumn, type Entry, type Layout } from '../layout';
import { quote } from '../wording';
import { cellRows, splitRows, type CellRow } from './cells';
import { delimitersOf } from './header';
import { kindOf } from './kinds';

const FEWEST_TIMES = 4;
const HEADER_REACH = 20;

/** The positions of a header's times. Years count only where they follow each other. */
function timesIn(cells: string[]): number[] {
  const positions = [...cells.keys()];
  const dates = positions.filter((c) => kindOf(cells[c]) === 'date');
  if (dates.length >= FEWEST_TIMES) return dates;
  const years = positions.filter((c) => /^(?:1[789]|2[01])\d\d$/.test(cells[c]));
  const step = Number(cells[years[1]]) - Number(cells[years[0]]);
  const follow = years.every((c, i) => Number(cells[c]) === Number(cells[years[0]]) + i * step);
  return follow && step !== 0 && years.length >= FEWEST_TIMES ? years : [];
}

function headerOf(head: string[], delimiter: string): { header: CellRow; times: number[] } | undefined {
  const rows = splitRows(head, delimiter, 1)[0].filter(({ cells }) => cells.some(Boolean));
  for (const [r, header] of rows.slice(0, HEADER_REACH).entries()) {
    const times = timesIn(header.cells);
    if (times.length === 0) continue;
    const below = rows.slice(r + 1, r + 1 + HEADER_REACH).map(({ cells }) => cells);
    const values = below
      .flatMap((cells) => times.map((c) => kindOf(cells[c])))
      .filter((k) => k !== 'missing');
    const hasOwnTimes = mostly(below, (cells) => cells.some((cell) => kindOf(cell) === 'date'));
    return !hasOwnTimes && mostly(values, (kind) => kind === 'number') ? { header, times } : undefined;
  }
  return undefined;
}

/** Each cell under a time becomes a row, with `time`, `value` and the cells to the left of the times. */
export function acrossLayout(head: string[], options: FileOptions): Layout | undefined {
  const [found] = delimitersOf(head, options).flatMap((delimiter) => {
    const shape = headerOf(head, delimiter);
    return shape ? [{ ...shape, delimiter }] : [];
  });
  if (!found) return undefined;
  const { header, times, delimiter } = found;
  const labels = header.cells.slice(0, times[0]).map((cell, c) => {
    if (cell === '') return times[0] === 1 ? 'series' : unnamedColumn(c);
    return cell === 'time' || cell === 'value' || header.cells.indexOf(cell) < c ? `${cell}_${c + 1}` : cell;
  });
  const timed = new Set(times);
  const others = header.cells.filter((cell, c) => cell !== '' && c > times[0] && !timed.has(c));
  const without =
    others.length > 0 ? ` Left out the column ${others.slice(0, 5).map(quote).join(', ')}.` : '';

  function entriesOf({ line, cells }: CellRow): Entry[] {
    return times
      .filter((c) => cells[c])
      .map((c) => {
        const document = dictionary<string>();
        labels.forEach((name, l) => cells[l] && (document[name] = cells[l]));
        return { line, document: Object.assign(document, { time: header.cells[c], value: cells[c] }) };
      });
  }

  return {
    format: 'csv',
    delimiter,
    names: ['time', ...labels, 'value'],
    timeField: 'time',
    notes: [
      { text: `The times run across line ${header.line}, so each cell below is read as a row.${without}` },
    ],
    async *entries(reader, say) {
      let series = 0;
      for await (const rows of cellRows(reader.lines(), delimiter, header.line + 1)) {
        yield rows.flatMap((row) => {
          const isTotal = row.cells
            .slice(0, times[0])
            .some((cell) => /^(?:grand |sub-?)?totals?:?$/i.test(cell));
          // With fewer rows above it, it may be all that there is.
          if (isTotal && series > 1) {
            say({ text: `Left out the row of totals on line ${row.line}.` });
            return [];
          }
          const entries = entriesOf(row);
          if (entries.length > 0) series++;
          return entries;
        });
      }
    },
  };
}
