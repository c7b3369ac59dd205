/** A divided detector in one instance. `partitions_instances.test.ts` has several. */
import type { Detector, DetectorInput } from '../../common/detector';
import { DAY, intervalStart, MINUTE, SECOND } from '../../common/duration';
import { blobsOf } from '../../server/jobs/session/manifest';
import type { StoredRun } from '../../server/store/stored_run';
import { documentsOf, FROM, loadDump, SOURCE_FIELDS, STOPPED_AT } from '../fixtures/stored';
import { addDetector, changeDetector, seriesOf, startJobs, untilRun, type Instance } from '../support/jobs';
import { createIndex, deleteIndices, indexDocuments, opensearch, uniqueName } from '../support/opensearch';
import {
  createFleet,
  expectAsWhole,
  fleetConfig,
  HOSTS,
  PARTITIONS,
  partitionsOf,
} from '../support/partitions';
import { FAULTS, startProxy, type Passing, type Proxy } from '../support/proxy';
import { expectSame, expectUndisturbed } from '../support/undisturbed';
import { eventually, until } from '../support/until';

const prefix = uniqueName('partitions');
const source = `${prefix}-source`;
const START = intervalStart(Date.now(), DAY) - DAY;
const at = (second: number): number => START + second * SECOND;
/** For a feed in real time that has read all there is to read by `second`, for the next minutes. */
const restingAt = (second: number) => ({
  delay_ms: Date.now() - at(second) - 500,
  frequency_ms: 60 * MINUTE,
});
const forRange = (request: Passing): boolean => request.body.includes('"range":{"host"');

let proxy: Proxy;
let jobs: Instance['jobs'];
let store: Instance['store'];

const add = (changes?: Partial<DetectorInput>) => addDetector(store, fleetConfig(source, changes));

async function feed(detector: Detector, to: number, on = { jobs, store }): Promise<StoredRun> {
  await on.jobs.start(detector, { from: FROM, until: to });
  return (await untilRun(on.store, detector, (run) => run.state === 'FINISHED' && !run.lease)) as StoredRun;
}

const untilUnloaded = (detector: Detector) =>
  until(async () => (await partitionsOf(store, detector)).every((partition) => !partition));

async function blobKeys({ id }: Detector): Promise<string[]> {
  await opensearch('POST', `/${prefix}-checkpoints/_refresh`);
  const body = { size: 10_000, _source: ['key'], query: { term: { detector_id: id } } };
  const { hits } = await opensearch('POST', `/${prefix}-checkpoints/_search`, body);
  return hits.hits.map(({ _source }) => _source.key).sort();
}

/** That the checkpoint index has just what the checkpoint and the snapshots need. */
function expectTidy(detector: Detector): Promise<void> {
  return eventually(
    async () => {
      const run = await store.runs.live(detector.id);
      const { snapshots } = await jobs.snapshots.list(detector);
      const manifests = [run?.checkpoint, ...snapshots.map(({ parts }) => parts[0].checkpoint)];
      const needed = await Promise.all(manifests.map((each) => blobsOf(store.blobs, each?.key ?? '')));
      const all = new Set([...needed.flat(), ...(run?.division?.saved.parts ?? [])]);
      expect(await blobKeys(detector)).toEqual([...all].sort());
    },
    { timeoutMs: 20_000 },
  );
}

beforeAll(async () => {
  proxy = await startProxy();
  await createFleet(source, START, at(200));
  const settings = { ...PARTITIONS, workers: 2, lease_duration: '2s' };
  ({ jobs, store } = startJobs(prefix, { settings, url: proxy.url }));
});

afterEach(() => void (proxy.intercept = undefined));

afterAll(async () => {
  await jobs.shutDown();
  await proxy.close();
  await deleteIndices(`${prefix}*`);
});

test('goes on over stops, a change of settings, an open last interval and a revert, and is deleted whole', async () => {
  let detector = await add();
  const { division, model } = await feed(detector, at(70) + 500);
  expect(division?.sizes).toEqual([6, 6, 6, 6]);
  expect(model).toMatchObject({ model_count: HOSTS, partition_field_count: HOSTS, updates: 70 });
  const interim = (await seriesOf(store, detector)).filter(({ is_interim }) => is_interim);
  expect(interim.map(({ data_start_time }) => data_start_time)).toEqual(Array(HOSTS).fill(at(70)));
  const { active } = await jobs.snapshots.list(detector);

  const rules = [{ conditions: [{ applies_to: 'actual', operator: 'lt', value: -1 }] }];
  detector = await changeDetector(store, detector, { analyses: [{ ...detector.analyses[0], rules }] } as any);
  expect((await feed(detector, at(120))).division?.id).toBeGreaterThan(division?.id ?? NaN);
  await expectAsWhole(store, detector);
  await expectTidy(detector);

  await jobs.snapshots.revert(detector, String(active), true);
  expect(await store.runs.live(detector.id)).toMatchObject({ cursor: at(70) });
  expect(await feed(detector, at(150))).toMatchObject({ warnings: [], division: { wanted: 4 } });
  await expectAsWhole(store, detector);
  await expectTidy(detector);

  await jobs.remove(detector, { results: true });
  expect([await blobKeys(detector), await store.partitions.list()]).toEqual([[], []]);
});

