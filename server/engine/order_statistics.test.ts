import fc from 'fast-check';
import { medianOf, Ranking } from './order_statistics';

const values = fc.array(fc.oneof(fc.integer({ min: -3, max: 3 }), fc.float({ min: -1e6, max: 1e6 })), {
  maxLength: 700,
  size: 'max',
});

test('every rank and quantile is that of the sorted values, in any order of asking', () => {
  fc.assert(
    fc.property(values, fc.array(fc.nat(100)), (all, percents) => {
      const sorted = all.filter((value) => !Number.isNaN(value)).sort((a, b) => a - b);
      fc.pre(sorted.length > 0);
      const ranking = new Ranking(all);
      for (const percent of percents) {
        const position = (percent / 100) * (sorted.length - 1);
        const [below, above] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
        expect(ranking.at(Math.floor(position)) + 0).toBe(below + 0);
        expect(ranking.quantile(percent / 100)).toBeCloseTo(below + (position % 1) * (above - below), 6);
      }
    }),
    { seed: 1, numRuns: 100 },
  );
});

test('the median leaves out NaN, and is NaN of nothing', () => {
  expect([medianOf([4, NaN, 1, 2, 9]), medianOf([NaN]), medianOf([])]).toEqual([3, NaN, NaN]);
});
