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

/** A file from its start, as batches of lines or as pieces of text. */
export interface TextReader {
  lines(): AsyncIterable<string[]>;
  pieces(): AsyncIterable<string>;
}

/** How a file's text makes rows. */
export interface Layout {
  format: FileFormat;
  delimiter?: string;
  /** The columns, as far as they are known before the rows are read. */
  names: string[];
  notes: Note[];
  entries(reader: TextReader): AsyncIterable<Entry[]>;
}

/** The `column_3` of a file that gives its third column no name. */
export const unnamedColumn = (index: number): string => `column_${index + 1}`;

export const MAX_COLUMNS = 1000;
