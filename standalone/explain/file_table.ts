/** A file's rows, held so that any span of them can be explained. */
import { bisector, median, pairs } from 'd3-array';
import type { TimeRange } from '../../common/advice';
import type { Feature } from '../../common/analysis';
import { CAUSE_LIMITS } from '../../common/breakdown';
import type { Explanation, LeftOut } from '../../common/causes';
import { MINUTE } from '../../common/duration';
import { chooseFields, isMeasurement, roleByName } from '../../common/field_roles';
import { FUNCTIONS } from '../../common/functions';
import type { EntityField } from '../../common/result';
import { explain, type Question } from '../../server/engine/causes/explain';
import { periodsOf, type History } from '../../server/engine/causes/periods';
import { TableDocuments, valuesIn, type TableOptions } from '../../server/engine/causes/table_documents';
import { keyOf, obtain } from '../../server/engine/entity';
import type { Column, DataFile, Reading } from '../../server/source/files/data_file';
import { joinValues } from '../../server/source/read/values';
import { RowTable } from '../detect/row_table';

const GAPS = 100;

export interface FileQuestion
  extends Omit<Question, 'fields' | 'left_out'>, Omit<History, 'earliest'>, TableOptions {
  range: TimeRange;
  entity?: EntityField[];
}

/** The columns to search. Those that the user has `named` are taken as they are. */
export interface Columns {
  columns: Column[];
  left_out: LeftOut[];
  named: boolean;
}

export function measuredBy({ function: name, field, denominator }: Feature): string[] {
  return FUNCTIONS[name].numeric ? [field, denominator].filter((each) => each !== undefined) : [];
}

/** Those that may be places or symptoms, by what the whole file shows of them. */
export function suitableColumns(file: DataFile, features: Feature[], taken: string[] = []): Columns {
  const used = new Set([file.timeField, ...features.flatMap(measuredBy), ...taken]);
  const leftOut: LeftOut[] = [];
  const columns = file.columns.filter(({ name, type, numeric, codes, distinct }) => {
    if (used.has(name) || type === 'date' || distinct < 2) return false;
    const isId = roleByName(name) === 'identifier';
    const isLeftOut = isId || (numeric && !codes && isMeasurement(name, type !== 'double', distinct));
    if (isLeftOut) leftOut.push({ field: name, reason: isId ? 'identifier' : 'measurement' });
    return !isLeftOut;
  });
  return { columns, left_out: leftOut, named: false };
}

export class FileTable {
  /** By the names of split fields, then by their values: the rows in time order. */
  private readonly entities = new Map<string, Map<string, number[]>>();

  private constructor(
    private readonly table: RowTable,
    private readonly order: Uint32Array,
    private readonly choice: Columns,
  ) {}

  /** `others` are further fields to hold, such as those that entities are split by. */
  static async read(
    file: DataFile,
    choice: Columns,
    features: Feature[],
    others: string[] = [],
    keeps: (time: number) => boolean = () => true,
  ): Promise<FileTable> {
    const isNumeric = (name: string): boolean =>
      file.columns.some((each) => each.name === name && each.numeric);
    const tested = features.flatMap(({ field, where = [] }) =>
      [field ?? [], where.map((each) => each.field)].flat(),
    );
    const readings = new Map<string, Reading>([
      ...tested.map((name): [string, Reading] => [name, isNumeric(name) ? 'number' : 'written']),
      ...[...choice.columns.map(({ name }) => name), ...others].map((name): [string, Reading] => [
        name,
        'written',
      ]),
      ...features.flatMap(measuredBy).map((name): [string, Reading] => [name, 'number']),
    ]);
    const table = new RowTable(
      [...readings].map(([name, reading]) => ({ name, numeric: reading === 'number' })),
    );
    for await (const records of file.records(readings))
      for (const record of records) if (keeps(record.time)) table.add(record);
    return new FileTable(table, table.inTimeOrder(), choice);
  }

  /** The times of the first and the last row. */
  get span(): [number, number] | undefined {
    const { table, order } = this;
    return order.length > 0 ? [table.time(order[0]), table.time(order[order.length - 1])] : undefined;
  }

  /** The usual gap between the times of the rows up to this time, in whole minutes and at least one. */
  stepBefore(time: number): number {
    const { table, order } = this;
    const times: number[] = [];
    for (let at = order.length - 1; at >= 0 && times.length < GAPS; at--) {
      const own = table.time(order[at]);
      if (own <= time && own !== times.at(-1)) times.push(own);
    }
    const gap = median(pairs(times, (later, earlier) => later - earlier)) ?? 0;
    return Math.max(1, Math.round(gap / MINUTE)) * MINUTE;
  }

  explain({ range, entity = [], ...question }: FileQuestion): Promise<Explanation> {
    const { table, choice } = this;
    const rows = this.rowsOf(entity);
    const { left } = bisector((row: number) => table.time(row));
    const rowsIn = (start: number, end: number): number[] =>
      Array.from(rows.slice(left(rows, start), left(rows, end)));
    const periods = periodsOf(range, { ...question, earliest: this.span?.[0] ?? range.start });
    const documents = new TableDocuments(periods, table, rowsIn, question);
    const columns = choice.columns.filter(({ name }) => !entity.some((split) => split.name === name));
    const chosen = choice.named
      ? { fields: columns.map(({ name }) => name), left_out: [] }
      : chooseFields(
          columns.map(({ name, numeric }) => ({
            name,
            numeric,
            values: documents.sample(name, CAUSE_LIMITS.sample),
          })),
        );
    return explain(documents, {
      ...question,
      fields: chosen.fields,
      left_out: [...choice.left_out, ...chosen.left_out],
    });
  }

  private rowsOf(entity: EntityField[]): Uint32Array | number[] {
    if (entity.length === 0) return this.order;
    const names = entity.map(({ name }) => name);
    const groups = obtain(this.entities, keyOf(names), () => {
      const [columns, found] = [names.map((name) => this.table.column(name)), new Map<string, number[]>()];
      for (const row of this.order) {
        const values = columns.map((column) => String(joinValues(valuesIn(column(row)))));
        obtain(found, keyOf(values), () => []).push(row);
      }
      return found;
    });
    return groups.get(keyOf(entity.map(({ value }) => value))) ?? [];
  }
}
