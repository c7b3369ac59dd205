/** Tables that have the year in one column, and the quarter, month, day or hour in others. */
import { wordsOf } from '../../../../common/field_names';
import type { Note } from '../../../../common/file_options';
import { monthOf } from '../../../../common/time/calendar';
import { timeLikeness } from '../names';
import { listed } from '../wording';

type Cells = Record<string, string | undefined>;

const PARTS = ['year', 'quarter', 'month', 'day', 'hour', 'minute'];

/** A column to add, with the whole time of each row. */
export function dateFromParts(
  names: string[],
): { name: string; note: Note; read(cells: Cells): string } | undefined {
  const columns = PARTS.map((part) => names.find((name) => wordsOf(name) === part));
  const hasOwn = names.some((name) => !columns.includes(name) && timeLikeness(name) === 2);
  if (hasOwn || !columns[0] || !(columns[1] ?? columns[2])) return undefined;
  const used = columns.filter((column) => column !== undefined);
  return {
    name: 'date',
    note: { text: `The time is put together from ${listed(used)}.` },
    read(cells) {
      const [year, quarter, month, day = '1', hour, minute = '0'] = columns.map(
        (column) => column && (cells[column] ?? '?'),
      );
      if (month === undefined) return `${year}-Q${quarter?.replace(/^Q/i, '')}`;
      const date = `${year}-${monthOf(month.replace(/^M(?=\d)/, '')) + 1}-${day}`;
      return hour === undefined ? date : `${date} ${hour}:${minute}`;
    },
  };
}
