import type { Row } from '../../../../common/row';
import {
  anomaliesOf,
  configOf,
  detect,
  letters,
  logNormal,
  poisson,
  range,
  rowAt,
  zipf,
} from '../../../../test/support/engine';
import { Random } from '../../random';

const SEEDS = [1, 2, 3];

/** One row for each member and interval. */
function population(intervals: number, members: number, value: (member: number, t: number) => number): Row[] {
  return range(intervals).flatMap((t) =>
    range(members).map((m) => rowAt(t, { user: `u${m}`, x: value(m, t) })),
  );
}

const MEAN = configOf({ function: 'mean', field: 'x', over: 'user' }, { influencers: ['user'] });

test.each(SEEDS)('a port scanner among 2,000 sources comes out on top (seed %i)', async (seed) => {
  const random = new Random(seed);
  const habits = range(2000).map(() => logNormal(random, 1.5, 0.6));
  const rows = range(40).flatMap((t) =>
    habits.flatMap((habit, source) =>
      range(random.below(3) ? 0 : Math.ceil(logNormal(random, habit, 0.5))).map(() =>
        rowAt(t, { source: `10.0.${source}`, port: zipf(random, 300) }),
      ),
    ),
  );
  rows.push(...range(1000).map((port) => rowAt(35, { source: 'scanner', port })));
  const analysis = { function: 'distinct_count', field: 'port', direction: 'up', over: 'source' };
  const results = await detect(configOf(analysis, { influencers: ['source'] }), rows);

  const [top, ...others] = anomaliesOf(results);
  expect(top).toMatchObject({ label: 'scanner', interval: 35, record: { actual: [1000], typical: [2] } });
  expect(top.record.sentence).toBe(
    'distinct_count port for source “scanner” was 1,000, usually 2 in the population',
  );
  expect(top.record.score).toBeGreaterThanOrEqual(75);
  expect(others).toEqual([]);
  expect(results[35].bucket.score).toBeGreaterThanOrEqual(75);
  expect(results[35].influencers).toMatchObject([
    { field: 'source', value: 'scanner', score: top.record.score },
  ]);
});

test.each(SEEDS)('DNS tunnelling is found, and is gone once its domain is safe (seed %i)', async (seed) => {
  const random = new Random(seed);
  const names = range(40).map(() => letters(random, 3 + random.below(8)));
  const rows = range(60).flatMap((t) =>
    range(400).map(() => rowAt(t, { domain: `site${zipf(random, 300)}.com`, sub: names[zipf(random, 40)] })),
  );
  rows.push(...range(300).map(() => rowAt(50, { domain: 'tunnel.example', sub: letters(random, 40) })));
  const rules = [{ scope: [{ field: 'domain', filter_id: 'safe' }] }];
  const config = configOf({ function: 'info_content', field: 'sub', direction: 'up', over: 'domain', rules });

  const [top, ...others] = anomaliesOf(await detect(config, rows));
  expect(top.label).toBe('tunnel.example');
  expect(top.record.score).toBeGreaterThanOrEqual(75);
  expect(others).toEqual([]);
  const context = { filters: [{ id: 'safe', items: ['*.example'] }], events: [] };
  expect(anomaliesOf(await detect(config, rows, { context }))).toEqual([]);
});

test.each<[string, (random: Random, member: number, t: number) => number]>([
  ['normal', (random) => 1000 + random.normal()],
  ['log-normal', (random) => logNormal(random, 100, 1.5)],
  ['Pareto', (random) => random.next() ** -0.8],
  ['unequal members', (random, member) => logNormal(random, 1e6 / (member + 1), 0.2)],
  ['mostly zero', (random) => (random.below(20) ? 0 : logNormal(random, 5, 1))],
  ['a strong rhythm', (random, _, t) => logNormal(random, t % 100 < 50 ? 10 : 1000, 0.5)],
])('an ordinary population raises no alarm: %s', async (_, value) => {
  const random = new Random(7);
  const rows = population(150, 300, (member, t) => value(random, member, t));
  expect(anomaliesOf(await detect(MEAN, rows))).toEqual([]);
});

