import { totalmem } from 'node:os';
import type { DetectorConfig } from '../../common/detector';
import { InputError } from '../../common/errors';
import type { Say } from '../../common/file_options';
import type { Spacing } from '../../common/planner/interval';
import { formatCount } from '../../common/wording';
import { bytesPerEntity } from '../../server/engine/estimate';
import type { DataFile } from '../../server/source/files/data_file';
import { quote } from '../../server/source/files/wording';
import { splitsOf } from '../../server/source/needs';
import type { RowTable } from './row_table';

/** Rows that lack a split field belong to no entity, which `say` is told. */
export function spacingOf(table: RowTable, order: Uint32Array, config: DetectorConfig, say: Say): Spacing {
  const [splits] = splitsOf(config);
  const columns = splits.map((name) => table.column(name));
  const latest = new Map<string, number>();
  const gaps = new Float64Array(order.length);
  let [count, repeats, lacking, firstLine] = [0, 0, 0, Infinity];
  for (const row of order) {
    const values = columns.map((column) => column(row));
    if (values.includes(undefined)) {
      [lacking, firstLine] = [lacking + 1, Math.min(firstLine, table.line(row))];
      continue;
    }
    const [entity, time] = [values.join('\0'), table.time(row)];
    const gap = time - (latest.get(entity) ?? NaN);
    if (gap > 0) gaps[count++] = gap;
    else if (gap === 0) repeats++;
    latest.set(entity, time);
  }
  if (lacking > 0 && !config.analyses[0].use_null) {
    const fields = splits.map(quote).join(' or ');
    say({
      text: `Left out ${formatCount(lacking, 'row')} without a value in ${fields}, the first on line ${firstLine}.`,
    });
  }
  return { gaps: gaps.subarray(0, count).sort(), repeats, entities: latest.size };
}

/** Where each time comes about as often as some column has values, that column probably names the series. */
export function suggestCategory({ columns }: DataFile, { gaps, repeats }: Spacing, say: Say): void {
  const perTime = 1 + repeats / (gaps.length + 1);
  const column = columns.find(
    ({ type, distinct }) => type !== 'date' && distinct > 1 && Math.abs(distinct - perTime) <= distinct / 4,
  );
  if (!column || perTime < 1.5) return;
  const text = `Rows share their times, and are analysed together. To model each ${quote(column.name)} apart, set \`category_field\`.`;
  say({ option: 'category_field', text });
}

export function checkEntities(config: DetectorConfig, { entities }: Spacing): void {
  const room = Math.floor(totalmem() / 2 / bytesPerEntity(config));
  if (entities <= room) return;
  const problem = `gives ${formatCount(entities, 'series', 'series')}, and half of the memory holds ${formatCount(room, 'model')}`;
  throw new InputError('category_field', `${problem}; choose a column with fewer values, or split the file`);
}
