import type { FileFormat, Note } from '../../../common/file_options';
import type { JsonObject } from '../../../common/json';

/** A row as the file writes it, or why it cannot be read. */
export interface Entry {
  line: number;
  document?: JsonObject;
  problem?: string;
  /** It has fewer cells than the header. */
  short?: boolean;
}

/** How a file's lines make rows. */
export interface Layout {
  format: FileFormat;
  delimiter?: string;
  /** The columns, as far as they are known before the rows are read. */
  names: string[];
  notes: Note[];
  entries(batches: AsyncIterable<string[]>): AsyncIterable<Entry[]>;
}

/** The `column_3` of a file that gives its third column no name. */
export const unnamedColumn = (index: number): string => `column_${index + 1}`;

export const MAX_COLUMNS = 1000;
