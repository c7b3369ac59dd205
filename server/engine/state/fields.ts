/**
 * Learned state as a tree of named fields. Each value is a tag and its content: a record has its number of fields,
 * then each one's name and value; a list its length and values; the others are as `ByteWriter` writes them.
 */
import { type ByteReader, type ByteWriter, CheckpointError } from './bytes';

const [NUMBER, SINGLES, DOUBLES, LIST, RECORD] = [0, 1, 2, 3, 4];

/** What V8 spends on a typed array, on another object and on a field, with their share of the stage that owns them. */
const BYTES = { array: 200, object: 90, field: 24 };

type Fields = Record<string, unknown>;

const isRecord = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);

export function writeFields(writer: ByteWriter, value: unknown): void {
  if (typeof value === 'number') writer.uint(NUMBER).f64(value);
  else if (value instanceof Float32Array) writer.uint(SINGLES).f32s(value);
  else if (value instanceof Float64Array) writer.uint(DOUBLES).f64s(value);
  else if (Array.isArray(value)) {
    writer.uint(LIST).uint(value.length);
    for (const item of value) writeFields(writer, item);
  } else if (isRecord(value)) {
    const names = Object.keys(value);
    writer.uint(RECORD).uint(names.length);
    for (const name of names) writeFields(writer.string(name), value[name]);
  } else throw new TypeError(`State cannot hold ${String(value)}.`);
}

const NO_SINGLES = new Float32Array(0);
/** An empty array takes as much memory as one of 50 numbers. */
const shared = (singles: Float32Array): Float32Array => (singles.length > 0 ? singles : NO_SINGLES);

function readValue(reader: ByteReader): unknown {
  const tag = reader.uint();
  if (tag === NUMBER) return reader.f64();
  if (tag === SINGLES) return shared(reader.f32s());
  if (tag === DOUBLES) return reader.f64s();
  if (tag > RECORD) throw new CheckpointError('a field in it is of no known type');
  const value: Fields | unknown[] = tag === LIST ? [] : {};
  for (let left = reader.uint(); left > 0; left--) {
    if (Array.isArray(value)) value.push(readValue(reader));
    else value[reader.string()] = readValue(reader);
  }
  return value;
}

function assign(target: Fields, saved: Fields, path: string): void {
  for (const name of Object.keys(target)) {
    const [own, value] = [target[name], saved[name]];
    if (isRecord(own) && isRecord(value)) assign(own, value, `${path}${name}.`);
    else if (own?.constructor === value?.constructor) target[name] = value;
    else throw new CheckpointError(`it has no ${path}${name}`);
  }
}

/** Fills every field of `target` from the saved one of that name. Records are filled in place, lists replaced. */
export function readFields(reader: ByteReader, target: object): void {
  assign({ state: target }, { state: readValue(reader) }, '');
}

export function sizeOfFields(value: unknown): number {
  if (ArrayBuffer.isView(value)) return value.byteLength && value.byteLength + BYTES.array;
  if (typeof value !== 'object' || value === null) return 0;
  return Object.values(value).reduce<number>(
    (sum, item) => sum + BYTES.field + sizeOfFields(item),
    BYTES.object,
  );
}
