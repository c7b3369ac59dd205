import type { FileFormat, Note, Say } from '../../../common/file_options';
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
  /** What the file is, where more is known than its format: `a Zeek log`. */
  kind?: string;
  delimiter?: string;
  /** The columns, as far as they are known before the rows are read. */
  names: string[];
  /** The column that files of this kind have their time in. */
  timeField?: string;
  notes: Note[];
  /** `say` is told of lines that are no rows, where a reader might take them for such. */
  entries(reader: TextReader, say: Say): AsyncIterable<Entry[]>;
}

/** The `column_3` of a file that gives its third column no name. */
export const unnamedColumn = (index: number): string => `column_${index + 1}`;

export const MAX_COLUMNS = 1000;

/** The entries that `read` makes of each line, whose number it is given. */
export async function* entriesByLine(
  reader: TextReader,
  read: (text: string, line: number) => Entry | Entry[] | undefined,
): AsyncGenerator<Entry[]> {
  let line = 0;
  for await (const lines of reader.lines()) yield lines.flatMap((text) => read(text, ++line) ?? []);
}

/** Whether over `share` of the items pass. */
export function mostly<Item>(items: Item[], passes: (item: Item) => unknown, share: number = 0.5): boolean {
  return items.filter(passes).length > share * items.length;
}
