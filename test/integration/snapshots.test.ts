/** Model snapshots and forgetting, through a real process. The data is past, so nothing waits for the clock. */
import type { Detector } from '../../common/detector';
import { DAY, MINUTE, SECOND } from '../../common/duration';
import { Random } from '../../server/engine/random';
import { blobsOf } from '../../server/jobs/session/manifest';
import type { Store } from '../../server/store/store';
import { startDriftwood, type Driftwood } from '../support/driftwood';
import {
  bucketsOf,
  configOn,
  createSource,
  readings,
  seriesOf,
  storeAt,
  untilCurrent,
  untilRun,
} from '../support/jobs';
import { at, events, F, J, job, JobsApi, several, timeline } from '../support/jobs_api';
import { deleteIndices, opensearch, openSearchUrl } from '../support/opensearch';
import { startProxy, type Proxy } from '../support/proxy';
import { expectSame, expectUndisturbed } from '../support/undisturbed';
import { eventually, until } from '../support/until';

const mean = { function: 'mean', field_name: 'v', partition_field_name: 'host' };
const QUICK = { warm_up: 40 };
const SURGE = { from: 200, to: 260 };
/** Host a is at 300 during the surge, and once more at minute 330. Host c falls silent early on. */
function levels(name: string): object[] {
  const random = new Random(5);
  const isHigh = (minute: number) => (minute >= SURGE.from && minute < SURGE.to) || minute === 330;
  return timeline(0, 400, (minute) =>
    ['a', 'b', 'c'].slice(0, minute < 60 ? 3 : 2).map((host) => ({
      host: `${name}-${host}`,
      v: Math.round((host === 'a' && isHigh(minute) ? 300 : 100) + 3 * random.normal()),
    })),
  );
}

let proxy: Proxy;
let driftwood: Driftwood;
let ml: JobsApi;
let store: Store;

const S = (id: string) => `${J}/${id}/model_snapshots`;
const idsOf = async (id: string, rest = '') =>
  (await ml.get(S(id) + rest)).model_snapshots.map((each) => each.snapshot_id);
const detectorOf = async (id: string): Promise<Detector> => (await store.detectors.get(id))!.value;
const incidentsOf = async (id: string) => (await driftwood.api('GET', `/incidents?detector=${id}`)).incidents;
const incidentAt = (id: string, minute: number) =>
  until(async () =>
    (await incidentsOf(id)).find(({ start, end }) => start <= at(minute) && at(minute) < end),
  );
const untilIdle = (detector: Detector) => untilRun(store, detector, (run) => !run.lease && !run.relearning);

/** A job with a snapshot at each of the minutes. With hosts and an index of its own, it shares no incident. */
async function fed(id: string, minutes: number[], hosts = id): Promise<Detector> {
  const feed = await ml.feedOf(`${id}-levels`, { host: 'keyword', v: 'double' }, levels(hosts));
  await ml.put(`${J}/${id}`, job(mean, QUICK, feed));
  for (const minute of minutes) await ml.resume(id, at(minute));
  return detectorOf(id);
}

async function storedBlobs(id: string): Promise<string[]> {
  await opensearch('POST', `/${driftwood.prefix}-checkpoints/_refresh`);
  const body = { size: 1000, _source: ['key'], query: { term: { detector_id: id } } };
  const { hits } = await opensearch('POST', `/${driftwood.prefix}-checkpoints/_search`, body);
  return hits.hits.map((hit) => hit._source.key).sort();
}

/** That the checkpoint index holds what the model and its snapshots name, and nothing else. */
async function expectJustNamedBlobs(id: string): Promise<void> {
  const run = await store.runs.live(id);
  const checkpoints = [
    run!.checkpoint!,
    ...(await store.snapshots.of(run)).map(({ parts }) => parts[0].checkpoint),
  ];
  const named = await Promise.all(checkpoints.map(({ key }) => blobsOf(store.blobs, key)));
  await eventually(async () => expect(await storedBlobs(id)).toEqual([...new Set(named.flat())].sort()), {
    timeoutMs: 10 * SECOND,
  });
}