test('while it runs, it has profiles, statistics and snapshots, and a forced stop loses nothing', async () => {
  const detector = await add(restingAt(100));
  await jobs.start(detector, { from: START });
  await untilRun(store, detector, (run) => run.state === 'RUNNING' && !run.backlog);
  const entity = await jobs.entityProfile(detector, [{ name: 'host', value: 'host-9' }]);
  expect(entity).toMatchObject({ state: 'RUNNING', is_active: true });
  await eventually(async () => {
    const [[stats], { division, model, run }] = await Promise.all([jobs.stats(), jobs.profile(detector)]);
    const each = { instance: stats.instance, model_count: 6, cursor: run?.cursor };
    expect(division).toMatchObject({ field: 'host', partitions: Array(4).fill(each) });
    expect([stats.model_count, stats.memory?.models]).toEqual([HOSTS, model?.bytes]);
  });

  // One partition cannot write its models, which it does in the background, so all are asked again.
  proxy.intercept = ({ path, body }) => {
    if (!path.includes('-checkpoints/_bulk') || body.split('{"index"').length <= 6) return undefined;
    proxy.intercept = undefined;
    return { status: 400, body: { error: { type: 'illegal_argument_exception', reason: 'Refused' } } };
  };
  const { parts } = await jobs.snapshots.take(detector, {});
  expect([proxy.intercept, parts[0].model?.model_count]).toEqual([undefined, HOSTS]);
  expect(await store.blobs.get((await blobsOf(store.blobs, parts[0].checkpoint.key)) ?? [])).toEqual(
    Array(HOSTS + 1).fill(expect.any(Uint8Array)),
  );
  await jobs.stop(detector, { force: true });
  await untilUnloaded(detector);
  await feed(await changeDetector(store, detector, { delay_ms: 0, frequency_ms: undefined }), at(190));
  await expectAsWhole(store, detector);
  await expectTidy(detector);
});

test("a partition's fault is the detector's, and a corrupt part falls back on the last snapshot", async () => {
  const detector = await add({ results: { pack: true } });
  proxy.intercept = (request) =>
    forRange(request) && request.body.includes('"lt":"host-') && request.body.includes('composite')
      ? FAULTS.shardFailure(request)
      : undefined;
  const feeding = feed(detector, at(90));
  await untilRun(store, detector, ({ error }) => error?.kind === 'cluster_unavailable');
  proxy.intercept = undefined;
  const { division } = await feeding;
  await expectAsWhole(store, detector);

  await untilUnloaded(detector);
  await store.blobs.delete(division?.saved.parts.slice(2, 3) ?? []);
  const { warnings } = await feed(detector, at(120));
  expect(warnings).toMatchObject([{ message: expect.stringContaining('went back to snapshot') }]);
  await expectAsWhole(store, detector);
});

const FORBIDDEN = {
  type: 'search_phase_execution_exception',
  reason: 'all shards failed',
  root_cause: [
    {
      type: 'exception',
      reason:
        "[range] queries on [text] or [keyword] fields cannot be executed when 'search.allow_expensive_queries' is set to false.",
    },
  ],
};

test.each<[string, (request: Passing) => any, RegExp]>([
  [
    'forbids the queries from the start',
    () => ({ status: 400, body: { error: FORBIDDEN } }),
    /forbids range/,
  ],
  [
    'forbids them once it is divided',
    ({ body }) => (body.includes('composite') ? { status: 400, body: { error: FORBIDDEN } } : undefined),
    /forbids range/,
  ],
  [
    'finds other values than it shows, as when a field is masked later',
    async ({ forward, body }) => forward(body.replaceAll('"gte":"host-', '"gte":"host-0')),
    /gave other values/,
  ],
])('it is whole, and says why, where the cluster %s', async (_, answer, reason) => {
  const detector = await add(restingAt(90));
  proxy.intercept = (request) => (forRange(request) ? answer(request) : undefined);
  await jobs.start(detector, { from: START });
  await untilRun(store, detector, (run) => run.state === 'RUNNING' && !run.backlog);
  const { division, undivided, error } = await jobs.profile(detector);
  expect([division, undivided, error]).toEqual([undefined, expect.stringMatching(reason), undefined]);
  await jobs.stop(detector);
  await expectAsWhole(store, detector);
});

test('a population stays whole and says why; a small detector says nothing', async () => {
  const features = [{ id: 'value', name: 'value', function: 'mean' as const, field: 'value' }];
  const [population, small] = await Promise.all([
    add({ analyses: [{ over: 'host', features }] }),
    add({ analyses: [{ partition: ['zone'], features }] }),
  ]);
  const runs = await Promise.all([feed(population, at(60)), feed(small, at(60))]);
  expect(runs.map(({ division, undivided }) => [division, undivided?.reason])).toEqual([
    [undefined, 'a population compares its members with each other'],
    [undefined, undefined],
  ]);
  await expectUndisturbed(store, small);
});

test('a checkpoint of release 0.1.0 is divided, and goes on as it does whole', async () => {
  const end = STOPPED_AT + 10 * MINUTE;
  const goneOn = async (most: number) => {
    const own = `${prefix}-released-${most}`;
    await createIndex(`${own}-source`, SOURCE_FIELDS);
    await indexDocuments(`${own}-source`, documentsOf(FROM, end));
    await loadDump('models/hosts_1', own);
    const settings = {
      partition_entities: 1,
      max_partitions: most,
      lease_duration: '2s',
      result_retention: '100y',
    };
    const instance = startJobs(own, { settings });
    try {
      const [detector] = await instance.store.detectors.list();
      return { run: await feed(detector, end, instance), series: await seriesOf(instance.store, detector) };
    } finally {
      await instance.jobs.shutDown();
    }
  };
  const [whole, divided] = await Promise.all([goneOn(1), goneOn(2)]);
  expect(whole.run.division).toBeUndefined();
  expect(divided.run).toMatchObject({ warnings: [], division: { sizes: [1, 1] }, model: whole.run.model });
  expect(divided.series.at(-1)).toMatchObject({
    data_end_time: end,
    feature_data: [{ expected: expect.any(Number) }],
  });
  expectSame(divided.series, whole.series);
});
