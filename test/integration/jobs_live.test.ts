import { DAY, intervalStart, MINUTE, SECOND } from '../../common/duration';
import type { StoredSeries } from '../../common/result';
import {
  addDetector,
  bucketsOf,
  changeDetector,
  configOn,
  createSource,
  readings,
  seriesOf,
  startJobs,
  untilCurrent,
  untilRun,
  type Instance,
} from '../support/jobs';
import { expectUndisturbed } from '../support/undisturbed';
import { deleteIndices, indexDocuments, opensearch, uniqueName } from '../support/opensearch';
import { eventually, until } from '../support/until';

const prefix = uniqueName('live');
const index = `${prefix}-source`;
const began = intervalStart(Date.now(), SECOND);
const told: StoredSeries[] = [];
const events: string[] = [];
let jobs: Instance['jobs'];
let store: Instance['store'];

beforeAll(async () => {
  const factor = (time: number, host: number) => (host === 1 && time === began - 50 * SECOND ? 5 : 1);
  await createSource(index, readings({ from: began - 5 * MINUTE, to: began + 5 * MINUTE, hosts: 3, factor }));
  await indexDocuments(index, [
    { time: began - MINUTE, value: 100 },
    { time: began - MINUTE, host: 'host-0' },
  ]);
  ({ jobs, store } = startJobs(prefix, {
    hooks: {
      anomalies: async (_, results) => void told.push(...results),
      stalled: async ({ id }, { kind }) => void events.push(`${id} ${kind}`),
      resumed: async ({ id }) => void events.push(`${id} resumed`),
    },
  }));
});

afterAll(async () => {
  await jobs.shutDown();
  await deleteIndices(`${prefix}*`);
});

test.concurrent(
  'trains on stored history, goes on in real time, and keeps its model over a stop',
  async () => {
    const detector = await addDetector(store, configOn(index, {}, ['host']));
    await jobs.start(detector);
    await expect(jobs.start(detector)).rejects.toMatchObject({ status: 409 });
    await untilRun(store, detector, (run) => run.state === 'RUNNING');
    const alarms = (await seriesOf(store, detector)).filter((result) => result.anomaly_grade > 0);
    expect(alarms).toContainEqual(
      expect.objectContaining({
        data_start_time: began - 50 * SECOND,
        entity: [{ name: 'host', value: 'host-1' }],
      }),
    );
    expect(
      told.filter((result) => result.detector_id === detector.id && result.data_end_time < began),
    ).toEqual([]);
    expect(await jobs.profile(detector)).toMatchObject({
      state: 'RUNNING',
      init_progress: { percentage: 100, needed_shingles: 0 },
      model: { model_count: 3, active_models: 3 },
    });
    const entity = [{ name: 'host', value: 'host-2' }];
    expect(await jobs.entityProfile(detector, entity)).toMatchObject({ state: 'RUNNING', is_active: true });
    expect(await jobs.entityProfile(detector, [{ name: 'host', value: 'nobody' }])).toBeUndefined();

    await jobs.stop(detector);
    const stopped = await jobs.profile(detector);
    expect(stopped).toMatchObject({ state: 'DISABLED', run: { origin: began - 5 * MINUTE } });
    expect(stopped.init_progress).toBeUndefined();
    expect(await jobs.entityProfile(detector, entity)).toMatchObject({ state: 'DISABLED', is_active: false });
    const [first] = await seriesOf(store, detector);

    await jobs.start(detector);
    await untilCurrent(store, detector);
    await jobs.stop(detector);
    await expectUndisturbed(store, detector);
    expect((await seriesOf(store, detector))[0]).toEqual(first);
    expect((await jobs.profile(detector)).late).toBeUndefined();
  },
);

