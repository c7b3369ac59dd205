import { DAY, HOUR, MINUTE } from '../../common/duration';
import type { Detector } from '../../common/detector';
import type { Run } from '../../common/run';
import {
  addDetector,
  bucketsOf,
  configOn,
  createSource,
  detectorOf,
  readings,
  seriesOf,
  startJobs,
  type Instance,
  untilCurrent,
  untilRun,
} from '../support/jobs';
import { expectSame, expectUndisturbed, undisturbed } from '../support/undisturbed';
import { deleteIndices, opensearch, uniqueName } from '../support/opensearch';
import { until } from '../support/until';

const prefix = uniqueName('history');
const index = `${prefix}-source`;
const from = Date.UTC(2024, 0, 1);
const to = from + 2 * DAY;
const spikes = new Map([
  [from + 10 * HOUR, 1.4],
  [from + 40 * HOUR, 6],
]);
const byHost = () => configOn(index, { interval_ms: MINUTE }, ['host']);
let instance: Instance;

function untilTask(detector: Detector, holds: (task: Run) => unknown): Promise<Run> {
  return until(async () => (await instance.store.runs.historical(detector.id)).slice(0, 1).find(holds), {
    everyMs: 30,
  });
}

beforeAll(async () => {
  await createSource(
    index,
    readings({ from, to, everyMs: MINUTE, hosts: 3, factor: (time) => spikes.get(time) ?? 1 }),
  );
  instance = startJobs(prefix);
});

afterAll(async () => {
  await instance.jobs.shutDown();
  await deleteIndices(`${prefix}*`);
});

