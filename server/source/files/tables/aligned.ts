/** Tables with spaces between their cells, as commands print them. */
import { DAY } from '../../../../common/duration';
import type { FileOptions, Note } from '../../../../common/file_options';
import { timeParts } from '../../../../common/time/date_spellings';
import { TimeReader } from '../../../../common/time/time_reader';
import { formatCount } from '../../../../common/wording';
import { dictionary } from '../../read/values';
import { entriesByLine, mostly, type Entry, type Layout } from '../layout';
import { quote } from '../wording';
import { kindOf } from './kinds';

/** A day and its time of day stay one cell. */
const cellsOf = (text: string): string[] => text.match(/\d{4}-\d\d-\d\d \d\d:\S+|\S+/g) ?? [];
const isNames = (cells: string[]): boolean => cells.every((cell) => kindOf(cell) === 'text');

function entryOf(line: number, names: string[], cells: string[]): Entry {
  if (cells.length !== names.length) {
    return {
      line,
      problem: `has ${formatCount(cells.length, 'cell')} for ${formatCount(names.length, 'column')}`,
    };
  }
  const document = dictionary<string>();
  names.forEach((name, c) => (document[name] = cells[c]));
  return { line, document };
}

/** One header, which may come again, as in `vmstat -t` and VPC flow logs. */
export function alignedLayout(head: string[]): Layout | undefined {
  const rows = head.map(cellsOf).filter((cells) => cells.length > 0);
  const start = rows.findIndex((cells) => !isNames(cells));
  const names = rows[start - 1] ?? [];
  if (start > 3 || names.length < 2 || new Set(names).size < names.length) return undefined;
  const fits = (cells: string[]): boolean =>
    cells.length === names.length && cells.filter((cell) => kindOf(cell) !== 'text').length > 1;
  if (
    !mostly(
      rows.filter((cells) => !isNames(cells)),
      fits,
      0.9,
    )
  )
    return undefined;
  return {
    format: 'csv',
    delimiter: ' ',
    names,
    notes: [],
    entries: (reader) =>
      entriesByLine(reader, (text, line) => {
        const cells = cellsOf(text);
        return isNames(cells) ? undefined : entryOf(line, names, cells);
      }),
  };
}

const BANNER = /^Linux \S+ \((\S+)\)\s+(\d\S+)\s/;
const READING = /^(\d\d):(\d\d:\d\d)(?: ([AP])M)?\s+(.*)/;

/** What `sar` prints: a banner with the day, then for each kind of activity a header and rows with a time of day. */
export function sarLayout(head: string[], { date_order: order }: FileOptions): Layout | undefined {
  const banner = BANNER.exec(head.find((line) => line.trim() !== '') ?? '');
  if (!banner || !head.some((line) => READING.test(line))) return undefined;
  const dayOf = (text: string): number | undefined => {
    const orders = order ? [order] : text.includes('/') ? (['mdy', 'dmy'] as const) : (['dmy'] as const);
    return orders.flatMap((each) => new TimeReader({}, each).read(text, timeParts(text)) ?? [])[0];
  };
  const first = dayOf(banner[2]);
  if (first === undefined) return undefined;
  const text = `The day ${quote(banner[2])} is read as ${new Date(first).toJSON().slice(0, 10)}. If that is wrong, set \`date_order\`.`;
  const notes: Note[] = order || /^\d{4}/.test(banner[2]) ? [] : [{ option: 'date_order', text }];
  return {
    format: 'csv',
    kind: "sar's output",
    names: ['time', 'host'],
    timeField: 'time',
    notes,
    entries(reader) {
      let [host, start, day, previous] = [banner[1], first, first, ''];
      let names: string[] = [];
      return entriesByLine(reader, (each, line) => {
        const [, name, date] = BANNER.exec(each) ?? [];
        if (name) [host, start, names] = [name, dayOf(date) ?? start, []];
        const [, hour, rest, half, tail] = READING.exec(each) ?? [];
        if (!tail || /^(?:LINUX RESTART|COM )/.test(tail)) return undefined;
        const cells = cellsOf(tail);
        if (isNames(cells)) {
          // The next activity goes through the same hours again.
          if (cells.join() !== names.join()) [names, day, previous] = [cells, start, ''];
          return undefined;
        }
        const clock = `${half ? `${(Number(hour) % 12) + (half === 'P' ? 12 : 0)}`.padStart(2, '0') : hour}:${rest}`;
        if (clock < previous) day += DAY;
        previous = clock;
        const time = `${new Date(day).toJSON().slice(0, 10)} ${clock}`;
        return entryOf(line, ['time', 'host', ...names], [time, host, ...cells]);
      });
    },
  };
}
