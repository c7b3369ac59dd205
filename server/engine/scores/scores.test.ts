import fc from 'fast-check';
import type { Row } from '../../../common/row';
import { normalizedScore, rescale } from '../../../common/score';
import {
  anomaliesOf,
  configOf,
  detect,
  drain,
  engineOf,
  logNormal,
  poisson,
  range,
  rowAt,
  START,
  STEP,
  zipf,
} from '../../../test/support/engine';
import { Random } from '../random';
import { combinedProbability } from './multiplicity';

describe('influencers', () => {
  /** About 100 events an interval from 50 users, of whom u0 has a sixth. */
  function requests(random: Random, intervals = 200): Row[] {
    return range(intervals).flatMap((t) =>
      range(poisson(random, 100)).map(() =>
        rowAt(t, {
          user: `u${zipf(random, 50)}`,
          host: `h${random.below(4)}`,
          ms: logNormal(random, 20, 0.3),
        }),
      ),
    );
  }

  const extra = (user: string, count: number, ms = 20): Row[] =>
    range(count).map((i) => rowAt(190, { user, host: `h${i % 4}`, ms }));

  async function blamed(analysis: object, rows: Row[]) {
    const results = await detect(configOf(analysis, { influencers: ['user', 'host'] }), rows);
    const anomaly = anomaliesOf(results).find(({ interval }) => interval === 190);
    expect(anomaly).toBeDefined();
    return anomaly?.record.influencers;
  }

  test.each([1, 2, 3])('the one user behind a surge is named, and no bystander (seed %i)', async (seed) => {
    const config = configOf({ function: 'count', direction: 'up' }, { influencers: ['user', 'host'] });
    const results = await detect(config, [...requests(new Random(seed)), ...extra('mallory', 400)]);
    const [top] = anomaliesOf(results);
    expect(top).toMatchObject({
      interval: 190,
      record: { influencers: [{ field: 'user', values: ['mallory'] }] },
    });
    expect(top.record.score).toBeGreaterThanOrEqual(75);
    expect(results[190].influencers).toMatchObject([{ value: 'mallory', score: top.record.score }]);
    expect(results[190].bucket.bucket_influencers.map(({ field }) => field)).toEqual(['bucket_time', 'user']);
  });

  test('three users who share a surge are all named', async () => {
    const rows = [...requests(new Random(1)), ...extra('a', 160), ...extra('b', 150), ...extra('c', 140)];
    expect(await blamed({ function: 'count' }, rows)).toEqual([{ field: 'user', values: ['a', 'b', 'c'] }]);
  });

  test('nobody is named when everybody does more', async () => {
    const rows = requests(new Random(1)).map((row) => ({
      ...row,
      count: row.time === START + 190 * STEP ? 5 : 1,
    }));
    expect(await blamed({ function: 'count' }, rows)).toBeUndefined();
  });

  test('a value that went missing explains a drop', async () => {
    const batch = range(200).flatMap((t) =>
      t === 190 ? [] : range(4).map((h) => rowAt(t, { user: 'batch', host: `h${h}` }, 100)),
    );
    const rows = [...requests(new Random(1)), ...batch];
    expect(await blamed({ function: 'count' }, rows)).toEqual([{ field: 'user', values: ['batch'] }]);
  });

  test.each(['mean', 'max', 'varp', 'sum'])(
    'for %s, the few slow requests count and not the many',
    async (name) => {
      const rows = [...requests(new Random(1)), ...extra('a', 4, 5000), ...extra('b', 4, 5000)];
      expect(await blamed({ function: name, field: 'ms' }, rows)).toEqual([
        { field: 'user', values: ['a', 'b'] },
      ]);
    },
  );

  test('for a distinct count, the value that brought the new ones is named', async () => {
    const rows = [
      ...requests(new Random(1)),
      ...range(300).map((i) => rowAt(190, { user: `bot${i}`, host: 'h2' })),
    ];
    expect(await blamed({ function: 'distinct_count', field: 'user' }, rows)).toEqual([
      { field: 'host', values: ['h2'] },
    ]);
  });
});

describe('a bucket', () => {
  test('of 10,000 ordinary series is seldom unusual', () => {
    const random = new Random(1);
    const combined = range(5000).map(() => {
      let smallest = 0;
      const chanceRecords = range(10).map(() => (smallest -= Math.log(random.next()) / 10_000));
      return combinedProbability(
        chanceRecords.filter((p) => p < 2e-4),
        10_000,
      );
    });
    expect(combined.filter((p) => p < 0.01).length / 5000).toBeLessThan(0.02);
    expect(combined.filter((p) => normalizedScore(p, { worst: 0 }) >= 25).length).toBeLessThanOrEqual(3);
  });

  test('keeps one extreme series among them, and adds up several', () => {
    expect(normalizedScore(combinedProbability([1e-12, 1e-4], 10_000), { worst: 12 })).toBeGreaterThanOrEqual(
      75,
    );
    expect(combinedProbability([1e-6, 1e-6, 1e-6], 100)).toBeLessThan(combinedProbability([1e-6], 100) / 100);
  });
});

describe('scores', () => {
  test('run from 0 to 100, rise with surprise, and fall as the worst gets worse', () => {
    const surprise = fc.double({ min: 0, max: 330, noNaN: true });
    const property = fc.property(surprise, surprise, surprise, (a, b, worst) => {
      const [less, more] = [Math.min(a, b), Math.max(a, b)];
      const score = (of: number, against: number): number => normalizedScore(10 ** -of, { worst: against });
      expect(score(less, worst)).toBeGreaterThanOrEqual(0);
      expect(score(less, worst)).toBeLessThanOrEqual(score(more, worst));
      expect(score(more, worst)).toBeLessThanOrEqual(100);
      expect(score(worst, more)).toBeLessThanOrEqual(score(worst, less));
    });
    fc.assert(property, { numRuns: 500, seed: 1 });
  });

  test.each([
    [undefined, true],
    [0, false],
  ])('with renormalization_days %s, a worse anomaly lowers earlier ones: %s', async (days, lowered) => {
    const random = new Random(1);
    const spikes: Record<number, number> = { 200: 112, 280: 1000 };
    const engine = engineOf(
      configOf({ function: 'mean', field: 'x' }, { results: { renormalization_days: days } }),
    );
    engine.add(range(300).map((t) => rowAt(t, { x: spikes[t] ?? 100 + random.normal() })));
    const results = await drain(engine);
    const { initial_score: initial } = results[200].bucket;
    rescale(results, engine.takeRescales());
    for (const scored of [results[200].bucket, results[200].series[0].record]) {
      expect(scored?.initial_score).toBe(initial);
      expect(Number(scored?.score) < initial).toBe(lowered);
    }
    expect(results[280].bucket.score).toBeGreaterThan(results[200].bucket.score);
    expect(results[100].bucket).toMatchObject({ score: 0, probability: 1, bucket_influencers: [] });
    expect(engine.takeRescales()).toEqual([]);
  });
});