test.concurrent('a change to the model retrains it, and a reset drops model and results', async () => {
  let detector = await addDetector(store, configOn(index));
  await jobs.start(detector);
  await untilCurrent(store, detector);
  await expect(jobs.reset(detector)).rejects.toMatchObject({ status: 409 });
  await jobs.stop(detector);

  for (const changes of [
    { interval_ms: 2 * SECOND },
    { source: { ...detector.source, query: { term: { host: 'host-2' } } } },
  ]) {
    detector = await changeDetector(store, detector, changes);
    await jobs.start(detector);
    await untilRun(store, detector, (run) => run.state === 'RUNNING');
    await jobs.stop(detector);
    await expectUndisturbed(store, detector);
  }

  await jobs.reset(detector);
  expect(await seriesOf(store, detector)).toEqual([]);
  expect(await bucketsOf(store, detector)).toEqual([]);
  expect((await jobs.profile(detector)).run).toBeUndefined();
  const query = { term: { detector_id: detector.id } };
  expect((await opensearch('POST', `/${prefix}-checkpoints/_count`, { query })).count).toBe(0);
});

test.concurrent('shows how far a model has warmed up, and why', async () => {
  const from = intervalStart(Date.now(), MINUTE) - 40 * MINUTE;
  await createSource(`${index}-young`, readings({ from, to: Date.now() + 10 * MINUTE, everyMs: MINUTE }));
  const detector = await addDetector(store, configOn(`${index}-young`, { interval_ms: MINUTE, model: {} }));
  await jobs.start(detector);
  await untilRun(store, detector, (run) => run.cursor && !run.backlog);
  const { state, init_progress, diagnosis, model } = await jobs.profile(detector);
  const updates = model?.updates ?? 0;
  expect(updates).toBeGreaterThan(30);
  expect({ state, init_progress }).toEqual({
    state: 'INIT',
    init_progress: {
      percentage: Math.floor(updates / 1.28),
      needed_shingles: 128 - updates,
      estimated_minutes_left: 128 - updates,
    },
  });
  expect(diagnosis).toMatchObject({
    kind: 'initializing',
    remedy: expect.stringContaining(`${128 - updates} minutes`),
  });
  await jobs.remove(detector);
});

test.concurrent('says what is wrong, writes it once, and resumes when it is mended', async () => {
  const late = `${index}-missing`;
  const detector = await addDetector(store, configOn(late));
  await jobs.start(detector);
  await until(() => events.includes(`${detector.id} failing`));
  const failing = await untilRun(store, detector, (run) => (run as any).stalled);
  expect(await jobs.profile(detector)).toMatchObject({
    error: expect.stringContaining(late),
    diagnosis: { kind: 'failing', remedy: expect.stringContaining('Create or open the index') },
  });
  const failures = async () => (await jobs.stats())[0].counters.round_failures;
  const before = await failures();
  // A failure is counted before it would be written, so the first of two is complete.
  await until(async () => (await failures()) > before + 1);
  expect(await store.runs.live(detector.id)).toEqual(failing);

  await createSource(late, readings({ from: began - DAY * 400, to: began - DAY * 400 + MINUTE }));
  await eventually(async () => expect((await jobs.profile(detector)).diagnosis?.kind).toBe('starved'));
  await indexDocuments(late, readings({ from: Date.now() - MINUTE, to: Date.now() + MINUTE }));
  await untilRun(store, detector, (run) => run.state === 'RUNNING');
  expect((await jobs.profile(detector)).error).toBeUndefined();
  expect(events.filter((event) => event.startsWith(detector.id))).toEqual([
    `${detector.id} failing`,
    `${detector.id} resumed`,
  ]);
  await jobs.remove(detector);
});

