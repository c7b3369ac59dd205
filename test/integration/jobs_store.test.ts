import { Client } from '@opensearch-project/opensearch';
import type { Detector } from '../../common/detector';
import { DAY, HOUR, MINUTE } from '../../common/duration';
import type { JsonObject } from '../../common/json';
import { clusterOf } from '../../server/source/client';
import { tidyResults } from '../../server/store/retention';
import { Store } from '../../server/store/store';
import {
  addDetector,
  bucketsOf,
  configOn,
  createSource,
  detectorOf,
  readings,
  seriesOf,
  startJobs,
  storeAt,
  untilRun,
  type Instance,
} from '../support/jobs';
import { withModule } from '../support/needs';
import { expectUndisturbed } from '../support/undisturbed';
import { deleteIndices, opensearch, openSearchUrl, uniqueName } from '../support/opensearch';
import { startProxy, type Proxy } from '../support/proxy';
import { until } from '../support/until';

const prefix = uniqueName('store');
const custom = `opensearch-ad-plugin-result-${prefix}`;
const from = Date.UTC(2020, 0, 1);
let proxy: Proxy;
let jobs: Instance['jobs'];
let store: Instance['store'];

async function analysed(results: object, hours = 1): Promise<Detector> {
  const detector = await addDetector(
    store,
    configOn(`${prefix}-source`, { interval_ms: MINUTE, results }, ['host']),
  );
  await store.results.prepare(detector);
  await jobs.start(detector, { from, until: from + hours * HOUR });
  await untilRun(store, detector, (run) => run.state === 'FINISHED' && !run.lease);
  return detector;
}

const indicesOf = async (alias: string) => Object.keys(await opensearch('GET', `/${alias}/_alias`));

beforeAll(async () => {
  await createSource(
    `${prefix}-source`,
    readings({
      from,
      to: from + 2 * HOUR,
      everyMs: MINUTE,
      factor: (time) => (time === from + 55 * MINUTE ? 5 : 1),
    }),
  );
  proxy = await startProxy();
  ({ jobs, store } = startJobs(prefix, { url: proxy.url }));
});

afterAll(async () => {
  await jobs.shutDown();
  await proxy.close();
  await deleteIndices(`${prefix}*,${custom}*`);
});

test('makes no index until something is stored, and makes a deleted one again with its mapping', async () => {
  const own = storeAt(`${prefix}-lazy`);
  expect([await own.detectors.list(), await own.runs.active(), await own.filters.get('none')]).toEqual([
    [],
    [],
    undefined,
  ]);
  expect(Object.values(await own.health())).toEqual(Array(5).fill('non-existent'));
  await own.filters.put('a', { id: 'a', items: [] });
  await deleteIndices(`${prefix}-lazy*`);
  await own.filters.put('b', { id: 'b', items: [] });
  expect(await own.filters.list()).toEqual([{ id: 'b', items: [] }]);
});

test('gives a name to one of several detectors that ask at once, and frees it again', async () => {
  const named = (id: string, name = 'wanted'): Detector => ({
    ...detectorOf(configOn('logs', { name })),
    id,
  });
  const outcomes = await Promise.allSettled(
    ['a', 'b', 'c', 'd'].map((id) => store.detectors.create(named(id), { name: 'wanted' })),
  );
  const winners = outcomes.flatMap((outcome) => (outcome.status === 'fulfilled' ? outcome.value : []));
  expect(winners).toHaveLength(1);
  const [winner] = winners;
  await expect(store.detectors.create(named(winner.value.id, 'free'), {})).rejects.toMatchObject({
    status: 409,
  });
  await store.detectors.update(named(winner.value.id, 'renamed'), { name: 'renamed' }, winner);
  await expect(store.detectors.update(named(winner.value.id, 'free'), {}, winner)).rejects.toMatchObject({
    status: 409,
  });
  await Promise.all([store.detectors.create(named('e'), {}), store.detectors.create(named('f', 'free'), {})]);
  expect((await store.detectors.search({})).hits.hits.map((hit) => hit._source)).toEqual([
    { name: 'renamed' },
  ]);
});

test("a detector with the key __proto__ can be read through a client as strict as the host's", async () => {
  const client = new Client({ node: openSearchUrl() });
  const { detectors } = new Store(clusterOf(client as never), `${prefix}-strict`);
  const extras = JSON.parse('{"ui_metadata": {"__proto__": {"x": 1}}}');
  await detectors.create({ ...detectorOf(configOn('logs')), dialect: { name: 'detectors', extras } }, {});
  expect(JSON.stringify((await detectors.list())[0].dialect.extras)).toContain('"__proto__":{"x":1}');
});

test('writes to a custom index, with a flattened copy', async () => {
  const detector = await analysed({ index: `${custom}-flat`, flatten: true });
  await expectUndisturbed(store, detector);
  expect(await indicesOf(`${custom}-flat`)).toEqual([
    expect.stringMatching(/-flat-history-\d{4}\.\d\d\.\d\d-1$/),
  ]);
  const query = {
    bool: { filter: [{ range: { feature_data_value: { gt: 400 } } }, { term: { entity_host: 'host-0' } }] },
  };
  const { hits } = await store.results.search<JsonObject>(
    { custom: { index: `${custom}-flat_flattened_${detector.name}`, only: true } },
    { query },
  );
  expect(hits.hits.map((hit) => hit._source)).toMatchObject([
    { data_start_time: from + 55 * MINUTE, relevant_attribution_value: 1 },
  ]);
});

