import { ByteReader, ByteWriter } from './bytes';
import { readFields, writeFields } from './fields';

function readerOf(state: object): ByteReader {
  const writer = new ByteWriter();
  writeFields(writer, state);
  return new ByteReader(writer.finish());
}

const SAVED = { level: NaN, inner: { a: -Infinity, b: 2 }, list: [{ at: 1 }], means: Float32Array.of(0.5) };

test('fields are found by name in any order, and records are filled in place', () => {
  const inner = { b: 0, a: 0 };
  const target = { means: new Float32Array(0), list: [], inner, level: 0 };
  readFields(readerOf(SAVED), target);
  expect(target).toEqual(SAVED);
  expect(target.inner).toBe(inner);
});

test('a field that is missing or of another type is named', () => {
  expect(() => readFields(readerOf(SAVED), { inner: { c: 0 } })).toThrow('it has no state.inner.c');
  expect(() => readFields(readerOf(SAVED), { means: new Float64Array(1) })).toThrow('it has no state.means');
});
