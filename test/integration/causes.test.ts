import { whereKey, type Explanation } from '../../common/causes';
import { ClusterError, type Cluster } from '../../common/cluster';
import { detectorSchema } from '../../common/detector';
import { HOUR, MINUTE } from '../../common/duration';
import { explainIncident, type IncidentQuestion } from '../../server/jobs/causes';
import { explained } from '../support/explained';
import { createIndex, indexDocuments } from '../support/opensearch';
import { INCIDENT, incidentLogs, INTERVAL_MS, normalLogs, PLANTED } from '../support/planted_faults';
import { sourceFixture } from '../support/sources';
import { FAULTY_PLACE, WEB_MAPPING } from '../support/web_logs';

const { cluster, prefix, requests } = sourceFixture('causes');
const [ZONE, VERSION] = Object.keys(FAULTY_PLACE);
const SEED = 1;
const NAMES = [
  'a slow place',
  'its errors',
  'its error rate',
  'its maximum',
  'its time for a byte',
  'a median',
  'a minimum',
  'a silent zone',
  'a new client',
  'empty replies',
  'two faults',
  'guessed users',
  'all slower',
  'more of all',
  'a healthy mean',
];
const CASES = PLANTED.filter(({ name }) => NAMES.includes(name));
const [SLOW] = CASES;
const normal = [...normalLogs(SEED, 3)];

const web = `${prefix}-web`;
const placesOf = ({ causes }: Explanation) => causes.map(({ where }) => whereKey(where)).sort();

function configOf(index: string, feature: object, source = {}, analysis = {}, rest = {}) {
  return detectorSchema.parse({
    name: 'test',
    interval_ms: INTERVAL_MS,
    source: { indices: [index], time_field: '@timestamp', ...source },
    analyses: [{ features: [{ id: 'f', name: 'f', ...feature }], ...analysis }],
    ...rest,
  });
}

/** Those that only measure the slow place in another way share its documents. */
const storedAs = ({ name }: { name: string }) => (name.startsWith('its') ? SLOW.name : name);

/** All cases share the normal times, and the detector's filter picks the incident of one. */
function ask(
  fault = SLOW,
  question: Partial<IncidentQuestion> = {},
  analysis = {},
  through: Cluster = cluster,
) {
  const query = { terms: { 'labels.uuid': ['normal', storedAs(fault)] } };
  const config = configOf(web, fault.feature, { query }, analysis);
  return explainIncident(through, config, {
    range: INCIDENT,
    feature_id: 'f',
    direction: fault.direction,
    ...question,
  });
}

beforeAll(async () => {
  await createIndex(web, { ...WEB_MAPPING, 'labels.uuid': 'keyword', body: 'text' });
  const incidents = CASES.filter((fault) => storedAs(fault) === fault.name).flatMap((fault) =>
    [...incidentLogs(fault, SEED)].map((log) => ({ ...log, 'labels.uuid': fault.name })),
  );
  await indexDocuments(web, [...normal.map((log) => ({ ...log, 'labels.uuid': 'normal' })), ...incidents]);
});

test.each(CASES)('$name', async (fault) => {
  const found = await ask(fault);
  expect(placesOf(found)).toEqual(fault.causes.map(whereKey).sort());
  expect(found.verdict).toBe(
    fault.causes.length ? 'located' : fault.faults.length ? 'spread_evenly' : 'unchanged',
  );
});

test('gives the figures that the documents give, the symptoms, and what it left out', async () => {
  const documents = [...normal, ...incidentLogs(SLOW, SEED)];
  const [found, inMemory] = [
    await ask(),
    await explained(documents, INCIDENT, SLOW.feature, { intervalMs: INTERVAL_MS }),
  ];
  const { where, ...figures } = inMemory.causes[0];
  const close = Object.entries(figures).map(([name, value]) => [name, expect.closeTo(value, 6)]);
  expect(found.causes).toEqual([{ where: FAULTY_PLACE, ...Object.fromEntries(close) }]);
  expect(found.symptoms).toEqual(inMemory.symptoms);
  expect(found.symptoms).toContainEqual(
    expect.objectContaining({ field: 'http.response.status_code', value: '503' }),
  );
  expect(found.symptoms).toContainEqual(
    expect.objectContaining({ field: 'message', value: 'upstream connect error' }),
  );
  expect(found.left_out).toEqual(
    expect.arrayContaining([
      { field: 'trace.id', reason: 'identifier' },
      { field: 'http.response.body.bytes', reason: 'measurement' },
      { field: 'client.ip', reason: 'many_values' },
      { field: 'body', reason: 'not_groupable' },
    ]),
  );
});

describe('entities', () => {
  const of = (name: string, ...values: string[]) =>
    ask(SLOW, { entities: values.map((value) => [{ name, value }]) }, { partition: [name] });

  test('one is searched within, and is not named again', async () => {
    expect((await of(ZONE, 'eu-west-1b')).causes).toMatchObject([{ where: { [VERSION]: '2.4.1' } }]);
    expect((await of(ZONE, 'eu-west-1a')).causes).toEqual([]);
  });

  test('several are told by what they have in common, but not by a fault elsewhere', async () => {
    expect(placesOf(await of('host.name', 'auth-1b-1', 'search-1b-1'))).toEqual([whereKey(FAULTY_PLACE)]);
    expect(placesOf(await of('host.name', 'auth-1c-2', 'search-1a-3'))).toEqual([]);
  });

  test("a log category's lines are counted among all", async () => {
    const category = { match: { message: 'upstream' } };
    const entities = [[{ name: 'mlcategory', value: '7' }]];
    const found = await ask({ ...SLOW, feature: { function: 'count' } }, { entities, category });
    expect(found.causes).toMatchObject([{ where: FAULTY_PLACE, share: 1, usual_share: 0 }]);
  });
});