test('a lasting outlier is one alarm, fades, and does not hide a lesser one', async () => {
  const random = new Random(1);
  const planted = (member: number, t: number): number | undefined =>
    member === 0 && t >= 30 ? 1e5 : member === 1 && t === 190 ? 5000 : undefined;
  const anomalies = anomaliesOf(
    await detect(
      MEAN,
      population(200, 100, (member, t) => planted(member, t) ?? logNormal(random, 10, 0.4)),
    ),
  );
  const lasting = anomalies.filter(({ label }) => label === 'u0');
  expect(lasting.filter((a) => a.anomaly_grade > 0).map((a) => a.interval)).toEqual([30]);
  expect(new Set(lasting.map(({ record }) => record.incident_start)).size).toBe(1);
  expect(lasting.length).toBeGreaterThan(24);
  expect(lasting.length).toBeLessThan(120);
  expect(anomalies.find(({ label }) => label === 'u1')?.record.score).toBeGreaterThanOrEqual(75);
});

test('thirty members that go wrong together do not hide each other', async () => {
  const random = new Random(1);
  const rows = population(45, 500, (member, t) => logNormal(random, member < 30 && t >= 40 ? 5000 : 10, 0.4));
  expect(anomaliesOf(await detect(MEAN, rows))).toHaveLength(30 * 5);
});

test.each([
  ['both', ['u0', 'u1']],
  ['up', ['u0']],
  ['down', ['u1']],
])('among twelve hosts, the direction %s finds %j', async (direction, expected) => {
  const random = new Random(2);
  const rows = population(80, 12, (member, t) => (t === 70 && [99, 1][member]) || 50 + 2 * random.normal());
  const anomalies = anomaliesOf(
    await detect(configOf({ function: 'mean', field: 'x', direction, over: 'user' }), rows),
  );
  expect(anomalies.map(({ label }) => label).sort()).toEqual(expected);
});

test.each(SEEDS)('a young population of small counts finds 60 events critical (seed %i)', async (seed) => {
  const random = new Random(seed);
  const rows = range(36).flatMap((t) =>
    range(90).map((i) => rowAt(t, { user: i % 30, code: Math.floor(i / 30) }, poisson(random, 1))),
  );
  const config = configOf({ function: 'count', direction: 'up', by: 'code', over: 'user' });
  const anomalies = anomaliesOf(await detect(config, [...rows, rowAt(35, { user: 7, code: 1 }, 60)]));
  expect(anomalies.map(({ label }) => label)).toEqual(['7']);
  expect(anomalies[0].record.score).toBeGreaterThanOrEqual(75);
});

test('a member has one record, with its ten most unusual by values as causes', async () => {
  const random = new Random(1);
  const rows = range(30).flatMap((t) =>
    range(12).flatMap((code) =>
      range(20).map((u) => rowAt(t, { zone: 'a', user: u, code }, 1 + random.below(3))),
    ),
  );
  rows.push(...range(12).map((code) => rowAt(29, { zone: 'a', user: 'eve', code }, 100 * 2 ** code)));
  const config = configOf(
    { function: 'count', partition: ['zone'], by: 'code', over: 'user' },
    { influencers: ['code'] },
  );
  const anomalies = anomaliesOf(await detect(config, rows));
  expect(anomalies.map(({ label }) => label)).toEqual(['a,eve']);
  const { causes = [], influencers } = anomalies[0].record;
  const codes = range(10).map((i) => String(11 - i));
  expect(causes.map(({ entity }) => entity.map(({ value }) => value))).toEqual(
    codes.map((c) => ['a', c, 'eve']),
  );
  expect(causes[0]).toMatchObject({ actual: [204_800], typical: [2] });
  expect(influencers).toEqual([{ field: 'code', values: codes }]);
});

test('exclude_frequent leaves out members that are always there', async () => {
  const random = new Random(1);
  const rows = range(60).flatMap((t) => [
    rowAt(t, { user: 'proxy' }, t === 55 ? 5000 : 2),
    ...range(50).map(() => rowAt(t, { user: `u${random.below(5000)}` }, 1 + random.below(3))),
  ]);
  rows.push(rowAt(55, { user: 'stranger' }, 5000));
  const found = async (exclude: string): Promise<string[]> => {
    const config = configOf({ function: 'count', over: 'user', exclude_frequent: exclude });
    return anomaliesOf(await detect(config, rows)).map(({ label }) => label);
  };
  expect((await found('none')).sort()).toEqual(['proxy', 'stranger']);
  expect(await found('over')).toEqual(['stranger']);
});
