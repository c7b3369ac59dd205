/** A sheet of an .xlsx workbook as CSV, with each row on the line of its number. */
import { setImmediate } from 'node:timers/promises';
import { zipSync } from 'fflate';
import readWorkbook from 'read-excel-file/universal';
import { SECOND } from '../../../../common/duration';
import { InputError, messageOf } from '../../../../common/errors';
import type { Say } from '../../../../common/file_options';
import { timeParts } from '../../../../common/time/date_spellings';
import { formatWhole } from '../../../../common/wording';
import { Spool } from '../spool';
import { listed, quote } from '../wording';

/** The library fills in every cell up to the last row and column in use, which one far-off cell makes many. */
const MOST_CELLS = 20_000_000;
/** What an empty row costs there, in cells. */
const ROW_CELLS = 10;
const ROWS_AT_ONCE = 2000;

interface Sheet {
  sheet: string;
  data: unknown[][];
}

export const isWorkbook = (parts: Map<string, Buffer>): boolean => parts.has('xl/workbook.xml');

function cellsSpanned(xml: string): number {
  let [rows, columns] = [0, 0];
  for (const [tag] of xml.matchAll(/<(?:[^\s<>:]+:)?(?:row|c)\s[^<]*/g)) {
    for (const [, address] of tag.matchAll(/\sr\s*=\s*["']([^"']*)/g)) {
      const [, letters, row] = /^([A-Z]{0,3})(\d+)$/.exec(address) ?? [];
      if (row === undefined) return Infinity;
      rows = Math.max(rows, Number(row));
      if (tag.endsWith('/>')) continue;
      columns = Math.max(
        columns,
        [...letters].reduce((n, letter) => 26 * n + parseInt(letter, 36) - 9, 0),
      );
    }
  }
  return rows * (columns + ROW_CELLS);
}

function dateText(date: Date): string {
  // A count of days seldom holds a whole second exactly.
  const second = Math.round(date.getTime() / SECOND) * SECOND;
  const text = new Date(Math.abs(second - date.getTime()) <= 2 ? second : date).toJSON() ?? '';
  const [day, clock] = text.replace(/(?:\.000)?Z/, '').split('T');
  if (/^(?:1899-12|1904-01-01)/.test(day)) return clock;
  return clock === '00:00:00' || !clock ? day : `${day} ${clock}`;
}

function cellText(value: unknown): string {
  const text = value instanceof Date ? dateText(value) : String(value ?? '');
  return /[",\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

const isTime = (value: unknown): boolean =>
  value instanceof Date || (typeof value === 'string' && timeParts(value) !== undefined);

/** The one with the most times near its top or, of those that have as many, the longest. */
function likeliest(sheets: Sheet[]): Sheet {
  const times = ({ data }: Sheet): number => Math.min(30, data.slice(0, 100).flat().filter(isTime).length);
  return sheets.reduce((a, b) => ((times(b) - times(a) || b.data.length - a.data.length) > 0 ? b : a));
}

function chosen(sheets: Sheet[], name: string | undefined, say?: Say): Sheet {
  const filled = sheets.filter(({ data }) => data.length > 0);
  if (filled.length === 0) throw new InputError('file', 'is empty');
  const names = (some: Sheet[]): string => listed(some.map(({ sheet }) => sheet));
  if (name !== undefined) {
    const named = filled.find(({ sheet }) => sheet.trim().toLowerCase() === name.trim().toLowerCase());
    if (named) return named;
    throw new InputError(
      'sheet',
      `the workbook has no sheet ${quote(name)} with values; use one of ${names(filled)}`,
    );
  }
  const best = likeliest(filled);
  const others = filled.filter((each) => each !== best);
  const text = `Read the sheet ${quote(best.sheet)}, and not ${names(others)}. To choose, set \`sheet\`.`;
  if (others.length > 0) say?.({ option: 'sheet', text });
  return best;
}

export async function sheetAsCsv(parts: Map<string, Buffer>, name?: string, say?: Say): Promise<Spool> {
  const xml = [...parts].filter(([path]) => /\.xml(?:\.rels)?$/.test(path));
  if (xml.reduce((cells, [, bytes]) => cells + cellsSpanned(bytes.toString()), 0) > MOST_CELLS) {
    const problem = `has sheets that span more than ${formatWhole(MOST_CELLS)} cells`;
    throw new InputError('file', `${problem}; save the one that you need as CSV`);
  }
  // The library is given only what has been measured.
  const { buffer } = zipSync(Object.fromEntries(xml), { level: 0 });
  const sheets = await readWorkbook(buffer as ArrayBuffer).catch((error: unknown) => {
    throw new InputError('file', `is a workbook that cannot be read (${messageOf(error)}); save it as CSV`);
  });
  const { data } = chosen(sheets, name, say);
  const csv = new Spool();
  csv.add(Buffer.from('\ufeff'));
  for (let from = 0; from < data.length; from += ROWS_AT_ONCE) {
    const lines = data.slice(from, from + ROWS_AT_ONCE).map((row) => `${row.map(cellText).join()}\n`);
    csv.add(Buffer.from(lines.join('')));
    await setImmediate();
  }
  return csv;
}
