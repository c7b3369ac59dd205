import { formatDuration } from '../../common/duration';
import { InputError } from '../../common/errors';
import type { Say } from '../../common/file_options';
import { formatCount } from '../../common/wording';
import type { RowTable } from './row_table';

/** Empty intervals that a gap may make, if it is also far longer than all the rest. */
const LONGEST_GAP = 100_000;
const FAR = 10;
/** Empty intervals in all, besides `FAR` for each row. */
const MOST_EMPTY = 2_000_000;

/** Refuses times that would fill the run with empty intervals, and names the row that lies apart. */
export function checkSpan(table: RowTable, order: Uint32Array, interval: number, say: Say): void {
  const time = (position: number): number => table.time(order[position]);
  const gapBefore = (position: number): number => (time(position) - time(position - 1)) / interval;
  if (order.length < 2) return;
  let [widest, crowded] = [1, 0];
  for (let position = 1; position < order.length; position++) {
    if (gapBefore(position) > gapBefore(widest)) widest = position;
    crowded += Math.min(gapBefore(position), FAR);
  }
  const gap = Math.floor(gapBefore(widest));
  const intervals = Math.ceil((time(order.length - 1) - time(0)) / interval);
  const tooMany = intervals > MOST_EMPTY + FAR * order.length;
  const unit = `of ${formatDuration(interval)}`;

  if (gap > FAR * crowded && gap > 1000 && (gap > intervals / FAR || !tooMany)) {
    const early = widest <= order.length / 2;
    const stray = early ? widest - 1 : widest;
    const company = (early ? widest : order.length - widest) - 1;
    const [side, option] = early ? ['before', 'from'] : ['after', 'until'];
    const problem =
      `${table.line(order[stray])} has the time ${new Date(time(stray)).toISOString()}, which lies` +
      `${company > 0 ? ` with ${formatCount(company, 'more row')}` : ''} ${formatCount(gap, 'interval')} ${unit} ${side} the rest`;
    const remedy = `correct it, or set \`${option}\` to leave it out`;
    if (gap > LONGEST_GAP || tooMany) throw new InputError(option, `line ${problem}; ${remedy}`);
    say({ option, text: `Line ${problem}. If it is wrong, ${remedy}.` });
  } else if (tooMany) {
    const lines = `from line ${table.line(order[0])} to line ${table.line(order[order.length - 1])}`;
    const problem = `the times ${lines} span ${formatCount(intervals, 'interval')} ${unit}, nearly all empty`;
    throw new InputError(
      'interval',
      `${problem}; set a longer \`interval\`, or a period with \`from\` and \`until\``,
    );
  }
}
