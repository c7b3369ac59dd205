import fc from 'fast-check';
import { ByteReader, ByteWriter, CheckpointError } from './bytes';

const items = fc.array(
  fc.oneof(
    fc.tuple(fc.constant('bool'), fc.boolean()),
    fc.tuple(fc.constant('uint'), fc.maxSafeNat()),
    fc.tuple(fc.constant('f32'), fc.float()),
    fc.tuple(fc.constant('f64'), fc.double()),
    fc.tuple(fc.constant('f32s'), fc.float32Array()),
    fc.tuple(fc.constant('f64s'), fc.float64Array({ maxLength: 100, size: 'max' })),
    fc.tuple(fc.constant('bytes'), fc.uint8Array({ maxLength: 1000, size: 'max' })),
    fc.tuple(fc.constant('string'), fc.oneof(fc.string({ unit: 'binary' }), fc.constant('\ud800'))),
  ),
);

function write(list: [string, unknown][]): Uint8Array {
  return list.reduce((writer: any, [kind, value]) => writer[kind](value), new ByteWriter()).finish();
}

test('values come back as written, also from the middle of a larger buffer', () => {
  const property = fc.property(items, (list) => {
    const reader: any = new ByteReader(Uint8Array.of(7, ...write(list)).subarray(1));
    expect(list.map(([kind]) => [kind, reader[kind]()])).toEqual(list);
    expect(() => reader.uint()).toThrow('ends too early');
  });
  fc.assert(property, { seed: 1 });
});

test('a checkpoint cut short or changed in any byte is refused', () => {
  const property = fc.property(items, fc.nat(), fc.integer({ min: 1, max: 255 }), (list, place, change) => {
    const bytes = write(list);
    const at = place % bytes.length;
    expect(() => new ByteReader(bytes.subarray(0, at))).toThrow(CheckpointError);
    bytes[at] ^= change;
    expect(() => new ByteReader(bytes)).toThrow('cut short or damaged');
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('a later format is refused by name', () => {
  const bytes = new ByteWriter().version(3).finish();
  expect(new ByteReader(bytes).version('forest', 4)).toBe(3);
  expect(() => new ByteReader(bytes).version('forest', 2)).toThrow(
    'its forest has format 3, and this release reads up to 2',
  );
});

test('a huge length allocates nothing', () => {
  expect(() => new ByteReader(new ByteWriter().uint(2 ** 40).finish()).f64s()).toThrow(CheckpointError);
});

test.each([-1, 0.5, NaN, 2 ** 53])('%d is no uint', (value) => {
  expect(() => new ByteWriter().uint(value)).toThrow(RangeError);
});

test('writers share no bytes, however their writing and finishing are mixed', () => {
  const singles = Float32Array.from({ length: 100 }, (_, i) => i / 3).subarray(7);
  const first = new ByteWriter().f32s(singles);
  const early = first.finish();
  const second = new ByteWriter().string('second');
  const [late, again] = [first.uint(300).finish(), first.finish()];
  const third = new ByteWriter().f64s(Float64Array.from(singles));
  expect(early).toEqual(new ByteWriter().f32s([...singles]).finish());
  expect(late).toEqual(
    new ByteWriter()
      .f32s([...singles])
      .uint(300)
      .finish(),
  );
  expect(again).toEqual(late);
  expect(new ByteReader(second.finish()).string()).toBe('second');
  expect([...new ByteReader(third.finish()).f64s()]).toEqual([...singles]);
});
