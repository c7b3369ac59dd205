import type { ColumnType, FileFormat, Note } from '../file_options';

export interface ImportColumn {
  name: string;
  /** Its name in the index, which differs where OpenSearch would refuse its own. */
  field: string;
  type: ColumnType;
  /** What its values are scaled to, where the cells have units. */
  unit?: string;
}

/** What was understood of a file. */
export interface Inspection {
  format: FileFormat;
  /** What the file is, where more is known than its format: `a Zeek log`. */
  kind?: string;
  delimiter?: string;
  time_field: string;
  rows: number;
  columns: ImportColumn[];
  /** The first rows: a value for each column, or null. Dates are epoch milliseconds. */
  head: unknown[][];
  notes: Note[];
}

export interface Imported {
  index: string;
  time_field: string;
  documents: number;
  /** Rows that could not be read or written, if that was allowed. */
  left_out: number;
}

export interface ImportTarget {
  exists: boolean;
  documents: number;
}

/** OpenSearch's own rule, narrowed to what needs no quoting in a pattern. */
export function indexNameProblem(name: string): string | undefined {
  return /^[a-z0-9][a-z0-9._-]{0,199}$/.test(name)
    ? undefined
    : 'must be 1 to 200 lower-case letters, digits, ".", "_" or "-", with a letter or digit first';
}
