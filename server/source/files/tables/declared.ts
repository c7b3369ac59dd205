/** Files that declare their columns in lines of their own, and may declare others further down. */
import { formatCount } from '../../../../common/wording';
import { dictionary } from '../../read/values';
import { entriesByLine, type Entry, type Layout } from '../layout';
import { splitRows } from './cells';

/** What the lines so far have declared. */
interface Declaration {
  names?: string[];
  /** Cells that stand for no value, and what empty cells stand for. */
  unset: string[];
  defaults?: string[];
}

interface Dialect {
  kind: string;
  /** A line that only files of this kind have. */
  mark: RegExp;
  timeField?: string;
  split(text: string): string[];
  /** Takes in a line that is no row, and says whether it was one. */
  declare(text: string, state: Declaration): boolean;
}

const commaCells = (text: string): string[] => splitRows([text], ',', 1)[0][0]?.cells ?? [text];

const DIALECTS: Dialect[] = [
  {
    kind: 'a Zeek log',
    mark: /^#fields\t/,
    timeField: 'ts',
    split: (text) => text.split('\t'),
    declare(text, state) {
      if (!text.startsWith('#')) return false;
      const [word, ...cells] = text.trimEnd().split('\t');
      if (word === '#fields') state.names = cells;
      if (word === '#unset_field' || word === '#empty_field')
        state.unset = [...state.unset.slice(-3), cells[0]];
      return true;
    },
  },
  {
    // The W3C's extended format, as IIS, CloudFront, Tomcat and proxies write it. Exchange puts commas between.
    kind: 'a W3C log',
    mark: /^#Fields: ?\S/i,
    split(text) {
      if (text.includes('\t')) return text.split('\t');
      if (/^[^\s"]*,/.test(text)) return commaCells(text);
      return [...text.matchAll(/"([^"]*)"(?=\s|$)|\S+/g)].map(([cell, quoted]) => quoted ?? cell);
    },
    declare(text, state) {
      const fields = /^#Fields:(.*)/i.exec(text)?.[1];
      if (fields) state.names = fields.trim().split(/[\s,]+/);
      return text.startsWith('#');
    },
  },
  {
    kind: "InfluxDB's CSV",
    mark: /^#datatype,|^,result,table,/,
    timeField: '_time',
    split: commaCells,
    declare(text, state) {
      if (text.startsWith('#default,')) state.defaults = commaCells(text);
      if (text.startsWith('#')) state.names = undefined;
      else if (!state.names || text.startsWith(',result,table,')) {
        // These number the tables of the reply, and repeat the period that was asked for.
        state.names = commaCells(text).map((name) =>
          /^(?:result|table|_start|_stop)$/.test(name) ? '' : name,
        );
      } else return false;
      state.unset = [];
      return true;
    },
  },
  {
    kind: "sadf's output",
    mark: /^# hostname;interval;timestamp;/,
    timeField: 'timestamp',
    split: (text) => text.split(';'),
    declare(text, state) {
      if (text.startsWith('# ')) state.names = text.slice(2).split(';');
      return text.startsWith('#') || /;(?:LINUX-RESTART|COM )/.test(text);
    },
  },
];

export function declaredLayout(head: string[]): Layout | undefined {
  const dialect = DIALECTS.find(({ mark }) => head.slice(0, 30).some((line) => mark.test(line)));
  if (!dialect) return undefined;
  const { kind, timeField, split, declare } = dialect;

  function entryOf(text: string, line: number, { names, unset, defaults }: Declaration): Entry {
    if (!names) return { line, problem: 'comes before the line that names the columns' };
    const cells = split(text);
    if (cells.slice(names.length).some(Boolean)) {
      return { line, problem: `has ${cells.length} cells for ${formatCount(names.length, 'column')}` };
    }
    const document = dictionary<string>();
    names.forEach((name, c) => {
      const cell = cells[c]?.trim() || defaults?.[c];
      if (name && cell && !unset.includes(cell)) document[name] = cell;
    });
    return { line, document, short: cells.length < names.length };
  }

  return {
    format: 'csv',
    kind,
    names: [],
    timeField,
    notes: [],
    entries(reader) {
      const state: Declaration = { unset: ['-'] };
      return entriesByLine(reader, (text, line) =>
        text.trim() === '' || declare(text, state) ? undefined : entryOf(text, line, state),
      );
    },
  };
}
