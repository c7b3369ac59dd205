import fc from 'fast-check';
import { logNormal, range } from '../../../../test/support/engine';
import { Random } from '../../random';
import { Digest } from './digest';

test('a rank is off by at most a fifth of its distance from the end, in a few hundred centroids', () => {
  const property = fc.property(fc.nat(), fc.integer({ min: 1, max: 300 }), (seed, batch) => {
    const random = new Random(seed);
    const batches = range(100).map(() =>
      Float64Array.from(range(batch), () => logNormal(random, 1, 2)).sort(),
    );
    const digest = batches.reduce((soFar, values) => soFar.with(values, 1), new Digest());
    const all = Float64Array.from(batches.flatMap((values) => [...values])).sort();
    expect(digest.total).toBe(all.length);
    expect(digest.save()[0].length).toBeLessThan(400);
    for (const rank of [1, 16, all.length / 10, all.length / 2]) {
      for (const side of [1, -1]) {
        const value = digest.beyond(rank, side);
        const beyond = all.filter((other) => side * other >= side * value).length;
        expect(Math.abs(beyond - rank)).toBeLessThanOrEqual(1 + rank / 5);
      }
    }
  });
  fc.assert(property, { numRuns: 10, seed: 1 });
});
