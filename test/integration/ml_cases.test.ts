/** Anomalies planted among ordinary data, found with the default settings. */
import { Random } from '../../server/engine/random';
import { startDriftwood } from '../support/driftwood';
import { at, critical, job, JobsApi, several, times, timeline } from '../support/jobs_api';

let ml: JobsApi;
let random: Random;

beforeAll(async () => {
  ml = new JobsApi(await startDriftwood());
});
beforeEach(() => {
  random = new Random(6);
});
afterAll(() => ml.driftwood.cleanUp());

const about = (mean: number) => mean + Math.sqrt(mean) * random.normal();
function expectOnTop([top]: any[], expected: object) {
  expect(top).toMatchObject(expected);
  expect(top.record_score).toBeGreaterThanOrEqual(75);
}

test('a port scanner among 2,000 ordinary sources', async () => {
  const flows = timeline(0, 30, (minute) => [
    ...times(400, (n) => (minute * 400 + n) % 2000).flatMap((n) =>
      times(1 + random.below(3), () => ({
        source: `10.0.${n >> 8}.${n & 255}`,
        port: 440 + random.below(6),
      })),
    ),
    ...times(minute === 27 ? 150 : 0, (port) => ({ source: '10.9.9.9', port })),
  ]);
  const detector = { function: 'high_distinct_count', field_name: 'port', over_field_name: 'source' };
  const feed = await ml.feedOf('flows', { source: 'ip', port: 'integer' }, flows);
  const records = await ml.lookBack('scan', job(detector, { influencers: ['source'] }, feed), at(30));
  expectOnTop(records, {
    timestamp: at(27),
    over_field_value: '10.9.9.9',
    actual: [150],
    causes: [{ actual: [150] }],
  });
  // The crowd neither drowns the scanner nor adds up to a score of its own.
  const buckets = await ml.results('scan', 'buckets', { anomaly_score: 25 });
  expect(buckets).toMatchObject([{ timestamp: at(27) }]);
  expect(buckets[0].anomaly_score).toBeGreaterThanOrEqual(75);
});

test('DNS tunnelling, gone once its domain is on a safe list', async () => {
  const hosts = ['www', 'api', 'cdn', 'mail', 'img.eu'];
  const questions = timeline(0, 45, (minute) => [
    ...times(40, () => ({ question: `${hosts[random.below(5)]}.site${random.below(25)}.co.uk` })),
    ...times(minute === 30 || minute === 40 ? 30 : 0, () => ({
      question: `${times(4, () => random.below(2 ** 30).toString(36)).join('')}.t.burrow.net`,
    })),
  ]);
  const script_fields = {
    sub: { script: "domainSplit(doc['question'].value).get(0)" },
    domain: { script: "domainSplit(doc['question'].value).get(1)" },
  };
  const detector = {
    function: 'high_info_content',
    field_name: 'sub',
    over_field_name: 'domain',
    custom_rules: [
      { actions: ['skip_result'], scope: { domain: { filter_id: 'safe', filter_type: 'include' } } },
    ],
  };
  await ml.put('/filters/safe', { items: ['example.org'] });
  const feed = await ml.feedOf('dns', { question: 'keyword' }, questions, { script_fields });
  const found = await ml.lookBack('dns', job(detector, {}, feed), at(35));
  expectOnTop(found, { timestamp: at(30), over_field_value: 'burrow.net' });

  await ml.post('/filters/safe/_update', { add_items: ['burrow.*'] });
  const later = await ml.resume('dns', at(45));
  expect(later.filter(({ over_field_value }) => over_field_value === 'burrow.net')).toEqual([found[0]]);
  expect(await ml.results('dns', 'buckets')).toHaveLength(45);
});

test('one user behind an error surge is the influencer', async () => {
  const errors = timeline(0, 160, (minute) => [
    ...times(about(30), () => ({ user: `u${random.below(12)}` })),
    ...several(minute === 150 ? 90 : 0, { user: 'u7' }),
  ]);
  const records = await ml.analyse('errors', job({ function: 'count' }, { influencers: ['user'] }), errors);
  expectOnTop(records, { timestamp: at(150), user: ['u7'] });
  const influencers = await ml.results('errors', 'influencers', { start: at(150), end: at(151) });
  expect(influencers).toMatchObject([{ influencer_field_value: 'u7' }]);
  expect(influencers[0].influencer_score).toBeGreaterThanOrEqual(75);
});

test('a status code that stops', async () => {
  const requests = timeline(0, 160, (minute) => [
    ...several(about(minute === 140 ? 300 : 60), { status: 200 }),
    ...several(minute < 150 ? about(25) : 0, { status: 302 }),
    ...several(about(6), { status: 404 }),
  ]);
  const records = await ml.analyse(
    'status',
    job({ function: 'low_count', by_field_name: 'status' }),
    requests,
  );
  expectOnTop(records, { by_field_value: '302', actual: [0] });
  expect(records.filter(({ timestamp }) => timestamp === at(140))).toEqual([]);
});

test('a login at 3 a.m.', async () => {
  const logins = times(21, (day) => [
    ...(day === 19 ? [{ t: at(day * 1440 + 180), user: 'u1' }] : []),
    ...times(12, (n) => ({ t: at(day * 1440 + 510 + n * 40 + random.below(40)), user: `u${n % 3}` })),
  ]).flat();
  const body = job({ function: 'time_of_day', by_field_name: 'user' }, { bucket_span: '1h' });
  const records = await ml.analyse('logins', body, logins);
  expectOnTop(records, { by_field_value: 'u1', function_description: 'time', actual: [3 * 3600] });
  expect(critical(records)).toHaveLength(1);
});

