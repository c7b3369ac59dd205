import { isObject, type JsonObject } from '../../../../common/json';
import { valuesAt } from '../../read/documents';
import { MAX_LINE_LENGTH } from '../decode';
import { mostly, type Entry, type Layout, type TextReader } from '../layout';
import { quote } from '../wording';
import { rowCount, tablesIn } from './envelopes';
import { GLANCE, ownTime, tableOf, type Table } from './table';
import { holdsValue, tooLong, valueOf, valuesByBrackets, valuesByLine, type Value } from './values';
import { unwrapperFor } from '../logs/wrapped_lines';

/** In characters, of a reply that holds the rows. It is parsed whole. */
export const MAX_ENVELOPE_LENGTH = 2 ** 27;
const ROWS_AT_ONCE = 5000;
const SAMPLE = 200;

export interface JsonOptions {
  /** The user says that it is JSON. */
  isKnown: boolean;
  timeField?: string;
  longestEnvelope?: number;
}

type Values = (reader: TextReader) => AsyncIterable<Value[]>;

function valuesOf(
  head: string[],
  { isKnown, longestEnvelope = MAX_ENVELOPE_LENGTH }: JsonOptions,
): Values | undefined {
  const mostlyObjects = mostly(head.filter(holdsValue), (line) => isObject(valueOf(line, 0).value));
  const text = head.join('').trimStart();
  if (/^\[\s*\[\s*(?:"|\d+(?:\.\d+)?\s*,)/.test(text))
    return (reader) => valuesByBrackets(reader, '[]', longestEnvelope);
  const startsSo = /^(?:\[\s*)?\{\s*"/.test(text);
  if (!isKnown && !mostlyObjects && !startsSo) return undefined;
  const isSpread = startsSo && (text.startsWith('[') || !mostlyObjects);
  return isSpread ? (reader) => valuesByBrackets(reader, '{}', longestEnvelope) : valuesByLine;
}

function asRow({ line, length = 0, value, problem }: Value): Entry {
  if (length >= MAX_LINE_LENGTH) return tooLong(line, MAX_LINE_LENGTH);
  if (isObject(value)) return { line, document: value };
  return { line, problem: problem ?? `is not a valid JSON object: ${quote(value)}` };
}

function tablesOf(value: unknown): Table[] {
  const tables = tablesIn(value);
  return tables.length === 0 && isObject(value) && ownTime(value) === 2 ? [tableOf([value])] : tables;
}

function* rowsInside(values: Value[]): Generator<Entry[]> {
  let batch: Entry[] = [];
  for (const { line, value, problem } of values) {
    if (problem) batch.push({ line, problem });
    for (const { labels, length, row } of tablesOf(value)) {
      for (let index = 0; index < length; index++) {
        const found = row(index);
        batch.push(
          isObject(found)
            ? { line, document: { ...labels, ...found } }
            : { line, problem: `has ${quote(found ?? null)} among its rows` },
        );
        if (batch.length < ROWS_AT_ONCE) continue;
        yield batch;
        batch = [];
      }
    }
  }
  yield batch;
}

/** An event may have a list of timed things in it too, but then there are many, each with a time of its own. */
function areEnvelopes(first: Value[], timeField: string | undefined): boolean {
  const values = first.flatMap(({ value }) => (value ? [value] : []));
  const isRow = (value: unknown): boolean =>
    isObject(value) &&
    (timeField === undefined ? ownTime(value) === 2 : valuesAt(value, timeField).length === 1);
  if (values.length >= GLANCE && mostly(values, isRow)) return false;
  const rows = rowCount(values.flatMap((value) => tablesIn(value)));
  return rows > (mostly(values, (value) => isObject(value) && ownTime(value) > 0) ? values.length : 0);
}

/** Undefined if the lines are not JSON, and the user does not say that they are. `reader` is read only for its start. */
export async function jsonLayout(
  head: string[],
  start: TextReader,
  options: JsonOptions,
): Promise<Layout | undefined> {
  const values = valuesOf(head, options);
  if (!values) return undefined;
  const first: Value[] = [];
  let length = 0;
  for await (const batch of values(start)) {
    for (const value of batch.slice(0, SAMPLE)) [length] = [length + (value.length ?? 0), first.push(value)];
    if (first.length >= SAMPLE || length > MAX_LINE_LENGTH) break;
  }
  const enveloped = areEnvelopes(first, options.timeField);
  const rowsOf = (batch: Value[]): Iterable<Entry[]> => (enveloped ? rowsInside(batch) : [batch.map(asRow)]);
  const [sample] = rowsOf(first);
  const unwrap = unwrapperFor(
    sample.slice(0, SAMPLE).flatMap(({ document }): JsonObject[] => (document ? [document] : [])),
  );
  async function* rows(reader: TextReader): AsyncGenerator<Entry[]> {
    for await (const batch of (values as Values)(reader)) yield* rowsOf(batch);
  }
  return {
    format: 'ndjson',
    kind: enveloped ? 'nested JSON' : undefined,
    names: [],
    notes: [],
    entries: (reader) => unwrap(rows(reader)),
  };
}
