import { rightOf } from '../../common/access';
import { configOf, detectorSchema, type Detector } from '../../common/detector';
import { MINUTE } from '../../common/duration';
import { calendarSchema, filterListSchema } from '../../common/rule';
import { settingsSchema } from '../../common/settings';
import { Alerts } from '../../server/jobs/alerts/alerts';
import { FORMATS } from '../../server/jobs/alerts/formats';
import type { Outbox } from '../../server/jobs/alerts/outbox';
import { version } from '../../package.json';
import { seal, unseal } from '../../server/store/formats';
import { MAPPINGS } from '../../server/store/mappings';
import { OwnedIndex } from '../../server/store/owned_index';
import { intervalsOf, LEARNED } from '../fixtures/learned';
import { documentsOf, FROM, loadDump, releases, SOURCE_FIELDS, STOPPED_AT } from '../fixtures/stored';
import { bucketsOf, seriesOf, startJobs, storeAt, untilRun, type Instance } from '../support/jobs';
import { until } from '../support/until';
import { createIndex, deleteIndices, indexDocuments, uniqueName } from '../support/opensearch';

const END = STOPPED_AT + 10 * MINUTE;

test("a job of format 1 without a source keeps its daily season, and flags an afternoon's value at night", async () => {
  const prefix = uniqueName('seasonal');
  await loadDump('models/posted_1', prefix);
  const { jobs, store } = startJobs(prefix, { settings: { result_retention: '100y' } });
  try {
    const series = LEARNED['a daily season'];
    const later = intervalsOf(series).slice(series.length);
    const [detector] = await store.detectors.list();
    await jobs.open(detector);
    await jobs.post(
      detector,
      Buffer.from(JSON.stringify(later.map(({ time, values }) => ({ time, value: values[0] })))),
    );
    await jobs.stop(detector);
    const results = (await seriesOf(store, detector)).filter(
      (result) => result.data_start_time >= later[0].time,
    );
    expect(results).toHaveLength(later.length);
    expect(results.filter(({ record }) => record)).toMatchObject([
      { data_start_time: later[0].time, record: { alarm: 'opened', typical: [expect.closeTo(480, -1.7)] } },
    ]);
    expect((await untilRun(store, detector, (run) => !run.lease)).warnings).toEqual([]);
  } finally {
    await jobs.shutDown();
    await deleteIndices(`${prefix}*`);
  }
});

test('this release has a fixture', () => {
  expect(releases()).toContain(version);
});

