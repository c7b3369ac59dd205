/** Tells from its first lines how a file is laid out. */
import { setImmediate } from 'node:timers/promises';
import { InputError } from '../../../common/errors';
import type { FileOptions } from '../../../common/file_options';
import { readLines, readText, type DecodeOptions, type FileInput } from './decode';
import { jsonLayout } from './json/layout';
import type { Layout, TextReader } from './layout';
import { logLayout } from './logs/layout';
import { acrossLayout } from './tables/across';
import { alignedLayout, sarLayout } from './tables/aligned';
import { csvLayout } from './tables/csv';
import { declaredLayout } from './tables/declared';
import { findShape, isPlainlyTable } from './tables/header';
import { metricLinesLayout } from './tables/metric_lines';

/** The part of a file that its format, delimiter and header are told from. */
const HEAD = { lines: 300, characters: 2 ** 18, lineLength: 2 ** 17 };

/** Lets other work run between pieces, even where the file is in memory. */
export async function* yielding<Piece>(pieces: AsyncIterable<Piece>): AsyncGenerator<Piece> {
  for await (const piece of pieces) {
    yield piece;
    await setImmediate();
  }
}

export const readerOf = (input: FileInput, decoding: DecodeOptions): TextReader => ({
  lines: () => yielding(readLines(input, decoding)),
  pieces: () => yielding(readText(input, decoding)),
});

export async function headOf(reader: TextReader): Promise<string[]> {
  const head: string[] = [];
  let [lines, characters] = [0, 0];
  for await (const batch of reader.lines()) {
    for (const line of batch) {
      head.push(line.slice(0, HEAD.lineLength));
      characters += line.length + 1;
      if (line !== '') lines++;
      if (lines >= HEAD.lines || characters >= HEAD.characters) return head;
    }
  }
  return head;
}

/** Undefined for text that has no rows. */
export async function layoutOf(
  head: string[],
  reader: TextReader,
  options: FileOptions & { longestEnvelope?: number },
): Promise<Layout | undefined> {
  const { time_field: timeField, time_format: pattern, longestEnvelope } = options;
  const format = options.file_format ?? (options.delimiter ? 'csv' : undefined);
  if (head.every((line) => line.trim() === '')) throw new InputError('file', 'is empty');
  if (format === 'log') return logLayout(head);
  const json =
    format === 'csv'
      ? undefined
      : await jsonLayout(head, reader, { isKnown: format !== undefined, timeField, longestEnvelope });
  const evident =
    json ??
    declaredLayout(head) ??
    (format ? undefined : (sarLayout(head, options) ?? metricLinesLayout(head))) ??
    acrossLayout(head, options);
  if (evident) return evident;
  const shape = findShape(head, options);
  if (shape && (format === 'csv' || isPlainlyTable(shape))) return csvLayout(head, shape);
  // A pattern for times makes sense only for a table's column.
  const loose = alignedLayout(head) ?? (pattern && !format ? undefined : logLayout(head));
  return loose ?? (shape && (shape.width > 1 || pattern) ? csvLayout(head, shape) : undefined);
}