test('a task is clipped to the data, shows progress, survives a restart and rescales earlier scores', async () => {
  const detector = await addDetector(instance.store, byHost());
  const range = { from: 0, until: Date.now() };
  const starts = await Promise.allSettled([1, 2].map(() => instance.jobs.startHistorical(detector, range)));
  expect(starts.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
  const begun = await untilTask(detector, (task) => task.progress > 0);
  expect(begun.backlog).toMatchObject({ from, to, remaining_ms: expect.any(Number) });
  await instance.jobs.shutDown();
  instance = startJobs(prefix);

  const task = await untilTask(detector, (run) => run.state === 'FINISHED');
  expect(task).toMatchObject({
    progress: 1,
    origin: from,
    cursor: to,
    counts: { processed_record_count: 3 * 2880, bucket_count: 2880 },
  });
  await expectUndisturbed(instance.store, detector, task);
  const { record } = (await seriesOf(instance.store, detector, task.task_id)).find(
    (result) => result.data_start_time === from + 10 * HOUR,
  )!;
  expect(record!.score).toBeLessThan(record!.initial_score);
  expect(await seriesOf(instance.store, detector)).toEqual([]);
  const query = { term: { detector_id: detector.id } };
  await until(async () => (await opensearch('POST', `/${prefix}-checkpoints/_count`, { query })).count === 0);
});

test('a task can be stopped, and one without data fails with the reason', async () => {
  const { jobs, store } = instance;
  const detector = await addDetector(store, byHost());
  const { task_id } = await jobs.startHistorical(detector, { from, until: to });
  expect(await jobs.stopHistorical(detector, { by: 'ada' })).toMatchObject({
    task_id,
    state: 'STOPPED',
    stopped_by: 'ada',
  });
  expect(await jobs.stopHistorical(detector)).toBeUndefined();

  await jobs.startHistorical(detector, { from: to, until: to + DAY });
  expect((await untilTask(detector, (task) => task.state === 'FAILED')).error?.message).toMatch(
    /no data in the period/,
  );
  const { hits } = await store.runs.search({
    query: { term: { detector_id: detector.id } },
    sort: ['execution_start_time'],
  });
  expect(hits.hits.map((hit) => hit._source)).toMatchObject([
    {
      task_id,
      task_type: 'HISTORICAL_HC_DETECTOR',
      is_latest: false,
      detection_date_range: { start_time: from },
    },
    { state: 'FAILED', is_latest: true },
  ]);
});

test('real time keeps up while a task works in the same thread', async () => {
  const { jobs, store } = instance;
  const now = Date.now();
  await createSource(`${index}-live`, readings({ from: now - MINUTE, to: now + 5 * MINUTE }));
  const live = await addDetector(store, configOn(`${index}-live`));
  const analyses = [{ partition: ['host'], features: [{ id: 'n', name: 'n', function: 'count' as const }] }];
  // Half a million points, far more than it gets through.
  const long = await addDetector(store, configOn(index, { analyses }));
  await jobs.start(live);
  await jobs.startHistorical(long, { from, until: to });
  try {
    const begun = await untilTask(long, (task) => task.progress > 0);
    for (let round = 0; round < 3; round++) await untilCurrent(store, live);
    const task = await untilTask(long, ({ progress }) => progress > begun.progress);
    expect(task.progress).toBeLessThan(1);
    expect(task.error).toBeUndefined();
  } finally {
    await Promise.all([jobs.stop(live), jobs.stopHistorical(long)]);
  }
});

test('a feed with an end closes by itself, and the next goes on inside the same interval', async () => {
  const { jobs, store } = instance;
  const detector = await addDetector(store, configOn(index, { interval_ms: 10 * MINUTE }));
  await jobs.start(detector, { from: 0, until: from + DAY + 5 * MINUTE });
  const first = await untilRun(store, detector, (run) => run.state === 'FINISHED');
  expect(first).toMatchObject({
    open: false,
    cursor: from + DAY,
    counts: { processed_record_count: 3 * 1445 },
  });
  expect((await bucketsOf(store, detector)).at(-1)).toMatchObject({ is_interim: true, event_count: 15 });

  await jobs.start(detector, { from: 0, until: Date.now() });
  const second = await untilRun(store, detector, (run) => run.state === 'FINISHED');
  expect(second).toMatchObject({
    cursor: to,
    counts: { processed_record_count: 3 * 2880, bucket_count: 288 },
  });
  await expectUndisturbed(store, detector);
});

test('models beyond the memory budget wait in the checkpoint index, with the same results', async () => {
  const source = `${index}-many`;
  await createSource(source, readings({ from, to: from + 5 * HOUR, everyMs: MINUTE, hosts: 30 }));
  const { jobs, store } = startJobs(`${prefix}-small`, { settings: { memory_budget: '500kb' } });
  try {
    const detector = await addDetector(store, configOn(source, { interval_ms: MINUTE }, ['host']));
    await jobs.open(detector);
    await jobs.start(detector, { from: 0, until: from + 5 * HOUR });
    const { model } = await untilRun(store, detector, (run) => run.state === 'FINISHED' && !run.lease);
    expect(model?.model_count).toBe(30);
    await expectUndisturbed(store, detector);
    await until(
      async () => (await opensearch('GET', `/${prefix}-small-checkpoints/_count`)).count === 30 + 1,
    );
  } finally {
    await jobs.shutDown();
  }
});

test('a preview gives the results of a task, warmed up on the data before its period', async () => {
  const { jobs, store } = instance;
  const detector = detectorOf(byHost());
  const period = { from: from + 39 * HOUR, to: from + 41 * HOUR };
  const preview = await jobs.preview(detector, store.cluster, period);
  expect(preview).toMatchObject({ ...period, series_count: 3, sampled: undefined });
  const expected = await undisturbed(store, detector, period.from - 48 * MINUTE, period.to);
  expectSame(
    preview.results,
    expected.slice(48).flatMap(({ series }) => series),
  );

  const window = await jobs.scoreWindow(detector, store.cluster, from + 40 * HOUR + MINUTE);
  expect(window.map(({ anomaly_grade }) => anomaly_grade > 0)).toEqual([true, true, true]);
  expect((await jobs.preview(detector, store.cluster, { from: 0, to: from })).warnings).toEqual([
    expect.stringMatching(/no data/),
  ]);
});

test('a preview of too much says what it left out', async () => {
  const { jobs, store } = instance;
  const preview = await jobs.preview(detectorOf(configOn(index, { interval_ms: 10_000 })), store.cluster, {
    from,
    to,
  });
  expect(preview.sampled).toMatch(/Only the last 33 hours/);
  expect(preview.buckets).toHaveLength(12_000);
});