describe.each(releases())('what release %s stored', (release) => {
  const prefix = uniqueName('formats');
  let jobs: Instance['jobs'];
  let store: Instance['store'];
  let fed: Detector;
  let posted: Detector;

  async function expectGoneOn(detector: Detector): Promise<void> {
    const { warnings, counts, model } = await untilRun(
      store,
      detector,
      (run) => run.cursor === END && !run.lease,
    );
    expect({ warnings, counts }).toMatchObject({
      warnings: [],
      counts: { processed_record_count: 210, bucket_count: 70 },
    });
    expect(model?.needed_updates).toBe(0);
    expect((await bucketsOf(store, detector)).map((bucket) => bucket.event_count)).toEqual(Array(70).fill(3));
    const last = (await seriesOf(store, detector)).findLast((result) => result.analysis_index === 0);
    expect(last?.feature_data[0].expected).toBeGreaterThan(95);
    expect(last?.feature_data[0].expected).toBeLessThan(140);
  }

  beforeAll(async () => {
    await createIndex(`${prefix}-source`, SOURCE_FIELDS);
    await indexDocuments(`${prefix}-source`, documentsOf(FROM, END));
    await loadDump(release, prefix);
    ({ jobs, store } = startJobs(prefix, { settings: { result_retention: '100y' } }));
    [fed, posted] = await store.detectors.list();
  });

  afterAll(async () => {
    await jobs.shutDown();
    await deleteIndices(`${prefix}*`);
  });

  test('opens detectors, lists, calendars, tasks, results and categories', async () => {
    for (const detector of [fed, posted])
      expect(detectorSchema.parse(configOf(detector))).toEqual(configOf(detector));
    expect(filterListSchema.parse(await store.filters.get('quiet')).items).toEqual(['test-*']);
    expect(calendarSchema.parse(await store.calendars.get('drills')).events).toHaveLength(1);
    await expect(store.detectors.create({ ...fed, id: 'other' }, {})).rejects.toMatchObject({ status: 409 });
    const [task] = await store.runs.historical(fed.id);
    expect(task).toMatchObject({ state: 'FINISHED', progress: 1 });
    expect(await bucketsOf(store, fed, task.task_id)).toHaveLength(5);
    expect(await jobs.profile(fed)).toMatchObject({ state: 'DISABLED', run: { cursor: STOPPED_AT } });
    const { hits } = await store.results.search(
      { detectors: [fed] },
      { sort: [{ 'record.actual': 'desc' }], query: { term: { analysis_index: 0 } }, size: 1 },
    );
    expect(hits.hits[0]._source).toMatchObject({
      data_start_time: FROM + 50 * MINUTE,
      record: { actual: [954] },
    });
    expect((await store.categories.list(fed.id)).count).toBe(3);
  });

  test('opens shares, alerts and the messages that wait', async () => {
    expect(rightOf({ name: 'bob', roles: ['oncall'], backend_roles: [] }, fed)).toBe('read');
    const status = await new Alerts(store, settingsSchema.parse({}), console).status(fed);
    expect(status.settings).toMatchObject({
      min_severity: 'low',
      format: 'json',
      each_anomaly: true,
      header_names: ['X-Key'],
    });
    const { queue } = (await store.collection<Outbox>('outbox').get(fed.id))!;
    const bodies = queue.map((message) => FORMATS.json(message, { ...fed, time_zone: 'UTC', link: '' }));
    expect([bodies[0], bodies.at(-1)]).toMatchObject([
      { event: 'anomaly' },
      { text: 'Gone.\nBring it back.' },
    ]);
  });

  test('shows its anomalies as incidents', async () => {
    const spike = { range: { 'parts.start': { lte: FROM + 50 * MINUTE } } };
    const query = {
      nested: {
        path: 'parts',
        query: { bool: { filter: [spike, { term: { 'parts.detector_id': fed.id } }] } },
      },
    };
    const { parts } = await until(async () =>
      (await store.incidents.find(query)).find((each) =>
        each.parts.some(({ end }) => end > FROM + 50 * MINUTE),
      ),
    );
    expect(parts.flatMap(({ anomalies }) => anomalies)).toContainEqual(
      expect.objectContaining({
        entity: [{ name: 'host', value: 'host-0' }],
        peaks: [
          expect.objectContaining({ record: expect.objectContaining({ actual: [954], alarm: 'opened' }) }),
        ],
      }),
    );
  });

  test('goes on from the checkpoint of every kind of model', async () => {
    await jobs.start(fed, { from: FROM, until: END });
    await expectGoneOn(fed);
    expect((await store.categories.list(fed.id)).categories.map((each) => each.num_matches)).toEqual([
      70, 70, 70,
    ]);
  });

  test('replays posted documents after their checkpoint', async () => {
    await jobs.open(posted);
    await jobs.post(posted, Buffer.from(JSON.stringify(documentsOf(STOPPED_AT, END))));
    await jobs.stop(posted);
    await expectGoneOn(posted);
  });
});

test('a newer mapping is applied to an existing index, and a document of a later release is refused', async () => {
  const alias = uniqueName('mapping');
  const { cluster } = storeAt(alias);
  const { version, properties } = MAPPINGS.documents;
  try {
    await new OwnedIndex(cluster, alias, MAPPINGS.documents).put('a', { added: 'early' });
    const newer = new OwnedIndex(cluster, alias, {
      version: version + 1,
      properties: { ...properties, added: { type: 'keyword' } },
    });
    await newer.put('b', { added: 'late' });
    expect((await newer.search({ query: { term: { added: 'late' } } })).hits.hits).toHaveLength(1);
  } finally {
    await deleteIndices(`${alias}*`);
  }
  const { driftwood } = seal('run', {});
  expect(() => unseal('run', { driftwood: { ...driftwood, format: driftwood.format + 1 } })).toThrow(
    /later release/,
  );
});

test('the snapshot settings that format 1 only echoed take effect', () => {
  const kept = {
    allow_lazy_open: true,
    background_persist_interval: '120m',
    model_snapshot_retention_days: 3,
    daily_model_snapshot_retention_after_days: 5,
  };
  const value = { dialect: { name: 'ml', extras: { kept, spans: { bucket_span: '60m' } } } };
  expect(unseal('detector', { driftwood: { format: 1, value } })).toEqual({
    snapshots: { interval_ms: 120 * MINUTE, retention_days: 3, daily_after_days: 3 },
    dialect: {
      name: 'ml',
      extras: {
        kept: { allow_lazy_open: true },
        spans: { bucket_span: '60m', background_persist_interval: '120m' },
      },
    },
  });
});