test('a custom aggregation goes by the function that it is like', async () => {
  const custom = (aggregation: object) => ask({ ...SLOW, feature: { function: 'aggregation', aggregation } });
  const p99 = await custom({ percentiles: { field: 'event.duration', percents: [99] } });
  expect(placesOf(p99)).toEqual([whereKey(FAULTY_PLACE)]);
  expect(await custom({ avg: { script: '1' } })).toMatchObject({
    verdict: 'unknown',
    reason: expect.stringContaining('custom'),
  });
});

test('compares with no earlier incident, and reads nothing later than its own', async () => {
  const earlier = { start: INCIDENT.start - HOUR, end: INCIDENT.start - 20 * MINUTE };
  const [range, before] = [{ ...INCIDENT, end: INCIDENT.end - 15 * MINUTE }, requests.length];
  const found = await ask(SLOW, { range, avoid: [earlier] });
  expect(placesOf(found)).toEqual([whereKey(FAULTY_PLACE)]);
  const spans = [
    ...JSON.stringify(requests.slice(before)).matchAll(
      /"filter":\{"range":\{"@timestamp":\{"gte":(\d+),"lt":(\d+)/g,
    ),
  ];
  expect(spans.length).toBeGreaterThan(5);
  expect(
    spans.filter(([, start, end]) => +end > range.end || (+start < earlier.end && +end > earlier.start)),
  ).toEqual([]);
});

test('a search that fails at any step says so, and does not reject', async () => {
  for (const step of [0, 3, 7]) {
    let left = step;
    const failing: Cluster = {
      request: (request) =>
        left-- <= 0 ? Promise.reject(new ClusterError('all shards failed', 503)) : cluster.request(request),
    };
    const found = await ask(SLOW, {}, {}, failing);
    expect(found).toMatchObject({
      verdict: 'unknown',
      reason: 'the search failed (all shards failed)',
      causes: [],
    });
  }
});

describe('readings of hosts', () => {
  const index = `${prefix}-hosts`;
  const range = { start: INCIDENT.start, end: INCIDENT.start + 10 * MINUTE };
  const BIG = '9007199254740993';

  beforeAll(async () => {
    const types = { rack: 'keyword', tenant_id: 'long', canary: 'boolean', tags: 'keyword', code: 'keyword' };
    const host = { type: 'text', fields: { keyword: { type: 'keyword' } } };
    const numbers = { sent: 'long', cpu: 'float', load: 'float', heat: 'float', events: 'long' };
    await createIndex(index, { '@timestamp': 'date', host, ...types, ...numbers });
    const sent = Array.from({ length: 12 }, (_, h) => h * 1e6);
    const readings = Array.from({ length: 100 }, (_, m) => range.end + (m - 100) * MINUTE).flatMap(
      (time, m) =>
        sent.map((_, h) => {
          const fails = (...hosts: number[]) => time >= range.start && hosts.includes(h);
          // One host restarts in the incident, which is no change in its rate.
          sent[h] = h === 9 && m === 95 ? 0 : sent[h] + (fails(3, 4, 5) ? 900 : 100) + ((m * h) % 7);
          return {
            '@timestamp': time,
            host: `<b>"${h}",x`,
            rack: `r${Math.floor(h / 3)}`,
            tenant_id: h % 6 === 1 ? BIG : h % 6,
            canary: h === 0 || h === 11,
            tags: h === 2 || h === 6 ? ['blue', 'old'] : ['blue'],
            code: fails(8) ? '503' : '200',
            sent: sent[h],
            cpu: (fails(1, 7) ? 90.5 : 30.5) + Math.sin(m * h),
            load: (fails(0, 11) ? -20.5 : -3.5) + Math.sin(m + h),
            heat: (fails(2, 6) ? 80.5 : 40.5) + Math.sin(m - h),
            events: (fails(10) ? 500 : 50) + ((m + h) % 5),
          };
        }),
    );
    await indexDocuments(index, readings);
  });

  test.each<[string, object, object, object?, object?]>([
    [
      'the rate of counters',
      { function: 'rate', field: 'sent' },
      { rack: 'r1' },
      {},
      { influencers: ['host'] },
    ],
    ['a number beyond 2^53', { function: 'mean', field: 'cpu' }, { tenant_id: BIG }],
    ['negative numbers, and a boolean', { function: 'mean', field: 'load' }, { canary: 'true' }],
    ['one of several values', { function: 'max', field: 'heat' }, { tags: 'old' }],
    [
      'rows that stand for many events',
      { function: 'count' },
      { host: '<b>"10",x' },
      { count_field: 'events' },
    ],
    [
      'a range of numbers in a keyword',
      { function: 'count', where: [{ field: 'code', gte: 500 }] },
      { host: '<b>"8",x' },
    ],
  ])('%s', async (_name, feature, where, source = {}, rest = {}) => {
    const config = configOf(index, feature, source, {}, { interval_ms: MINUTE, ...rest });
    const { causes, reason } = await explainIncident(cluster, config, { range, feature_id: 'f' });
    expect(reason ?? causes.map((cause) => cause.where)).toEqual([where]);
    expect(causes[0].explains).toBeGreaterThan(0.9);
  });
});
