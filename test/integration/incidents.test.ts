/** Incidents from an index: one for a fault that several detectors see, with its causes and its documents. */
import { HOUR, intervalStart, MINUTE } from '../../common/duration';
import { startDriftwood, type Driftwood } from '../support/driftwood';
import { times } from '../support/jobs_api';
import { createIndex, indexDocuments } from '../support/opensearch';
import { eventually, until } from '../support/until';
import { answered, FAULTY_PLACE, slowAndFailing, WEB_MAPPING, webLogs } from '../support/web_logs';

const INTERVAL = 10 * MINUTE;
const now = intervalStart(Date.now(), INTERVAL);
const fault = { start: now - 9 * HOUR, end: now - 9 * HOUR + 45 * MINUTE };
/** Two faults that have nothing to do with each other. */
const pair = { start: now - 4 * HOUR, end: now - 4 * HOUR + 40 * MINUTE };
const [SLOW, FAILING] = [{ 'host.name': 'search-1a-2' }, { 'url.path': '/auth/list' }];

const latency = {
  id: 'latency',
  name: 'latency',
  function: 'mean',
  field: 'event.duration',
  direction: 'up',
};
const where = [{ field: 'http.response.status_code', gte: 500 }];
const DETECTORS = {
  latency: { analyses: [{ features: [latency] }] },
  errors: {
    analyses: [{ features: [{ id: 'errors', name: 'errors', function: 'count', where, direction: 'up' }] }],
  },
  hosts: { analyses: [{ features: [latency], partition: ['host.name'] }] },
  logs: {
    analyses: [
      { features: [{ id: 'n', name: 'messages', function: 'count', direction: 'up' }], by: 'mlcategory' },
    ],
    categorization: { field: 'message' },
  },
};

let driftwood: Driftwood;
let index: string;
const ids: Record<string, string> = {};

/** Among 64 hosts, some are slow by chance. */
const isChance = ({ anomalies }: any) =>
  anomalies.every(
    ({ detector_id, entity }) => detector_id === ids.hosts && !/1b-1|search-1a-2/.test(entity[0].value),
  );
const during = async ({ start, end }: typeof fault, more = '') =>
  (await driftwood.api('GET', `/incidents?from=${start}&to=${end}&severity=major${more}`)).incidents.filter(
    (each) => !isChance(each),
  );
const namesIn = ({ detectors }: any) => detectors.map(({ name }) => name).sort();

beforeAll(async () => {
  driftwood = await startDriftwood();
  index = `${driftwood.prefix}-web`;
  await createIndex(index, WEB_MAPPING);
  const faults = [
    { ...fault, effect: (log, random) => times(4, () => slowAndFailing(log, random)).flat() },
    { ...pair, where: SLOW, effect: (log) => [{ ...log, 'event.duration': 40 * log['event.duration'] }] },
    { ...pair, where: FAILING, effect: (log) => [answered(log, 500)] },
  ];
  // The same logs at any time of day.
  const shift = now - Date.UTC(2025, 2, 4);
  const earlier = <T extends typeof fault>(span: T) => ({
    ...span,
    start: span.start - shift,
    end: span.end - shift,
  });
  const logs = webLogs({
    ...earlier({ start: now - 24 * HOUR, end: now + HOUR }),
    perMinute: 20,
    faults: faults.map(earlier),
  });
  await indexDocuments(
    index,
    Array.from(logs, (log) => ({ ...log, '@timestamp': log['@timestamp'] + shift })),
  );
  for (const [name, config] of Object.entries(DETECTORS)) {
    const source = { indices: [index], time_field: '@timestamp' };
    const body = { name, source, interval_ms: INTERVAL, model: { warm_up: 48 }, ...config };
    ids[name] = (await driftwood.api('POST', '/app/detectors', body)).id;
    await driftwood.api('POST', `/app/detectors/${ids[name]}/start`);
  }
}, 120_000);
afterAll(() => driftwood?.cleanUp());

test('training gives one incident for a fault that four detectors see, and says where it is', async () => {
  await eventually(async () => {
    const incidents = await during(fault);
    expect(incidents.map(namesIn)).toEqual([Object.keys(DETECTORS).sort()]);
    expect(incidents[0]).toMatchObject({
      state: 'closed',
      sentence: expect.stringMatching(/eu-west-1b.*2\.4\.1|2\.4\.1.*eu-west-1b/),
      causes: { 0: { where: FAULTY_PLACE } },
      symptoms: expect.arrayContaining([expect.objectContaining({ value: '503' })]),
    });
  });
});