test.concurrent('a filter list and a calendar hold from the next interval, without a restart', async () => {
  const source = `${index}-rules`;
  const factor = (time: number) => (time === began - MINUTE ? 9 : 1);
  await createSource(
    source,
    readings({ from: began - 4 * MINUTE, to: began + 5 * MINUTE, hosts: 2, factor }),
  );
  await store.filters.put('quiet', { id: 'quiet', items: [] });
  const [analysis] = configOn(source, {}, ['host']).analyses;
  const rules = [{ scope: [{ field: 'host', filter_id: 'quiet' }] }];
  const detector = await addDetector(
    store,
    configOn(source, { analyses: [{ ...analysis, rules }], groups: ['web'] }),
  );
  await jobs.start(detector);
  await untilRun(store, detector, (run) => run.state === 'RUNNING');
  await store.filters.put('quiet', { id: 'quiet', items: ['*-0'] });
  const soon = Date.now() + 2 * SECOND;
  await indexDocuments(source, readings({ from: soon, to: soon + MINUTE, hosts: 2, factor: () => 100 }));
  const isSurge = (result: StoredSeries) =>
    result.detector_id === detector.id && result.feature_data[0].data > 2000;
  await until(() => told.some(isSurge));
  const event = {
    id: 'e',
    description: 'Drill',
    start_time: 0,
    end_time: began + DAY,
    skip_result: true,
    skip_model_update: true,
  };
  await store.calendars.put('drills', { id: 'drills', detector_ids: ['web'], events: [event] });
  await untilCurrent(store, detector);
  await jobs.stop(detector);

  const hostsOf = (results: StoredSeries[]) =>
    new Set(results.filter(({ record }) => record).map(({ entity }) => entity?.[0].value));
  const results = await seriesOf(store, detector);
  expect(hostsOf(results.filter((result) => result.data_start_time === began - MINUTE))).toEqual(
    new Set(['host-0', 'host-1']),
  );
  expect(hostsOf(results.filter(isSurge))).toEqual(new Set(['host-1']));
  const buckets = await bucketsOf(store, detector);
  expect([buckets[0].scheduled_events, buckets.at(-1)?.scheduled_events]).toEqual([undefined, ['Drill']]);
});

test.concurrent('gives interim results within an interval, and replaces them by final ones', async () => {
  const detector = await addDetector(
    store,
    configOn(index, { interval_ms: 4 * SECOND, frequency_ms: SECOND }),
  );
  await jobs.start(detector);
  const interim = await until(async () =>
    (await bucketsOf(store, detector)).find((bucket) => bucket.is_interim),
  );
  await untilRun(store, detector, (run) => (run.cursor ?? 0) >= interim.data_end_time);
  await jobs.stop(detector);
  const same = (await bucketsOf(store, detector)).filter(
    (bucket) => bucket.data_start_time === interim.data_start_time,
  );
  expect(same).toMatchObject([{ event_count: 12 }]);
  expect(same[0].is_interim).toBeUndefined();
});

test.concurrent('reports late documents, and marks the dip that they explain', async () => {
  const source = `${index}-late`;
  const gap = intervalStart(Date.now(), SECOND) - 10 * SECOND;
  const documents = [...readings({ from: gap - 3 * MINUTE, to: gap + 2 * MINUTE, hosts: 40 })] as Array<{
    time: number;
  }>;
  await createSource(
    source,
    documents.filter(({ time }) => time !== gap),
  );
  const analyses = [{ features: [{ id: 'count', name: 'count', function: 'count' as const }] }];
  const detector = await addDetector(store, configOn(source, { analyses }));
  await jobs.start(detector);
  await untilRun(store, detector, (run) => run.state === 'RUNNING');
  await indexDocuments(
    source,
    documents.filter(({ time }) => time === gap),
  );
  const { late } = await untilRun(store, detector, (run) => run.late);
  expect(late).toMatchObject({ documents: 40, intervals: 1, from: gap, to: gap + SECOND });
  expect(late?.suggested_delay_ms).toBeGreaterThanOrEqual(9 * SECOND);
  expect(late?.suggested_delay_ms).toBeLessThanOrEqual(Date.now() - gap);
  await jobs.stop(detector);
  const marked = (await seriesOf(store, detector)).filter((result) => result.late_documents);
  expect(marked).toMatchObject([{ data_start_time: gap, late_documents: 40, record: { actual: [0] } }]);
});