async function damage(id: string, number: number): Promise<void> {
  const snapshot = await store.snapshots.get(await store.runs.live(id), number);
  await store.blobs.delete([(await blobsOf(store.blobs, snapshot!.parts[0].checkpoint.key))![1]]);
}

beforeAll(async () => {
  proxy = await startProxy();
  driftwood = await startDriftwood({ opensearch: proxy.url, cleanUpAt: openSearchUrl(), ready: false });
  await until(() => driftwood.api('GET', '/health'));
  ml = new JobsApi(driftwood);
  store = storeAt(driftwood.prefix);
});
afterAll(() => driftwood.cleanUp().finally(proxy.close));

test.concurrent(
  'each close takes a snapshot, which can be listed, described, upgraded and deleted',
  async () => {
    await fed('kept', [100, 150, 190]);
    await ml.post(`${J}/kept/_open`);
    await ml.post(`${J}/kept/_close`);
    const { count, model_snapshots: listed } = await ml.get(S('kept'));
    expect(count).toBe(3);
    expect(listed[0]).toMatchObject({
      job_id: 'kept',
      snapshot_id: '3',
      retain: false,
      latest_record_time_stamp: at(189),
      latest_result_time_stamp: at(189),
      model_size_stats: { total_partition_field_count: 3 },
    });
    expect((await ml.get(`${J}/kept`)).jobs[0].model_snapshot_id).toBe('3');
    expect(await idsOf('kept', '/1,3,9')).toEqual(['3', '1']);
    expect(await idsOf('kept', '/_all?desc=false&from=1&size=1')).toEqual(['2']);
    expect(await idsOf('kept', `?start=${listed[1].timestamp}&end=${listed[0].timestamp}`)).toEqual(['2']);
    // Three heads and two hosts in each, and the silent host's model once.
    await eventually(async () => expect(await storedBlobs('kept')).toHaveLength(10));

    expect(await ml.post(`${S('kept')}/2/_update`, { description: 'Quiet', retain: true })).toMatchObject({
      acknowledged: true,
      model: { description: 'Quiet', retain: true },
    });
    expect(await ml.post(`${S('kept')}/2/_upgrade?wait_for_completion=true`)).toMatchObject({
      completed: true,
    });
    expect((await ml.get(`${S('kept')}/_all/_upgrade/_stats`)).count).toBe(0);
    expect(await storedBlobs('kept')).toHaveLength(10);
    await damage('kept', 1);
    await ml.expectRefusals([
      [
        'POST',
        `${S('kept')}/1/_upgrade?wait_for_completion=true`,
        undefined,
        /^409 .* a part of it is missing/,
      ],
      ['POST', `${S('kept')}/1/_revert`, {}, /^409 The snapshot 1 is damaged/],
      ['DELETE', `${S('kept')}/3`, undefined, /^409 The snapshot 3 is the active one/],
      ['POST', `${S('kept')}/3/_upgrade`, undefined, /^409 The snapshot 3 is the active one/],
      ['POST', `${S('kept')}/not_there/_revert`, {}, /^404 No model snapshot with id \[not_there\]/],
      ['POST', `${S('kept')}/4/_update`, {}, /^404/],
      ['DELETE', `${S('none')}/1`, undefined, /^404 No known job/],
      ['GET', `${S('kept')}?sort=size`, undefined, /^400 sort/],
      ['POST', `${S('kept')}/2/_update`, { keep: true }, /^400 keep/],
    ]);
    expect((await ml.get(`${S('kept')}/1/_upgrade/_stats`)).model_snapshot_upgrades).toMatchObject([
      { job_id: 'kept', snapshot_id: '1', state: 'failed' },
    ]);

    await ml.send('DELETE', `${S('kept')}/1`);
    await expectJustNamedBlobs('kept');
    await ml.resume('kept', at(195));
    await ml.post(`${J}/kept/_update`, { model_snapshot_retention_days: 0 });
    expect(
      await ml.send('DELETE', '/_delete_expired_data/kep*', { requests_per_second: 1e5, timeout: '10h' }),
    ).toEqual({ deleted: true });
    expect(await idsOf('kept')).toEqual(['4', '2']);
    await expectJustNamedBlobs('kept');
    await ml.post(`${J}/kept/_reset`);
    expect([await idsOf('kept'), await storedBlobs('kept')]).toEqual([[], []]);
  },
);

