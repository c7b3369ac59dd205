/** Tells the rows of totals and the footnotes of a report from its data. */
import type { Say } from '../../../../common/file_options';
import { formatCount } from '../../../../common/wording';
import { quote } from '../wording';
import type { CellRow } from './cells';
import { kindOf, type Kind } from './kinds';

const TOTAL =
  /^(?:.{0,20} )?(?:(?:sub-?)?totals?|totale|totaal|sum|summe|summary|gesamt\w*|average|avg|mean|median|m(?:in|ax)(?:imum)?|overall|итого|合计|合計)(?:[ :(].{0,20})?$/i;
/** More rows without a time than these, at the end of a file, are data that has lost its times. */
const MOST_CLOSING = 10;

export const namesTotal = (cell: string): boolean => TOTAL.test(cell);

/** Sifts one pass over a table whose rows have a time of the kind `kind` in the column `key`. */
export class Totals {
  /** Rows that are no data if nothing follows them. */
  private waiting: CellRow[] = [];
  private count = 0;
  private first?: CellRow;

  constructor(
    private readonly key: number,
    private readonly kind: Kind,
  ) {}

  /** The rows that are now known to be data. */
  sift(rows: CellRow[]): CellRow[] {
    const data: CellRow[] = [];
    for (const row of rows) {
      const verdict = this.verdictOn(row.cells);
      if (verdict === 'total') this.leaveOut(row);
      else if (verdict === 'closing' && this.waiting.length < MOST_CLOSING) this.waiting.push(row);
      else if (this.waiting.length === 0) data.push(row);
      else data.push(...this.waiting.splice(0), row);
    }
    return data;
  }

  finish(say: Say): void {
    for (const row of this.waiting.splice(0)) this.leaveOut(row);
    if (!this.first) return;
    const more = this.count > 1 ? `, with ${formatCount(this.count - 1, 'more such row')}` : '';
    const cells = quote(this.first.cells.filter(Boolean).join(' '));
    say({
      text: `Line ${this.first.line}: ${cells} is taken for totals or a remark, and is left out${more}.`,
    });
  }

  private leaveOut(row: CellRow): void {
    this.count++;
    this.first ??= row;
  }

  private verdictOn(cells: string[]): 'data' | 'total' | 'closing' {
    const time = cells[this.key] ?? '';
    // Nearly every row ends here. A time that is merely wrong is not to be passed over as a remark.
    if (/^\d\S*$/.test(time) || (/^\d/.test(time) && !namesTotal(time))) return 'data';
    if (kindOf(time) === this.kind || cells.some((cell) => kindOf(cell) === 'date')) return 'data';
    if (cells.some(namesTotal)) return 'total';
    const filled = cells.filter(Boolean).map((cell) => kindOf(cell));
    const isRemark = filled[0] === 'text' && filled.length === 1;
    return isRemark || (time === '' && !filled.includes('text')) ? 'closing' : 'data';
  }
}
