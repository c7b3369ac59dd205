import type { Row } from '../../../common/row';
import { keyOf, obtain } from '../entity';
import type { Plan } from '../plan';
import { Cell, type SavedCell } from './cell';

export interface SavedBucket {
  events: number;
  cells: SavedCell[][];
  messages: Row[];
}

/** None if the row lacks a value that the analysis needs. */
function splitValues({ splits, analysis }: Plan, row: Row): string[] | undefined {
  const values = new Array<string>(splits.length);
  for (let i = 0; i < splits.length; i++) {
    const value = row.fields[splits[i]];
    if (value === undefined && !analysis.use_null) return undefined;
    values[i] = String(value ?? '');
  }
  return values;
}

/** Rows come back from JSON with a prototype, in which a field named `constructor` would be found. */
function revived(row: Row): Row {
  const bare = <T>(record: T): T => record && Object.assign(Object.create(null), record);
  return {
    ...row,
    fields: bare(row.fields),
    summaries: bare(row.summaries),
    tested: bare(row.tested),
    aggregations: bare(row.aggregations),
  };
}

/** What is known of one open interval. */
export class Bucket {
  events = 0;
  /** For each plan, by key. */
  readonly cells: Array<Map<string, Cell>>;
  /** Rows that wait for their category, and are not in `cells` yet. */
  messages: Row[] = [];

  constructor(
    private readonly plans: Plan[],
    saved?: SavedBucket,
  ) {
    this.cells = plans.map(() => new Map());
    if (!saved) return;
    this.events = saved.events;
    this.messages = saved.messages.map(revived);
    saved.cells.forEach((cells, p) => cells.forEach((cell) => this.cell(p, cell[0]).mergeAll(cell)));
  }

  fold(row: Row): void {
    this.events += row.count;
    for (let p = 0; p < this.plans.length; p++) {
      const values = splitValues(this.plans[p], row);
      if (values) this.cell(p, values).add(row);
    }
  }

  save(): SavedBucket {
    const cells = this.cells.map((byKey) => [...byKey.values()].map((cell) => cell.saveAll()));
    return { events: this.events, cells, messages: this.messages };
  }

  private cell(p: number, values: string[]): Cell {
    const key = keyOf(values);
    return obtain(this.cells[p], key, () => new Cell(this.plans[p], key, values));
  }
}
