/** Counts for the search for causes, over rows in memory. */
import {
  emptyTally,
  type Amount,
  type Breakdown,
  type Levels,
  type Period,
  type PeriodDocuments,
  type Quantity,
  type Slice,
  type Tallies,
} from '../../../common/breakdown';
import type { Where } from '../../../common/causes';
import type { FieldValue } from '../../../common/row';
import { decimalOf, valueTest } from '../../../common/where';
import { keyOf, obtain } from '../entity';
import { increasesOf, type CounterReading } from './increases';
import { quantile, sum } from './tallies';

export interface Table {
  time(row: number): number;
  /** Gives a field's value in each row: one, a list, or undefined. */
  column(name: string): (row: number) => unknown;
}

export interface TableOptions {
  /** The field that says how many events a row stands for. */
  countField?: string;
  /** The fields that tell one counter from another. */
  labels?: string[];
}

/** A cell's values. An empty text is none. */
export function valuesIn(cell: unknown): FieldValue[] {
  if (Array.isArray(cell)) return [...new Set(cell.flatMap(valuesIn))];
  return cell === undefined || cell === null || cell === '' ? [] : [cell as FieldValue];
}

function numbersIn(cell: unknown): number[] {
  if (typeof cell === 'number') return [cell];
  if (Array.isArray(cell)) return cell.flatMap(numbersIn);
  return valuesIn(cell)
    .map((value) => (typeof value === 'boolean' ? Number(value) : decimalOf(value)))
    .filter(Number.isFinite);
}

export class TableDocuments implements PeriodDocuments {
  /** Each period's rows. */
  private readonly lists: number[][];
  /** The periods' rows, one period after another. What follows is by position in this list. */
  private readonly rows: number[];
  private readonly periodAt: number[];
  private readonly texts = new Map<string, string[][]>();
  private readonly amounts = new Map<Amount, number[]>();

  /** `rowsIn` gives the rows of a span of time, in order. */
  constructor(
    readonly periods: Period[],
    private readonly table: Table,
    private readonly rowsIn: (start: number, end: number) => number[],
    private readonly options: TableOptions = {},
  ) {
    this.lists = periods.map(({ start, end }) => rowsIn(start, end));
    this.rows = this.lists.flat();
    this.periodAt = this.lists.flatMap((rows, period) => rows.map(() => period));
  }

  /** A field's values in at most about `size` rows of the incident, and as many of the other periods. */
  sample(field: string, size: number): string[] {
    const column = this.table.column(field);
    const split = this.lists[0].length;
    return [this.lists[0], this.rows.slice(split)].flatMap((rows) => {
      // Steps of the golden ratio fall in with no cycle that the rows may have.
      const picks = Array.from({ length: size }, (_, i) =>
        Math.floor(((i * 0.6180339887) % 1) * rows.length),
      );
      const chosen = rows.length <= size ? rows : [...new Set(picks)].map((pick) => rows[pick]);
      return chosen.flatMap((row) => valuesIn(column(row)).map(String));
    });
  }

  async levels(field: string): Promise<Array<Levels | undefined>> {
    const column = this.table.column(field);
    return this.lists.map((rows) => {
      const numbers = rows.flatMap((row) => numbersIn(column(row)));
      const [min, low, median, high, max] = [0, 0.05, 0.5, 0.95, 1].map((level) => quantile(numbers, level));
      return numbers.length > 0 ? { min, low, median, high, max } : undefined;
    });
  }

  async breakdown(quantity: Quantity, { within, without }: Slice, fields: string[]): Promise<Breakdown> {
    const [isWithin, ...others] = [within, ...without].map((where) => this.testOf(where));
    const chosen = [...this.rows.keys()].filter((at) => isWithin(at) && !others.some((isIn) => isIn(at)));
    const byValue = (field: string): Map<string, Tallies> => {
      const [texts, groups] = [this.textsOf(field), new Map<string, number[]>()];
      for (const at of chosen) for (const value of texts[at]) obtain(groups, value, () => []).push(at);
      return new Map([...groups].map(([value, group]) => [value, this.talliesOf(quantity, group)]));
    };
    const total = this.talliesOf(quantity, chosen);
    return { total, fields: new Map(fields.map((field) => [field, byValue(field)])), cut: [] };
  }

  private testOf(where: Where): (at: number) => boolean {
    const wanted = Object.entries(where).map(([field, value]) => ({ texts: this.textsOf(field), value }));
    return (at) => wanted.every(({ texts, value }) => texts[at].includes(value));
  }

  private textsOf(field: string): string[][] {
    return obtain(this.texts, field, () => {
      const [column, shared] = [this.table.column(field), new Map<unknown, string[]>()];
      return this.rows.map((row) => obtain(shared, column(row), () => valuesIn(column(row)).map(String)));
    });
  }

  private talliesOf({ amount, per }: Quantity, group: number[]): Tallies {
    const tallies = this.periods.map(emptyTally);
    const [amounts, weights] = [this.amountsOf(amount), per && this.amountsOf(per)];
    for (const at of group) {
      const tally = tallies[this.periodAt[at]];
      tally.documents++;
      tally.amount += amounts[at];
      tally.squares += amounts[at] ** 2;
      tally.weight += weights?.[at] ?? 0;
    }
    if (amount.of !== 'distinct') return tallies;
    const [texts, seen] = [this.textsOf(amount.field), this.periods.map(() => new Set<string>())];
    for (const at of group) for (const value of texts[at]) seen[this.periodAt[at]].add(value);
    return tallies.map((tally, period) => ({
      ...tally,
      amount: seen[period].size,
      squares: seen[period].size,
    }));
  }

  private amountsOf(amount: Amount): number[] {
    return obtain(this.amounts, amount, () => this.rows.map(this.readerOf(amount)));
  }

  /** What a row adds to an amount. */
  private readerOf(amount: Amount): (row: number) => number {
    const { table, options } = this;
    if (amount.of === 'events') {
      const counts = options.countField === undefined ? undefined : table.column(options.countField);
      const tests = (amount.where ?? []).map((condition) => {
        const [column, test] = [table.column(condition.field), valueTest(condition)];
        return (row: number): boolean => valuesIn(column(row)).some(test) !== (condition.not ?? false);
      });
      return (row) => (tests.every((test) => test(row)) ? (numbersIn(counts?.(row))[0] ?? 1) : 0);
    }
    const column = table.column(amount.field);
    const numbers = (row: number): number[] => numbersIn(column(row));
    switch (amount.of) {
      case 'sum':
        return (row) => sum(numbers(row));
      case 'values':
      case 'distinct':
        return (row) => {
          const cell = column(row);
          return Array.isArray(cell) ? cell.length : valuesIn(cell).length;
        };
      case 'increase': {
        const labels = (options.labels ?? []).map((name) => table.column(name));
        const readingOf = (row: number): CounterReading[] =>
          numbers(row)
            .slice(0, 1)
            .map((value) => ({
              row,
              value,
              time: table.time(row),
              counter: keyOf(labels.map((label) => String(label(row) ?? ''))),
            }));
        const increases = increasesOf(this.periods, (start, end) =>
          this.rowsIn(start, end).flatMap(readingOf),
        );
        return (row) => increases.get(row) ?? 0;
      }
      default: {
        const { above = Infinity, below = -Infinity } = amount;
        const beyond = (value: number): number => Math.max(value - above, below - value, 0);
        return (row) =>
          sum(
            numbers(row).map((value) =>
              amount.of === 'outliers' ? Math.sign(beyond(value)) : beyond(value),
            ),
          );
      }
    }
  }
}