test.concurrent('a revert that keeps the results makes the model forget what followed', async () => {
  const detector = await fed('keeps', [190, SURGE.to]);
  const before = await seriesOf(store, detector);
  const { id: surge } = await incidentAt('keeps', SURGE.from);
  expect((await ml.post(`${S('keeps')}/1/_revert`)).model.snapshot_id).toBe('1');
  expect((await ml.get(`${J}/keeps`)).jobs[0].model_snapshot_id).toBe('1');
  expect(await seriesOf(store, detector)).toEqual(before);
  await ml.post(`${J}/keeps/_open`);
  expect(await ml.refusal('POST', `${S('keeps')}/1/_revert`)).toMatch(/^409 .* close it first/);
  await ml.resume('keeps', at(300));
  const after = (await seriesOf(store, detector)).slice(before.length);
  expect(after[0].data_start_time).toBe(at(SURGE.to));
  expect(Math.max(...after.map(({ feature_data }) => feature_data[0].upper!))).toBeLessThan(130);
  expect((await driftwood.api('GET', `/incidents/${surge}/forgotten`)).detectors).toMatchObject([
    { forgotten: { start: at(190), end: at(SURGE.to) } },
  ]);
  await ml.send('DELETE', `${S('keeps')}/1`);
  await expectJustNamedBlobs('keeps');
});

test.concurrent('posted documents are taken again after a revert, and `empty` begins anew', async () => {
  await ml.analyse('posted', job({ function: 'count' }, QUICK), events(0, 100));
  const detector = await detectorOf('posted');
  const post = async (documents: Iterable<object>) => {
    await ml.post(`${J}/posted/_open`);
    const counts = await ml.data('posted', documents);
    await ml.post(`${J}/posted/_close`);
    return counts;
  };
  await post(events(100, 150, { 120: 500 }));
  await incidentAt('posted', 120);
  await ml.post(`${S('posted')}/1/_revert`, { delete_intervening_results: true });
  expect([(await bucketsOf(store, detector)).length, await incidentsOf('posted')]).toEqual([100, []]);
  expect(await post(events(100, 150))).toMatchObject({ out_of_order_timestamp_count: 0 });
  await ml.analyse('straight', job({ function: 'count' }, QUICK), events(0, 150));
  expectSame(await seriesOf(store, detector), await seriesOf(store, await detectorOf('straight')));

  await ml.post(`${S('posted')}/empty/_revert`);
  expect((await ml.get(`${J}/posted`)).jobs[0].model_snapshot_id).toBeUndefined();
  expect((await post(events(140, 160))).processed_record_count).toBe([...events(150, 160)].length);
  const results = await seriesOf(store, detector);
  expect([results.length, results.at(-1)?.feature_data[0].expected]).toEqual([160, undefined]);
  await ml.post(`${S('posted')}/empty/_revert?delete_intervening_results=true`);
  expect([await seriesOf(store, detector), (await ml.stats('posted')).data_counts.bucket_count]).toEqual([
    [],
    0,
  ]);
  await post(events(0, 150));
  expectSame(await seriesOf(store, detector), await seriesOf(store, await detectorOf('straight')));
  await expectJustNamedBlobs('posted');
});

