import { type ByteReader, type ByteWriter, CheckpointError } from './bytes';

/** A piece of learned state. A record is stored in the order of its keys, so that order is part of the format. */
export type Part = Float32Array | Float64Array | Uint8Array | Record<string, number>;

/** What V8 spends on a typed array and on a field that holds a fraction, with their share of the owning objects. */
const ARRAY_OVERHEAD = 280;
const FIELD_BYTES = 32;

export function writeParts(writer: ByteWriter, parts: readonly Part[]): void {
  for (const part of parts) {
    if (part instanceof Uint8Array) writer.bytes(part);
    else if (part instanceof Float32Array) writer.f32s(part);
    else writer.f64s(Object.values(part));
  }
}

/** Fills `parts` with what `writeParts` wrote from parts of the same shape. */
export function readParts(reader: ByteReader, parts: readonly Part[]): void {
  for (const part of parts) {
    const values =
      part instanceof Uint8Array
        ? reader.bytes()
        : part instanceof Float32Array
          ? reader.f32s()
          : reader.f64s();
    const length = ArrayBuffer.isView(part) ? part.length : Object.keys(part).length;
    if (values.length !== length) throw new CheckpointError('it was written for other settings');
    if (ArrayBuffer.isView(part)) part.set(values);
    else Object.keys(part).forEach((key, i) => (part[key] = values[i]));
  }
}

export function sizeOfParts(parts: readonly Part[]): number {
  const size = (part: Part): number =>
    ArrayBuffer.isView(part) ? part.byteLength + ARRAY_OVERHEAD : Object.keys(part).length * FIELD_BYTES;
  return parts.reduce((sum, part) => sum + size(part), 0);
}