test('a card used on another continent', async () => {
  const near = (lat: number, lon: number) => `${lat + random.normal() / 20},${lon + random.normal() / 20}`;
  const payments = timeline(0, 60, (minute) => [
    { card: 'porto', place: minute === 55 ? '-33.9,151.2' : near(41.1, -8.6) },
    { card: 'sydney', place: near(-33.9, 151.2) },
  ]);
  const feed = await ml.feedOf('payments', { card: 'keyword', place: 'geo_point' }, payments);
  const detector = { function: 'lat_long', field_name: 'place', by_field_name: 'card' };
  const records = await ml.lookBack('cards', job(detector, {}, feed), at(60));
  expectOnTop(records, {
    by_field_value: 'porto',
    geo_results: {
      actual_point: expect.stringMatching(/^-33\.[89]\d*,151\.[12]/),
      typical_point: expect.stringMatching(/^41\./),
    },
  });
  expect(critical(records)).toHaveLength(1);
});

test('a sensor stuck high stays anomalous under skip_model_update, and becomes normal without it', async () => {
  const readings = timeline(0, 700, (minute) => [{ value: minute < 200 ? 20 + random.normal() : 95 }]);
  const mean = { function: 'mean', field_name: 'value' };
  const rule = {
    actions: ['skip_model_update'],
    conditions: [{ applies_to: 'actual', operator: 'gt', value: 90 }],
  };
  const records = await ml.analyse('sensor', job([{ ...mean, custom_rules: [rule] }, mean]), readings);
  const last = records.filter(({ timestamp }) => timestamp >= at(650));
  expect(critical(last).map(({ detector_index }) => detector_index)).toEqual(times(50, () => 0));
});

test('each function of a number reports its own quantity, on its own side', async () => {
  const values = (minute: number) =>
    minute === 150 ? [300, 400, 1100] : times(3, () => 10 + random.normal());
  const readings = timeline(0, 152, (minute) => values(minute).map((value) => ({ value })));
  const names = 'min max mean median high_varp metric sum high_non_null_sum low_mean low_sum'.split(' ');
  const body = job(names.map((name) => ({ function: name, field_name: 'value' })));
  const records = critical(await ml.analyse('numbers', body, readings)).filter(
    ({ timestamp }) => timestamp === at(150),
  );
  expect(Object.fromEntries(records.map((record) => [record.function, record.actual[0]]))).toEqual({
    ...{ min: 300, max: 1100, mean: 600, median: 400, sum: 1800, high_non_null_sum: 1800 },
    high_varp: expect.closeTo(380_000 / 3, 0),
    metric: { min: 300, mean: 600, max: 1100 }[
      records.find((record) => record.function === 'metric').function_description
    ],
  });
});

describe('count functions', () => {
  test('count finds both sides, at five minutes unless told otherwise', async () => {
    const rate = (minute: number) => ({ 140: 80, 155: 0 })[Math.floor(minute / 5)] ?? 14;
    const body = job({ function: 'count' }, { bucket_span: undefined });
    const records = await ml.analyse(
      'both',
      body,
      timeline(0, 800, (minute) => several(about(rate(minute)))),
    );
    const sides = critical(records).map((record) => [
      record.timestamp,
      record.anomaly_score_explanation.anomaly_type,
    ]);
    expect(sides).toEqual(
      expect.arrayContaining([
        [at(700), 'spike'],
        [at(775), 'dip'],
      ]),
    );
    expect(records[0].bucket_span).toBe(300);
  });

  test('high_count by a code over users gives the codes as causes', async () => {
    const errors = timeline(0, 100, (minute) => [
      ...times(100, () => ({ user: `u${random.below(30)}`, code: `E${random.below(3)}` })),
      ...times(minute === 95 ? 120 : 0, (n) => ({ user: 'u4', code: `E${n % 2}` })),
    ]);
    const body = job({ function: 'high_count', by_field_name: 'code', over_field_name: 'user' });
    const records = await ml.analyse('codes', body, errors);
    expectOnTop(records, { over_field_value: 'u4', by_field_name: 'code' });
    expect(records[0].causes.map(({ by_field_value }) => by_field_value).sort()).toEqual(['E0', 'E1']);
  });

  test('a summary count stands for its events', async () => {
    const rows = timeline(0, 150, (minute) => [{ events: minute === 145 ? 900 : Math.round(about(300)) }]);
    const records = await ml.analyse(
      'summary',
      job({ function: 'count' }, { summary_count_field_name: 'events' }),
      rows,
    );
    expectOnTop(records, { timestamp: at(145), actual: [900] });
  });

  test('non_zero_count passes over empty buckets', async () => {
    const hits = timeline(0, 460, (minute) =>
      several(minute % 3 ? 0 : minute === 450 ? 60 : about(9), { signature: 's' }),
    );
    const by_field_name = 'signature';
    const body = job(
      ['high_non_zero_count', 'low_non_zero_count'].map((name) => ({ function: name, by_field_name })),
    );
    const records = await ml.analyse('sparse', body, hits);
    expectOnTop(records, { timestamp: at(450), detector_index: 0, typical: [expect.closeTo(9, -0.5)] });
    expect(records.filter(({ actual }) => actual[0] === 0)).toEqual([]);
  });

  test('distinct_count follows the number of users and not of events', async () => {
    const sessions = timeline(0, 160, (minute) =>
      times(minute === 140 ? 400 : 80, (n) => ({
        user: minute === 150 ? `new${n}` : `u${random.below(20)}`,
      })),
    );
    const records = await ml.analyse(
      'users',
      job({ function: 'distinct_count', field_name: 'user' }),
      sessions,
    );
    expect(critical(records)).toMatchObject([{ timestamp: at(150), actual: [80], field_name: 'user' }]);
  });
});