test.concurrent.each([
  ['relearn', [190, 400]],
  ['retrain', [400]],
])(
  'a forgotten period keeps its results and its incident (%s), and can be learned again',
  async (way, minutes) => {
    const detector = await fed(way, minutes);
    const before = await seriesOf(store, detector);
    const { id } = await incidentAt(way, SURGE.from);
    await driftwood.api('POST', `/incidents/${id}/notes`, { text: 'A load test' });
    const path = `/incidents/${id}/forgotten`;
    expect((await driftwood.api('GET', path)).detectors).toEqual([
      { detector_id: way, name: way, way, since: at(way === 'relearn' ? 190 : 0) },
    ]);
    expect(
      (await driftwood.request('PUT', `/api/driftwood${path}`, { from: at(390), to: at(395) })).status,
    ).toBe(400);
    const period = { start: at(SURGE.from), end: at(SURGE.to) };
    await driftwood.api('PUT', path, { from: period.start, to: period.end });
    await untilIdle(detector);

    await fed(`${way}-spared`, [SURGE.from], way);
    await ml.post(`${J}/${way}-spared/_open`);
    await ml.post(`${F}/${way}-spared/_start`, { start: period.end, end: at(400) });
    const spared = await detectorOf(`${way}-spared`);
    await untilRun(store, spared, (run) => !run.open && !run.lease);
    const isLater = ({ data_start_time }) => data_start_time >= period.end;
    const after = await seriesOf(store, detector);
    expectSame(after.filter(isLater), (await seriesOf(store, spared)).filter(isLater));
    expect(after.filter((each) => !isLater(each))).toEqual(before.filter((each) => !isLater(each)));
    await eventually(async () =>
      expect((await incidentsOf(way)).map(({ start, end }) => [start, end <= period.end])).toEqual([
        [at(330), false],
        [period.start, true],
      ]),
    );
    expect((await driftwood.api('GET', `/incidents/${id}`)).notes).toHaveLength(1);
    expect((await driftwood.api('GET', path)).detectors[0].forgotten).toEqual(period);
    expect((await ml.stats(way)).data_counts.bucket_count).toBe(400);

    expect((await driftwood.api('DELETE', path)).detectors[0].forgotten).toBeUndefined();
    await untilIdle(detector);
    await expectUndisturbed(store, detector);
    await expectJustNamedBlobs(way);
  },
);

test.concurrent(
  'what is gone from the source is not learned as an outage, and keeps its results',
  async () => {
    const index = `${driftwood.prefix}-fading`;
    const fading = await ml.feedOf('fading', { user: 'keyword' }, [...events(0, 300, { 120: 500 })]);
    await ml.lookBack('fading', job({ function: 'count' }, QUICK, fading), at(100));
    await ml.resume('fading', at(300));
    await ml.lookBack('unsaved', job({ function: 'count' }, QUICK, fading), at(300));
    const detector = await detectorOf('fading');
    const path = `/incidents/${(await incidentAt('fading', 120)).id}/forgotten`;
    const ways = async () =>
      Object.fromEntries((await driftwood.api('GET', path)).detectors.map(({ name, way }) => [name, way]));
    await eventually(async () => expect(await ways()).toEqual({ fading: 'relearn', unsaved: 'retrain' }));
    const counts = async () =>
      (await seriesOf(store, detector)).map(({ feature_data }) => feature_data[0].data);
    const before = await counts();
    await opensearch('POST', `/${index}/_delete_by_query?refresh=true`, {
      query: { range: { t: { gte: at(150), lt: at(200) } } },
    });
    await driftwood.api('PUT', path);
    expect((await untilIdle(detector)).warnings).toMatchObject([
      { message: expect.stringContaining('documents are gone') },
    ]);
    await untilIdle(await detectorOf('unsaved'));
    expect(await counts()).toEqual(before);
    expect((await ml.results('fading', 'records')).map(({ timestamp }) => timestamp)).toEqual([at(120)]);

    await deleteIndices(index);
    expect(await ways()).toEqual({ fading: 'roll_back', unsaved: 'impossible' });
    const { detectors } = await driftwood.api('PUT', path);
    expect(detectors.find(({ name }) => name === 'fading').forgotten).toEqual({
      start: at(100),
      end: at(300),
    });
    expect((await driftwood.request('DELETE', `/api/driftwood${path}`)).body.error.reason).toMatch(
      /documents of this period are gone/,
    );
    expect(await counts()).toEqual(before);
  },
);

