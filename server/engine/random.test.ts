import { hashString, Random } from './random';

test('a generator continues from its state', () => {
  const random = new Random(-5);
  random.normal();
  expect(new Random(random.state).next()).toBe(random.next());
});

test('draws have the moments of their distributions', () => {
  const random = new Random(0);
  const mean = (draw: () => number) => Array.from({ length: 50_000 }, draw).reduce((a, b) => a + b) / 50_000;
  expect(mean(() => random.next())).toBeCloseTo(0.5, 2);
  expect(mean(() => random.below(5))).toBeCloseTo(2, 1);
  expect(mean(() => random.normal())).toBeCloseTo(0, 1);
  expect(mean(() => random.normal() ** 2)).toBeCloseTo(1, 1);
});

test('similar names and seeds hash apart', () => {
  const hashes = [0, 1].flatMap((seed) =>
    Array.from({ length: 2000 }, (_, i) => hashString(`host-${i}`, seed)),
  );
  expect(new Set(hashes).size).toBe(4000);
  expect(new Set(hashes.map((hash) => hash % 256)).size).toBe(256);
});

test('hashes and sequences stay the same from release to release', () => {
  expect(hashString('host-1', 2)).toBe(3408276924);
  expect(new Random(1).next()).toBe(0.5883937728358433);
});
