import type { Row } from '../../../common/row';
import {
  anomaliesOf,
  configOf,
  detect,
  drain,
  engineOf,
  range,
  rowAt,
  START,
  STEP,
} from '../../../test/support/engine';
import { Random } from '../random';
import { matcherOf } from './filter_list';

const MEAN = { function: 'mean', field: 'x' };
const when = (applies_to: string, operator: string, value: number, more = {}) => ({
  applies_to,
  operator,
  value,
  ...more,
});

/** Noise around 100, but for the planted values. */
function sensor(intervals: number, planted: (t: number) => number | undefined, fields = {}): Row[] {
  const random = new Random(1);
  return range(intervals).map((t) =>
    rowAt(t, { ...fields, x: planted(t) ?? 100 + random.normal(), y: random.normal() }),
  );
}

const SPIKES: Record<number, number> = { 200: 150, 260: 20 };
const spiky = (fields = {}): Row[] => sensor(270, (t) => SPIKES[t], fields);

async function spikesFound(analysis: object): Promise<number[]> {
  const anomalies = anomaliesOf(await detect(configOf(analysis), spiky()));
  return anomalies.flatMap(({ interval }) => (interval in SPIKES ? interval : [])).sort();
}

test.each([
  [[when('actual', 'gte', 150)], [260]],
  [[when('actual', 'gt', 150)], [200, 260]],
  [[when('actual', 'gt', 10), when('actual', 'lte', 20)], [200]],
  [[when('typical', 'lt', 110)], []],
  [[when('diff_from_typical', 'lt', 60)], [260]],
  [[when('time', 'gte', (START + 260 * STEP) / 1000)], [200]],
  [[when('excess', 'lte', 1000)], [260]],
  [[when('shortfall', 'lte', 1000)], [200]],
  [[when('excess_ratio', 'lte', 0.4)], [260]],
  [[when('shortfall_ratio', 'lte', 3)], [200, 260]],
])('the conditions %j leave %j', async (conditions, expected) => {
  expect(await spikesFound({ ...MEAN, rules: [{ conditions }] })).toEqual(expected);
});

test('a condition on a feature holds only where that feature stands out', async () => {
  const features = [{ function: 'mean', field: 'y' }, MEAN];
  const rulesOn = (id: string) => [{ conditions: [when('actual', 'lt', 1000, { feature_id: id })] }];
  expect(await spikesFound({ features, rules: rulesOn('f0.0') })).toEqual([200, 260]);
  expect(await spikesFound({ features, rules: rulesOn('f0.1') })).toEqual([]);
});

test.each([
  ['include', 'db-1'],
  ['exclude', 'web-1'],
])('a scope of type %s leaves %s', async (type, left) => {
  const rules = [{ scope: [{ field: 'host', filter_id: 'web', filter_type: type }] }];
  const rows = [...spiky({ host: 'web-1' }), ...spiky({ host: 'db-1' })];
  const context = { filters: [{ id: 'web', items: ['web-*'] }], events: [] };
  const anomalies = anomaliesOf(await detect(configOf({ ...MEAN, by: 'host', rules }), rows, { context }));
  expect([...new Set(anomalies.map(({ label }) => label))]).toEqual([left]);
});

test('filter items take a wildcard at either end, and nowhere else', () => {
  const matches = matcherOf(['exact', 'start*', '*end', '*mid*', 'a*b', '.+']);
  expect(['exact', 'start', 'starts', 'the end', 'amidst', 'a*b', '.+'].filter((v) => !matches(v))).toEqual(
    [],
  );
  expect(['exactly', 'restart', 'ends', 'nd', 'axb', ''].filter(matches)).toEqual([]);
  expect([matcherOf(['*'])(''), matcherOf([])('')]).toEqual([true, false]);
});

test('a sensor stuck high stays anomalous under skip_model_update, and else becomes normal', async () => {
  const rows = sensor(900, (t) => (t >= 300 ? 500 : undefined));
  const rules = [{ actions: ['skip_model_update'], conditions: [when('actual', 'gt', 400)] }];
  const stuck = anomaliesOf(await detect(configOf({ ...MEAN, rules }), rows)).filter(
    (a) => a.interval >= 300,
  );
  expect(stuck).toHaveLength(600);
  expect(stuck.at(-1)?.record.score).toBeGreaterThanOrEqual(75);
  expect(stuck.filter((a) => a.anomaly_grade > 0)).toMatchObject([{ interval: 300 }]);
  expect(anomaliesOf(await detect(configOf(MEAN), rows)).filter((a) => a.interval >= 800)).toEqual([]);
});

test('a new rule applies from the next interval, with the model kept', async () => {
  const engine = engineOf(configOf(MEAN));
  engine.add(spiky());
  expect((await drain(engine, START + 230 * STEP))[200].series[0].record).toBeDefined();
  engine.configure(configOf({ ...MEAN, rules: [{ conditions: [when('actual', 'gt', 0)] }] }));
  const later = await drain(engine);
  expect(anomaliesOf(later)).toEqual([]);
  expect(later[30].series[0]).toMatchObject({
    anomaly_grade: 0,
    feature_data: [{ data: 20, expected: expect.closeTo(100, -1) }],
  });
  expect(() => engine.configure(configOf({ function: 'max', field: 'x' }))).toThrow('need a new model');
});

test('a calendar event hides and does not learn the intervals that it touches', async () => {
  const engine = engineOf(configOf(MEAN));
  const [start_time, end_time] = [START + 200.5 * STEP, START + 203 * STEP];
  const event = {
    id: 'e',
    description: 'Upgrade',
    start_time,
    end_time,
    skip_result: true,
    skip_model_update: true,
  };
  engine.setContext({ filters: [], events: [event] });
  engine.add(sensor(204, (t) => (t >= 200 ? 500 : undefined)));
  const results = (await drain(engine)).slice(199);
  expect(results.map(({ bucket }) => bucket.scheduled_events?.[0])).toEqual([
    undefined,
    ...Array(3).fill('Upgrade'),
    undefined,
  ]);
  expect(results.map(({ bucket }) => bucket.score > 0)).toEqual([false, false, false, false, true]);
  expect(results[4].series[0].anomaly_grade).toBeGreaterThan(0);
  expect(engine.stats().updates).toBe(201);
});

test('exclude_frequent hides by values that are always there', async () => {
  const rows = [
    ...spiky({ host: 'always' }),
    rowAt(260, { host: 'seldom', x: 1 }, 500),
    rowAt(260, { host: 'always' }, 500),
  ];
  const config = configOf({ function: 'count', by: 'host', exclude_frequent: 'by' });
  expect([...new Set(anomaliesOf(await detect(config, rows)).map(({ label }) => label))]).toEqual(['seldom']);
});
