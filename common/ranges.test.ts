import fc from 'fast-check';
import { evenBounds, mayOverlap, ownerIn, stemsOf, type Ordering, type Ranges } from './ranges';

const rangesOf = (ordering: Ordering, values: string[], count: number): Ranges => ({
  field: 'host',
  searched: 'host',
  ordering,
  bounds: evenBounds(ordering, values, count),
});

function sizesOf(ordering: Ordering, values: string[], count: number): number[] {
  const owners = values.map(ownerIn(rangesOf(ordering, values, count)));
  return [...new Set(owners)].sort().map((owner) => owners.filter((each) => each === owner).length);
}

const numbers = Array.from({ length: 1000 }, (_, n) => n);

test.each<[Ordering, string[]]>([
  ['text', numbers.map((n) => `web-${n}`)],
  ['text', numbers.map((n) => `GET /orders/${n}`)],
  ['number', numbers.map((n) => String(n * n - 500))],
  ['ip', numbers.map((n) => `10.0.${n >> 7}.${n & 127}`)],
])('cuts values in %s order into equal parts', (ordering, values) => {
  expect(sizesOf(ordering, values, 4)).toEqual([250, 250, 250, 250]);
});

test('keeps equal values together, and gives fewer parts where there are few', () => {
  expect(
    sizesOf(
      'text',
      numbers.map((n) => (n < 700 ? 'a' : 'b')),
      8,
    ),
  ).toEqual([700, 300]);
  expect(evenBounds('text', ['a', 'a', 'a'], 2)).toEqual([]);
});

test('numbers and addresses go by value, and what has none to the first partition', () => {
  const byNumber = ownerIn({ ...rangesOf('number', [], 1), bounds: ['9', '100'] });
  expect(['', '-3', '9', '20,500', '100', '9007199254740993'].map(byNumber)).toEqual([0, 0, 1, 1, 2, 2]);
  const byAddress = ownerIn({ ...rangesOf('ip', [], 1), bounds: ['9.0.0.0', '100.0.0.0'] });
  expect(['', '::1', '2001:db8::1', '10.0.0.1', '10.0.0.1,::1', '200.1.1.1'].map(byAddress)).toEqual([
    0, 0, 0, 1, 1, 2,
  ]);
});

test('an index that orders text by its bytes gives each document to its owner, and no stray to another', () => {
  const text = fc.string({
    unit: fc.constantFrom('a', 'b', ' ', ',', '!', '-', '\uffee', '😀'),
    maxLength: 4,
  });
  const documents = fc.array(fc.uniqueArray(text, { minLength: 1, maxLength: 3 }), {
    minLength: 2,
    maxLength: 40,
  });
  const isBelow = (a: string, b: string): boolean => Buffer.compare(Buffer.from(a), Buffer.from(b)) < 0;
  fc.assert(
    fc.property(documents, fc.integer({ min: 2, max: 8 }), (all, count) => {
      const names = all.map((values) => [...values].sort().join());
      const ranges = rangesOf('text', names, count);
      const { bounds } = ranges;
      for (const [d, values] of all.entries()) {
        for (let p = 0; p <= bounds.length; p++) {
          const stems = stemsOf(ranges, p);
          const isWithin = (value: string): boolean =>
            (p === 0 || !isBelow(value, bounds[p - 1])) && (p === bounds.length || isBelow(value, bounds[p]));
          const matches = values.some((value) => isWithin(value) || stems.includes(value));
          if (ownerIn(ranges)(names[d]) === p) expect(matches).toBe(true);
          else if (matches) expect(mayOverlap(names[d], stems)).toBe(true);
        }
      }
    }),
    { seed: 17, numRuns: 300 },
  );
});