test.concurrent(
  'log categories keep their ids when a period is forgotten, and go with deleted results',
  async () => {
    const lines = timeline(0, 200, (minute) => [
      ...several(5 + (minute % 2), { line: 'Request served from cache' }),
      ...several(minute === 120 ? 60 : 0, { line: 'Database refused the connection' }),
      ...several(minute >= 150 ? 1 : 0, { line: 'Scheduled compaction has finished cleanly' }),
    ]);
    const source = await ml.feedOf('lines', { line: 'text' }, lines);
    const analysis = { ...QUICK, categorization_field_name: 'line' };
    await ml.lookBack(
      'logs',
      job({ function: 'count', by_field_name: 'mlcategory' }, analysis, source),
      at(100),
    );
    await ml.resume('logs', at(200));
    const categories = async () =>
      (await ml.results('logs', 'categories')).map((each) => [
        each.category_id,
        each.terms,
        each.num_matches,
      ]);
    const before = await categories();
    expect(before).toHaveLength(3);
    await driftwood.api('PUT', `/incidents/${(await incidentAt('logs', 120)).id}/forgotten`, {
      from: at(120),
      to: at(121),
    });
    await untilIdle(await detectorOf('logs'));
    expect(await categories()).toEqual([[1, before[0][1], before[0][2] - 5], before[1], before[2]]);
    await ml.post(`${S('logs')}/1/_revert?delete_intervening_results=true`);
    expect((await categories()).map(([id]) => id)).toEqual([1]);
  },
);

test.concurrent('a corrupt checkpoint falls back on the last sound snapshot', async () => {
  const detector = await fed('corrupt', [100, 150, 190]);
  await damage('corrupt', 3);
  await damage('corrupt', 2);
  await ml.resume('corrupt', at(400));
  expect((await store.runs.live('corrupt'))?.warnings).toMatchObject([
    { kind: 'checkpoint', message: expect.stringContaining('went back to snapshot 1') },
  ]);
  await expectUndisturbed(store, detector);
  const { snapshots } = await driftwood.api('GET', '/detectors/corrupt/snapshots');
  expect(snapshots.filter(({ problem }) => problem).map(({ id }) => id)).toEqual(['3', '2']);
});

test.concurrent(
  'a running detector takes snapshots by itself, and goes on from one that it is reverted to',
  async () => {
    const index = `${driftwood.prefix}-now`;
    await createSource(index, readings({ from: Date.now() - 2 * MINUTE, to: Date.now() + 5 * MINUTE }));
    const detector = await driftwood.api(
      'POST',
      '/app/detectors',
      configOn(index, { snapshots: { interval_ms: SECOND } }),
    );
    expect(detector.dialect.name).toBe('detectors');
    const path = `/detectors/${detector.id}/snapshots`;
    await driftwood.api('POST', `/app/detectors/${detector.id}/start`);
    await until(async () => (await driftwood.api('GET', path)).snapshots.length >= 2);
    const { snapshots } = await driftwood.api('POST', path, { description: 'Before the release' });
    expect(snapshots.map(({ description }) => description)).toEqual(
      expect.arrayContaining(['Before the release', 'Periodic']),
    );
    await driftwood.api('POST', `${path}/1/revert`, { delete_intervening_results: true });
    await untilCurrent(store, detector);
    await driftwood.api('POST', `/app/detectors/${detector.id}/stop`);
    await expectUndisturbed(store, detector);
    await expectJustNamedBlobs(detector.id);
  },
);