withModule('ingest-common')('passes results through an ingest pipeline', async () => {
  await expect(analysed({ pipeline: prefix })).rejects.toMatchObject({ field: 'results.pipeline' });
  await opensearch('PUT', `/_ingest/pipeline/${prefix}`, {
    processors: [{ script: { source: 'ctx.team = "ops"' } }],
  });
  const detector = await analysed({ pipeline: prefix }).finally(() =>
    opensearch('DELETE', `/_ingest/pipeline/${prefix}`),
  );
  const { hits } = await store.results.search(
    { detectors: [detector] },
    { query: { term: { team: 'ops' } } },
  );
  expect(hits.total?.value).toBe(60);
});

test('a write that is repeated across a rollover makes no duplicate', async () => {
  const index = `${custom}-rolled`;
  const detector = await analysed({ index, rollover_days: 1 });
  let lost = false;
  proxy.intercept = async ({ path, forward }) => {
    if (!path.includes(index) || !path.includes('_bulk')) return undefined;
    await forward();
    lost = true;
    return 'cut';
  };
  await jobs.start(detector, { from, until: from + 90 * MINUTE });
  await until(() => lost);
  await tidyResults(store, 30 * DAY, Date.now() + DAY);
  await jobs.stop(detector);
  proxy.intercept = undefined;
  await jobs.start(detector, { from, until: from + 2 * HOUR });
  await untilRun(store, detector, (run) => run.state === 'FINISHED' && !run.lease);
  await expectUndisturbed(store, detector);
  const counts = await Promise.all(
    (await indicesOf(index)).sort().map(async (each) => (await opensearch('GET', `/${each}/_count`)).count),
  );
  expect(counts).toEqual([60, 60]);
});

const postedBetween = (first: number, last: number) =>
  Buffer.from(
    Array.from(readings({ from: from + first * MINUTE, to: from + last * MINUTE, everyMs: MINUTE }), (each) =>
      JSON.stringify(each),
    ).join(''),
  );

/** Posts ten minutes of documents, closes the job and opens it again. */
async function reopened(): Promise<Detector> {
  const detector = await addDetector(store, configOn(undefined, { interval_ms: MINUTE }));
  await jobs.open(detector);
  await jobs.post(detector, postedBetween(0, 10));
  await jobs.stop(detector);
  await jobs.open(detector);
  return detector;
}

test('a write that is repeated after a job is reopened loses nothing', async () => {
  const detector = await reopened();
  proxy.intercept = async ({ path, forward }) => {
    if (!path.includes('-results-') || !path.includes('_bulk')) return undefined;
    proxy.intercept = undefined;
    await forward();
    return { status: 500, body: {} };
  };
  await jobs.post(detector, postedBetween(10, 20));
  await jobs.stop(detector);
  expect(proxy.intercept).toBeUndefined();
  expect([(await seriesOf(store, detector)).length, (await bucketsOf(store, detector)).length]).toEqual([
    20, 20,
  ]);
});

test('no body names an index, which rest.action.multi.allow_explicit_index: false refuses', async () => {
  const bodies: string[] = [];
  proxy.intercept = ({ path, body }) => void (/\/_(bulk|mget|msearch)/.test(path) && bodies.push(body));
  const detector = await reopened();
  await store.results.amend({ detectors: [detector] }, { match_all: {} }, () => ({ late_documents: 1 }));
  await jobs.remove(detector, { results: true });
  proxy.intercept = undefined;
  const kinds = new Set(bodies.map((body) => /^\{"(\w+)"/.exec(body)?.[1]));
  expect([...kinds].sort()).toEqual(['delete', 'ids', 'index', 'update']);
  expect(bodies.filter((body) => body.includes('"_index"'))).toEqual([]);
});

test('results expire by when they were written, each detector by its own retention', async () => {
  const settings = [{}, { retention_days: 2 }, { retention_days: 90 }, { index: `${custom}-kept` }];
  const detectors = await Promise.all(settings.map((results) => analysed(results)));
  for (const { id } of detectors)
    await store.categories.put({ detector_id: id, task_id: id }, 1, [{ category_id: 1 } as never]);
  const countsAfter = async (days: number) => {
    await tidyResults(store, 30 * DAY, Date.now() + days * DAY);
    const counts = (resultsOf: typeof seriesOf | typeof bucketsOf) =>
      Promise.all(detectors.map(async (detector) => (await resultsOf(store, detector)).length));
    const series = await counts(seriesOf);
    expect(await counts(bucketsOf)).toEqual(series);
    const categories = await Promise.all(
      detectors.map(({ id }) => store.categories.list(id, { taskId: id })),
    );
    expect(categories.map(({ count }) => count)).toEqual(series.map(Math.sign));
    return series;
  };
  expect(await countsAfter(0)).toEqual([60, 60, 60, 60]);
  expect(await countsAfter(8)).toEqual([60, 0, 60, 60]);
  expect(await countsAfter(31)).toEqual([0, 0, 60, 60]);
  expect(await countsAfter(91)).toEqual([0, 0, 0, 60]);
  expect(await indicesOf(`${prefix}-results`)).toHaveLength(1);
});
