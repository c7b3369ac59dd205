import { MINUTE } from '../../../../common/duration';
import type { Row } from '../../../../common/row';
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
} from '../../../../test/support/engine';
import { Random } from '../../random';

const SEEDS = [1, 2, 3];

test.each(SEEDS)('a status code that stops comes out on top (seed %i)', async (seed) => {
  const random = new Random(seed);
  const rates = { 200: 2000, 302: 150, 404: 40, 500: 2 };
  const rows = range(400).flatMap((t) =>
    Object.entries(rates).flatMap(([status, rate]) =>
      status === '302' && t >= 380 ? [] : rowAt(t, { status }, poisson(random, logNormal(random, rate, 0.1))),
    ),
  );
  const [top] = anomaliesOf(
    await detect(configOf({ function: 'count', direction: 'down', by: 'status' }), rows),
  );
  expect(top).toMatchObject({ label: '302', record: { actual: [0], incident_start: START + 380 * STEP } });
  expect(top.record.score).toBeGreaterThanOrEqual(75);
});

test.each(SEEDS)('one host of 20 that falls silent is flagged at once, and once (seed %i)', async (seed) => {
  const random = new Random(seed);
  const rows = range(330).flatMap((t) =>
    range(20).flatMap((host) =>
      host === 7 && t >= 300 && t < 306 ? [] : rowAt(t, { host }, poisson(random, 200)),
    ),
  );
  const anomalies = anomaliesOf(await detect(configOf({ function: 'count', partition: ['host'] }), rows));
  const alarms = anomalies.filter((a) => a.anomaly_grade > 0 && a.label === '7' && a.interval >= 300);
  expect(alarms).toMatchObject([{ interval: 300, feature_data: [{ data: 0 }] }]);
  expect(anomalies[0].label).toBe('7');
});

test('900 sparse hosts all score after the warm-up, and a burst of 50 is flagged', async () => {
  const [random, step] = [new Random(1), 2 * MINUTE];
  const rows = range(138).flatMap((t) =>
    range(900).flatMap((host) => range(poisson(random, 0.1)).map(() => rowAt(t, { host }, 1, step))),
  );
  rows.push(rowAt(137, { host: 7 }, 50, step), rowAt(137, { host: 'unseen' }, 50, step));
  const engine = engineOf(configOf({ function: 'count', partition: ['host'] }, { interval_ms: step }));
  engine.add(rows);
  const results = await drain(engine);
  expect(engine.profiles({ size: 1000 }).series.filter((series) => series.needed_updates > 0)).toEqual([]);
  const [first, second, ...others] = anomaliesOf(results);
  expect([first.label, second.label].sort()).toEqual(['7', 'unseen']);
  expect(Math.min(first.anomaly_grade, second.anomaly_grade)).toBeGreaterThan(0);
  expect(others.length).toBeLessThan(10);
  expect(
    results.filter(({ bucket }) => bucket.score >= 25).map(({ bucket }) => bucket.data_start_time),
  ).toEqual([START + 137 * step]);
});

test('a busy newcomer warms up as a partition, and is a surge as a by value', async () => {
  const random = new Random(1);
  const rows = range(200).flatMap((t) =>
    range(t < 190 ? 2 : 3).map((host) => rowAt(t, { host }, poisson(random, 200))),
  );
  const found = async (split: object) =>
    anomaliesOf(await detect(configOf({ function: 'count', ...split }), rows)).filter(
      ({ label }) => label === '2',
    );
  expect(await found({ partition: ['host'] })).toEqual([]);
  expect((await found({ by: 'host' })).filter((a) => a.anomaly_grade > 0)).toMatchObject([{ interval: 190 }]);
});

test('metric says which statistic was unusual', async () => {
  const random = new Random(1);
  const rows = range(300).flatMap((t) => range(50).map(() => rowAt(t, { load: 50 + 10 * random.next() })));
  const [top] = anomaliesOf(
    await detect(configOf({ function: 'metric', field: 'load' }), [...rows, rowAt(290, { load: 1 })]),
  );
  expect(top).toMatchObject({ interval: 290, record: { statistic: 'min', actual: [1] } });
  expect(top.feature_data).toHaveLength(1);
  expect(top.record.sentence).toMatch(/^min of load was 1, /);
});

describe('an empty interval', () => {
  const rows: Row[] = [rowAt(0, { x: 4, host: 'a' }), rowAt(2, { x: 6, host: 'a' })];
  const gap = async (analysis: object, imputation?: 'zero' | 'previous' | 'fixed') =>
    (await detect(configOf(analysis, { model: { imputation } }), rows))[1].series;

  test.each([
    ['count', undefined],
    ['value_count', 'x'],
    ['distinct_count', 'x'],
    ['info_content', 'x'],
    ['sum', 'x'],
  ])('is 0 for %s', async (name, field) => {
    expect(await gap({ function: name, field, by: 'host' })).toMatchObject([{ feature_data: [{ data: 0 }] }]);
  });

  test.each(['non_zero_count', 'non_null_sum', 'min', 'max', 'mean', 'median', 'varp', 'metric'])(
    'is skipped by %s',
    async (name) => {
      const field = name === 'non_zero_count' ? undefined : 'x';
      expect(await gap({ function: name, field, by: 'host' })).toEqual([]);
      expect(await gap({ function: name, field })).toMatchObject([
        { feature_data: [], error: 'No data in this interval.' },
      ]);
    },
  );

  test('leaves out the features that have no value', async () => {
    const [result] = await gap({ features: [{ function: 'mean', field: 'x' }, { function: 'count' }] });
    expect(result.feature_data).toEqual([{ feature_id: 'f0.1', feature_name: 'count', data: 0 }]);
  });

  test.each([
    ['zero', 0],
    ['previous', 4],
    ['fixed', 9],
  ] as const)('is imputed by the method %s', async (method, data) => {
    expect(
      await gap({ features: [{ function: 'mean', field: 'x', fill: 9 }], by: 'host' }, method),
    ).toMatchObject([{ feature_data: [{ data }], feature_imputed: [{ feature_id: 'f0.0', imputed: true }] }]);
  });
});

test('rows without a split field form a series only under use_null', async () => {
  const entities = async (useNull: boolean) => {
    const config = configOf({ function: 'count', by: 'host', use_null: useNull });
    const [{ series, bucket }] = await detect(config, [rowAt(0, { host: 'a' }, 3), rowAt(0)]);
    expect(bucket.event_count).toBe(4);
    return series.map(({ entity }) => entity?.[0].value);
  };
  expect(await entities(false)).toEqual(['a']);
  expect(await entities(true)).toEqual(['a', '']);
});