describe('alone', () => {
  const DELETION = /-results.*_delete_by_query/;

  /** Kills the process at each of the writes in turn, which the node never gets, and starts it again. */
  async function killedAt(writes: RegExp[], ask: () => Promise<unknown>): Promise<void> {
    const left = [...writes];
    let killed = 0;
    proxy.intercept = async ({ path, body }) => {
      if (!left[0]?.test(`${path} ${body}`)) return undefined;
      left.shift();
      await driftwood.kill();
      killed++;
      return 'cut';
    };
    await ask().catch(() => undefined);
    for (let starts = 0; starts < writes.length; starts++) {
      await until(() => killed > starts);
      await driftwood.start();
    }
    await until(() => driftwood.api('GET', '/health'));
  }

  test('a revert, and forgetting, are carried out after a kill in the middle', async () => {
    const detector = await fed('killed', [190, 400]);
    await incidentAt('killed', SURGE.from);
    // Before the commit that takes the model back, and then before the results go.
    await killedAt([/-state\/_doc\/live%3Akilled.*"void_after"/, DELETION], () =>
      ml.post(`${S('killed')}/1/_revert?delete_intervening_results=true`),
    );
    await untilRun(store, detector, (run) => run.cursor === at(190) && !run.lease);
    await expectUndisturbed(store, detector);
    await eventually(async () => expect(await incidentsOf('killed')).toEqual([]));
    await ml.resume('killed', at(400));
    await expectUndisturbed(store, detector);

    const path = `/incidents/${(await incidentAt('killed', SURGE.from)).id}/forgotten`;
    await driftwood.api('PUT', path);
    await untilIdle(detector);
    await killedAt([DELETION], () => driftwood.api('DELETE', path));
    await untilIdle(detector);
    await expectUndisturbed(store, detector);
    await expectJustNamedBlobs('killed');
  });

  test('upgrade mode halts what is open and starts nothing, and loses nothing', async () => {
    await ml.open(
      'halted',
      job({ function: 'count' }, QUICK, {
        datafeed_config: { indices: [`${driftwood.prefix}-killed-levels`] },
      }),
    );
    await ml.open('closable', job({ function: 'count' }));
    await ml.data('closable', events(0, 10));
    expect((await ml.get('/memory/_local/_stats')).nodes).toEqual({
      [(await ml.stats('closable')).node.id]: expect.objectContaining({
        mem: expect.objectContaining({
          ml: expect.objectContaining({
            anomaly_detectors_in_bytes: (await ml.stats('closable')).model_size_stats.model_bytes,
          }),
        }),
      }),
    });
    await ml.post(`${F}/halted/_start`, { start: Date.now() });
    await ml.post('/set_upgrade_mode?enabled=true');
    const assignment_explanation = 'persistent task cannot be assigned while upgrade mode is enabled.';
    expect(await ml.stats('halted')).toMatchObject({ state: 'opened', assignment_explanation });
    expect((await ml.get(`${F}/halted/_stats`)).datafeeds).toMatchObject([
      { state: 'started', assignment_explanation },
    ]);
    expect((await ml.get('/info')).upgrade_mode).toBe(true);
    await ml.expectRefusals([
      ['POST', `${J}/killed/_open`, undefined, /^429 Upgrade mode is on/],
      ['POST', `${J}/closable/_data`, { t: at(11) }, /^429 Upgrade mode is on/],
      ['POST', `${S('killed')}/1/_revert`, {}, /^429 Upgrade mode is on/],
    ]);
    await ml.post(`${J}/closable/_close`);
    expect(await ml.results('closable', 'buckets')).toHaveLength(10);
    expect((await ml.stats('halted')).node).toBeUndefined();
    await ml.post('/set_upgrade_mode');
    await until(async () => (await ml.stats('halted')).node);
    await ml.post(`${J}/halted/_close`);
  });

  test('expired results, and what a deleted job has left, are deleted on request', async () => {
    await ml.post(`${J}/closable/_update`, { results_retention_days: 1 });
    await opensearch('POST', `/${driftwood.prefix}-buckets/_update_by_query?refresh=true`, {
      query: {
        bool: {
          filter: [
            { terms: { detector_id: ['closable', 'killed'] } },
            { range: { data_start_time: { lt: at(4) } } },
          ],
        },
      },
      script: { source: `ctx._source.execution_end_time = ${Date.now() - 2 * DAY}L` },
    });
    await store.blobs.put({ detector_id: 'gone', run: 'live:gone' }, [Buffer.from('left')]);
    expect(await storedBlobs('gone')).toHaveLength(1);
    expect(await ml.send('DELETE', '/_delete_expired_data')).toEqual({ deleted: true });
    expect(await ml.results('closable', 'buckets')).toHaveLength(6);
    expect(await ml.results('killed', 'buckets')).toHaveLength(400);
    expect(await storedBlobs('gone')).toEqual([]);
  });

  test('the estimate of memory grows with the cardinalities, which it asks for', async () => {
    const path = `${J}/_estimate_model_memory`;
    const analysis_config = { bucket_span: '15m', detectors: [mean] };
    const megabytes = async (host: number) =>
      Number(
        /^(\d+)mb$/.exec(
          (await ml.post(path, { analysis_config, overall_cardinality: { host } })).model_memory_estimate,
        )?.[1],
      );
    expect((await megabytes(50_000)) / (await megabytes(5000))).toBeCloseTo(10, 1);
    await ml.expectRefusals([
      ['POST', path, { analysis_config }, /^400 overall_cardinality: needs the number of values of host/],
      [
        'POST',
        path,
        { analysis_config: { detectors: [{ function: 'mean' }] } },
        /^400 analysis_config.detectors.0.field_name/,
      ],
    ]);
  });

  test('rounds go on while a checkpoint is written, and it counts only once it is whole', async () => {
    const index = `${driftwood.prefix}-held`;
    const now = Date.now();
    await createSource(index, readings({ from: now - MINUTE, to: now + 5 * MINUTE, hosts: 3 }));
    const detector = await driftwood.api('POST', '/app/detectors', configOn(index, {}, ['host']));
    const path = `/detectors/${detector.id}/snapshots`;
    await driftwood.api('POST', `/app/detectors/${detector.id}/start`);
    const scoresWhileHeld = async () => {
      const before = await untilCurrent(store, detector);
      let [isHeld, release] = [false, (_?: 'cut') => {}];
      const gate = new Promise<'cut' | undefined>((resolve) => (release = resolve));
      proxy.intercept = ({ path: asked, body }) =>
        /-checkpoints\/_bulk/.test(asked) && body.includes('"data"') && (isHeld = true) ? gate : undefined;
      const answer = driftwood.api('POST', path, {}).catch(() => undefined);
      await until(() => isHeld);
      const { cursor, checkpoint } = await untilCurrent(store, detector);
      expect(checkpoint).toEqual(before.checkpoint);
      proxy.intercept = undefined;
      return { cursor, answer, release };
    };

    const first = await scoresWhileHeld();
    first.release();
    await first.answer;
    const [snapshot] = await store.snapshots.of(await store.runs.live(detector.id));
    expect(snapshot.parts[0].cursor).toBeLessThan(first.cursor!);

    const second = await scoresWhileHeld();
    await driftwood.kill();
    second.release('cut');
    await driftwood.start();
    await untilCurrent(store, detector);
    await driftwood.api('POST', `/app/detectors/${detector.id}/stop`);
    await expectUndisturbed(store, detector);
    await expectJustNamedBlobs(detector.id);
  });
});
