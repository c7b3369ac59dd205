import { InputError } from '../../../../common/errors';
import type { Note, Say } from '../../../../common/file_options';
import { formatCount } from '../../../../common/wording';
import { dictionary } from '../../read/values';
import { cellRows, splitRows, type CellRow } from './cells';
import { MAX_LINE_LENGTH } from '../decode';
import type { Shape } from './header';
import { MAX_COLUMNS, unnamedColumn, type Entry, type Layout, type TextReader } from '../layout';
import { unwrapperFor } from '../logs/wrapped_lines';
import { dateFromParts } from './date_parts';
import { Totals } from './totals';
import { quote } from '../wording';

function namesOf({ header, width }: Shape): string[] {
  const cells = header?.cells ?? new Array<string>(width).fill('');
  if (cells.length > MAX_COLUMNS) {
    throw new InputError('file', `has more than ${formatCount(MAX_COLUMNS, 'column')}; keep those you need`);
  }
  const names = new Set<string>();
  cells.forEach((cell, c) => {
    const name = cell.replace(/^#\s+/, '').replace(/\s+/g, ' ') || unnamedColumn(c);
    let unique = name;
    for (let n = 2; names.has(unique); n++) unique = `${name}_${n}`;
    names.add(unique);
  });
  return [...names];
}

function notesOf(head: string[], { header, units, start }: Shape): Note[] {
  const above = head.slice(0, start - 1).filter((line) => /[\p{L}\d]/u.test(line) && !/^"?sep=/i.test(line));
  const notes: Note[] = [];
  if (above.length > 0) {
    const lines = formatCount(above.length, 'line');
    notes.push({ text: `The table starts on line ${start}, below ${lines} of title: ${quote(above[0])}.` });
  }
  if (units) notes.push({ text: `Line ${units.line} is taken for units, and not for data.` });
  if (!header)
    notes.push({ text: `There is no header, so columns are named ${unnamedColumn(0)} and so on.` });
  return notes;
}

export function csvLayout(head: string[], shape: Shape): Layout {
  const { delimiter, header, units, start } = shape;
  const names = namesOf(shape);
  const parted = shape.dated ? undefined : dateFromParts(names);
  // Files that were joined repeat the header, some with a byte-order mark, which trimming takes off.
  const isHeader = (cells: string[]): boolean => header?.cells.every((name, c) => name === cells[c]) ?? false;
  const isComment = (cells: string[]): boolean =>
    /^#(?:\s|$)/.test(cells[0]) && cells.length !== names.length;
  const width = header ? header.cells.findLastIndex(Boolean) + 1 : names.length;

  function entryOf({ line, cells }: CellRow): Entry {
    if (cells.length > names.length && cells.slice(names.length).some(Boolean)) {
      const cause = `a value with ${quote(delimiter)} in it needs quotes`;
      return {
        line,
        problem: `has ${cells.length} cells for ${formatCount(names.length, 'column')} (${cause})`,
      };
    }
    if (cells.reduce((length, cell) => length + cell.length + 1, 0) > MAX_LINE_LENGTH) {
      return { line, problem: `is longer than ${formatCount(MAX_LINE_LENGTH, 'character')}` };
    }
    const document = dictionary<string>();
    for (let c = 0; c < names.length; c++) if (cells[c]) document[names[c]] = cells[c];
    if (parted) document[parted.name] = parted.read(document);
    return { line, document, short: cells.length < width };
  }

  async function* entries(reader: TextReader, say: Say): AsyncGenerator<Entry[]> {
    const totals =
      shape.dated || shape.key === 0 ? new Totals(shape.key, shape.dated ? 'date' : 'number') : undefined;
    for await (const all of cellRows(reader.lines(), delimiter, start)) {
      const rows = all.filter(
        ({ line, cells }) =>
          line !== units?.line && cells.some(Boolean) && !isHeader(cells) && !isComment(cells),
      );
      yield (totals?.sift(rows) ?? rows).map(entryOf);
    }
    totals?.finish(say);
  }

  const [first] = splitRows(head.slice(start), delimiter, start + 1);
  const unwrap = unwrapperFor(first.map((row) => entryOf(row).document ?? {}));
  return {
    format: 'csv',
    delimiter,
    names,
    timeField: parted?.name,
    notes: [...notesOf(head, shape), ...(parted ? [parted.note] : [])],
    entries: (reader, say) => unwrap(entries(reader, say)),
  };
}
