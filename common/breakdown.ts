/** What the search for causes asks of the documents, whether an index or a file holds them. */
import type { TimeRange } from './advice';
import type { Where } from './causes';
import type { WhereCondition } from './where';

export const CAUSE_LIMITS = {
  /** Fields that are searched. */
  fields: 40,
  /** Of a field with more values, the largest in the incident and in normal times are searched. */
  values: 100,
  /** Documents of the incident, and as many others, by which fields are chosen. */
  sample: 300,
  /** Values in a cause. */
  depth: 3,
  causes: 10,
  symptoms: 5,
};

/** The incident is the first period. The others may be normal times: just before it, or at its time on earlier days. */
export interface Period extends TimeRange {
  kind: 'incident' | 'recent' | 'seasonal';
}

/** Something that documents add up to. */
export type Amount =
  /** With `category`, only the lines of the incident's log category. */
  | { of: 'events'; where?: WhereCondition[]; category?: boolean }
  | { of: 'sum' | 'values' | 'distinct' | 'increase'; field: string }
  /** How many values lie outside the bounds. */
  | { of: 'outliers'; field: string; above?: number; below?: number }
  /** How far the values lie beyond the one bound, in sum. */
  | { of: 'overshoot'; field: string; above?: number; below?: number };

/** A total or, with `per`, a quotient. */
export interface Quantity {
  amount: Amount;
  per?: Amount;
}

/** Some documents in one period. */
export interface Tally {
  documents: number;
  amount: number;
  /** The sum of the squares of what each document adds to `amount`. */
  squares: number;
  /** The quantity's `per`; 0 without one. */
  weight: number;
}

/** A tally for each period. */
export type Tallies = Tally[];

export const emptyTally = (): Tally => ({ documents: 0, amount: 0, squares: 0, weight: 0 });

/** The documents that have all values of `within`, and lie in no place of `without`. */
export interface Slice {
  within: Where;
  without: Where[];
}

export interface Breakdown {
  total: Tallies;
  /** By field, then by value. A document with several values is in the tallies of each. */
  fields: Map<string, Map<string, Tallies>>;
  /** Fields of which only the largest values are given. */
  cut: string[];
}

/** A field's numbers in one period: the least, the 5th, 50th and 95th percentile, and the greatest. */
export type Levels = Record<'min' | 'low' | 'median' | 'high' | 'max', number>;

export interface PeriodDocuments {
  periods: Period[];
  /** For each period; undefined where it has no value. */
  levels(field: string): Promise<Array<Levels | undefined>>;
  breakdown(quantity: Quantity, slice: Slice, fields: string[]): Promise<Breakdown>;
}