test('two faults at the same moment in one index stay two', async () => {
  await eventually(async () => {
    const found = (await during(pair)).map(({ causes }) => causes[0]?.where);
    expect(found).toHaveLength(2);
    expect(found).toEqual(expect.arrayContaining([SLOW, FAILING]));
  });
  expect((await during(pair, '&entity=url.path=/auth/list')).map(namesIn)).toEqual([
    expect.arrayContaining(['errors']),
  ]);
});

test('its documents are those of the cause, the worst first, in pages and with chosen columns', async () => {
  const [{ id, anomalies }] = await during(fault);
  const documents = (query = '') => driftwood.api('GET', `/incidents/${id}/documents?${query}`);
  const first = await documents();
  expect(first).toMatchObject({ where: FAULTY_PLACE, indices: [index], documents: { length: 20 } });
  expect(first.columns).toEqual(expect.arrayContaining([...Object.keys(FAULTY_PLACE), 'message']));
  for (const { source, time } of first.documents) {
    expect(source).toMatchObject({ ...FAULTY_PLACE, '@timestamp': time });
    expect(time >= fault.start && time < fault.end).toBe(true);
  }
  const pages = await Promise.all(
    [0, 5].map((offset) => documents(`offset=${offset}&size=5&columns=trace.id,none`)),
  );
  expect(pages.flatMap((page) => page.documents.map(({ values }) => values))).toEqual(
    first.documents.slice(0, 10).map(({ source }) => [[source['trace.id']], []]),
  );

  const host = anomalies.find(({ detector_id }) => detector_id === ids.hosts);
  const own = (await documents(`anomaly=${encodeURIComponent(host.id)}`)).documents.map(
    ({ source }) => source,
  );
  expect(new Set(own.map((source) => source['host.name']))).toEqual(new Set([host.entity[0].value]));
  const durations = own.map((source) => source['event.duration']);
  expect(durations).toEqual([...durations].sort((a, b) => b - a));
  await expect(documents('cause=9')).rejects.toThrow(/cause: must be from 0 to/);
});

test('a historical analysis joins the same incident, and gives it alone once the others are gone', async () => {
  const [before] = await during(fault);
  const source = { indices: [index], time_field: '@timestamp' };
  const body = { name: 'past', source, interval_ms: INTERVAL, model: { warm_up: 48 }, ...DETECTORS.errors };
  const { id } = await driftwood.api('POST', '/app/detectors', body);
  const analyse = () =>
    driftwood.api('POST', `/app/detectors/${id}/history`, { from: now - 12 * HOUR, until: now });
  await analyse();
  await eventually(async () =>
    expect(await during(fault)).toMatchObject([{ id: before.id, anomaly_count: before.anomaly_count + 1 }]),
  );
  for (const each of Object.values(ids)) await driftwood.api('DELETE', `/app/detectors/${each}`);
  const { task_id } = await until(analyse);
  await eventually(async () =>
    expect(await during(fault)).toMatchObject([
      { id: before.id, state: 'closed', anomalies: [{ task_id }], causes: [{ where: FAULTY_PLACE }] },
    ]),
  );
  expect(driftwood.log).not.toMatch(/Incidents have to wait/);
});

test('anomalies that trace to one host join a later one of the zone that it is in', async () => {
  const start = async (name: string, config: object, query?: object) => {
    const source = { indices: [index], time_field: '@timestamp', query };
    const body = { name, source, interval_ms: INTERVAL, model: { warm_up: 48 }, ...config };
    const { id } = await driftwood.api('POST', '/app/detectors', body);
    await driftwood.api('POST', `/app/detectors/${id}/start`);
  };
  const untilOne = (names: string[], where: object) =>
    eventually(async () => {
      const incidents = await during(fault);
      expect(incidents.map(namesIn)).toEqual([names]);
      expect(incidents[0].causes.map((cause) => cause.where)).toContainEqual(where);
    });
  const [{ detectors }] = await during(fault);
  for (const { id } of detectors) await driftwood.api('DELETE', `/app/detectors/${id}`);
  for (const name of ['latency', 'errors'] as const)
    await start(name, DETECTORS[name], { term: { 'service.name': 'auth' } });
  await untilOne(['errors', 'latency'], { 'host.name': 'auth-1b-1' });
  await start('whole', DETECTORS.errors);
  await untilOne(['errors', 'latency', 'whole'], FAULTY_PLACE);
});
