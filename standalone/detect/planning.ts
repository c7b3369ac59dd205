/** What to analyse in a file, where the user has not said. */
import { totalmem } from 'node:os';
import type { FieldKind } from '../../common/advice';
import type { DetectorConfig } from '../../common/detector';
import { likeliest } from '../../common/field_names';
import type { ColumnType, Say } from '../../common/file_options';
import { busySpan } from '../../common/planner/interval';
import { planDetectors } from '../../common/planner/planner';
import type { DataPlan, DataProfile, Omission } from '../../common/planner/profile';
import type { FieldValue } from '../../common/row';
import { valueTest } from '../../common/where';
import { seriesModelBytes } from '../../server/engine/estimate';
import type { Column, DataFile, Reading } from '../../server/source/files/data_file';
import type { DetectOptions } from './options';
import type { RowTable } from './row_table';

const SAMPLE = { rows: 60_000, cells: 3_000_000, times: 40, mostRows: 400_000, stretches: 3 };
/** Where the survey of a file stops counting different values. */
const MANY = 1000;

const KINDS: Record<ColumnType, FieldKind> = {
  ...{ long: 'number', double: 'number', date: 'date', boolean: 'boolean' },
  ...{ ip: 'ip', keyword: 'keyword', text: 'text' },
};
const REMEDIES: Record<Omission['setting'], string> = {
  feature: 'To choose, set `feature`.',
  split: 'To choose, set `category_field`.',
  interval: 'To choose, set `interval`.',
};

/** How to read each column that the planner may want. */
export function readingsToPlan(
  { columns, timeField, format }: DataFile,
  split: string[],
): Map<string, Reading> {
  const message = likeliest(
    'message',
    columns.map(({ name }) => name),
  );
  // The ids of a log would take more memory than all the rest.
  const isId = ({ name, numeric, codes, distinct }: Column): boolean =>
    message !== undefined && name !== message && (!numeric || codes) && distinct >= MANY;
  const wanted = columns.filter(
    (column) =>
      split.includes(column.name) || (column.name !== timeField && column.type !== 'date' && !isId(column)),
  );
  const numbers = wanted.filter(({ name, numeric, codes }) => numeric && !codes && !split.includes(name));
  // One stray word is no reason to refuse all the other columns, but in the only one it is a fault in the file.
  const number = numbers.length === 1 && format !== 'log' && !message ? 'number' : 'measurement';
  return new Map(
    wanted.map((column) => [
      column.name,
      numbers.includes(column)
        ? number
        : column.type === 'boolean' && !split.includes(column.name)
          ? 'boolean'
          : 'written',
    ]),
  );
}

/** The whole of a small file, and otherwise stretches from its start, middle and end. */
function sampledRows(table: RowTable, order: Uint32Array, columns: number, rowsAtOnce: number): number[] {
  const usual = Math.min(SAMPLE.rows, SAMPLE.cells / Math.max(1, columns));
  const size = Math.floor(Math.max(usual, Math.min(SAMPLE.times * rowsAtOnce, SAMPLE.mostRows)));
  if (table.size <= size) return [...order];
  const stretches = size > usual ? 1 : SAMPLE.stretches;
  const length = Math.floor(size / stretches);
  return Array.from({ length: stretches }, (_, s) => {
    const from = Math.floor((s * (table.size - length)) / Math.max(1, stretches - 1));
    return [...order.subarray(from, from + length)];
  }).flat();
}

function profileOf(file: DataFile, table: RowTable, order: Uint32Array): DataProfile {
  const steps = Float64Array.from(order, (row, i) =>
    i > 0 ? table.time(row) - table.time(order[i - 1]) : 0,
  );
  const gaps = steps.filter((step) => step > 0).sort();
  const [span, count] = busySpan(gaps);
  const columns = file.columns.filter(({ name }) => table.has(name));
  const rows = sampledRows(table, order, columns.length, table.size / (gaps.length + 1));
  const hasHeader = file.columns.some(({ name }) => !/^column_\d+$/.test(name));
  return {
    time_field: file.timeField,
    fields: columns.map(({ name, type, numeric, codes, distinct, unit }) => ({
      name,
      kind: numeric ? 'number' : KINDS[type],
      distinct,
      unit,
      codes: codes || (hasHeader && /^column_\d+$/.test(name)),
    })),
    rows: table.size,
    span_ms: count > 0 ? (span * gaps.length) / count : 0,
    sample: {
      times: rows.map((row) => table.time(row)),
      values: new Map(columns.map(({ name }) => [name, rows.map(table.column(name))])),
    },
  };
}

/** One engine runs all of a plan. A detector for some of the rows gets their values in a column of its own. */
function joined({ detectors }: DataPlan, table: RowTable): DetectorConfig {
  const analyses = detectors.flatMap(({ config, only }) => {
    if (!only || only.not) return config.analyses;
    const [fits, keyOf] = [valueTest(only), table.column(only.field)];
    return config.analyses.map((analysis) => ({
      ...analysis,
      features: analysis.features.map((feature) => ({
        ...feature,
        field:
          feature.field && table.setApart(feature.field, (row) => fits((keyOf(row) ?? '') as FieldValue)),
      })),
    }));
  });
  const configs = detectors.map(({ config }) => config);
  return {
    ...configs[0],
    name: 'file',
    description: '',
    analyses,
    influencers: [...new Set(configs.flatMap(({ influencers }) => influencers))],
    categorization: configs.find(({ categorization }) => categorization)?.categorization,
  };
}

export function planFile(
  { file, table, order }: { file: DataFile; table: RowTable; order: Uint32Array },
  { interval, warm_up, direction }: DetectOptions,
  split: string[] | undefined,
  say: Say,
): { plan: DataPlan; config: DetectorConfig } {
  const memory = { budget: totalmem() / 2, modelBytes: seriesModelBytes };
  const plan = planDetectors(profileOf(file, table, order), {
    interval_ms: interval,
    warm_up,
    direction,
    split,
    memory,
  });
  const config = joined(plan, table);
  const ids = config.analyses.flatMap(({ features }) => features.map(({ id }) => id));
  const reasons = [...new Set(plan.detectors.map(({ reason }) => reason))];
  const single = reasons.length === 1 && reasons[0].replace(/^./, (letter) => letter.toLowerCase());
  const what = single
    ? `Analysed${ids.length === 1 ? ` as ${ids[0]}` : ''}: ${single}`
    : `The rows are ${plan.kind}, and these are analysed.`;
  say({ option: 'feature', text: `${what} ${REMEDIES.feature}` });
  for (const reason of single ? [] : reasons) say({ text: `- ${reason}` });
  for (const { text, setting } of plan.left_out) say({ text: `${text} ${REMEDIES[setting]}` });
  return { plan, config };
}
