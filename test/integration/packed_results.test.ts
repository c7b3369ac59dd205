/** Two jobs on the same documents, of which one packs its results. */
import { MINUTE } from '../../common/duration';
import { Random } from '../../server/engine/random';
import type { Store } from '../../server/store/store';
import { startDriftwood, type Driftwood } from '../support/driftwood';
import { seriesOf, storeAt, untilRun } from '../support/jobs';
import { at, J, job, JobsApi, timeline } from '../support/jobs_api';
import { expectSame, expectUndisturbed } from '../support/undisturbed';
import { until } from '../support/until';

const mean = { function: 'mean', field_name: 'v', partition_field_name: 'host' };
const JOBS = ['packed', 'plain'];

let driftwood: Driftwood;
let ml: JobsApi;
let store: Store;

const detectorOf = async (id: string) => (await store.detectors.get(id))!.value;
const view = (name: string, query: object) => driftwood.api('POST', `/app/views/${name}`, query);

/** Means are summed in another order, and an incident is named after its job. */
function comparable(reply: unknown): unknown {
  return JSON.parse(JSON.stringify(reply).replaceAll(/"(packed|plain)\b/g, '"job'), (_, value) =>
    typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(10)) : value,
  );
}

async function expectAlike(ask: (id: string) => Promise<unknown>): Promise<any> {
  const [packed, plain] = await Promise.all(JOBS.map(ask));
  expect(comparable(packed)).toEqual(comparable(plain));
  return plain;
}

beforeAll(async () => {
  driftwood = await startDriftwood();
  [ml, store] = [new JobsApi(driftwood), storeAt(driftwood.prefix)];
  const random = new Random(5);
  // Host a surges for a while, and host c reports now and then.
  const documents = timeline(0, 400, (minute) =>
    ['a', 'b', 'c'].slice(0, minute % 3 ? 2 : 3).map((host) => ({
      host,
      v: Math.round((host === 'a' && minute >= 201 && minute < 206 ? 300 : 100) + 3 * random.normal()),
    })),
  );
  await Promise.all(
    JOBS.map(async (id) => {
      const feed = await ml.feedOf(`${id}-levels`, { host: 'keyword', v: 'double' }, documents);
      await ml.lookBack(id, job(mean, { warm_up: 40 }, { ...feed, pack_results: id === 'packed' }), at(400));
    }),
  );
});
afterAll(() => driftwood?.cleanUp());

test('every result is kept, in a tenth of the documents', async () => {
  const detector = await detectorOf('packed');
  const results = (await expectUndisturbed(store, detector)).flatMap(({ series }) => series);
  const { hits } = await store.results.search({ detectors: [detector] }, { size: 0 });
  expect(hits.total!.value).toBeLessThan(results.length / 9);
  expect((await ml.get(`${J}/packed`)).jobs[0].pack_results).toBe(true);
  expect(await expectAlike((id) => ml.results(id, 'records'))).not.toEqual([]);
});

test.each([
  ['all of it', 0, 400, 900],
  ['all of it in few steps', 0, 400, 7],
  ['the end of the warm-up', 37, 45, 900],
  ['a part of one block', 101, 104, 900],
  ['an anomaly', 190, 230, 10],
])('the views show the same of %s', async (_, from, to, steps) => {
  const span = { from: at(from), to: at(to) };
  const subjects = await expectAlike(async (detector) =>
    (await view('entities', { detector })).subjects.sort((a, b) => a.series_id.localeCompare(b.series_id)),
  );
  expect(subjects).toHaveLength(3);
  for (const { series_id, entity } of subjects) {
    const filters = [{ name: 'host', values: [entity[0].value] }];
    for (const choice of [{ series_id }, { filters }, { whole: true }]) {
      const chart = await expectAlike((detector) => view('series', { detector, ...span, steps, ...choice }));
      expect(chart.features[0].points).not.toEqual([]);
    }
  }
  await expectAlike((id) => view('coverage', { scope: { detectors: [id] }, ...span }));
});

test('a forecast draws on the packed values', async () => {
  const entity = [{ name: 'host', value: 'b' }];
  const { projection } = await expectAlike((detector) =>
    driftwood.api('POST', '/app/forecasts/series', { detector, entity, to: at(390) }),
  );
  expect(projection.steps).toHaveLength(24);
});

test('results that are scored anew from the middle of a block replace the packed ones', async () => {
  for (const id of JOBS) {
    const [incident] = await until(async () => {
      const { incidents } = await driftwood.api('GET', `/incidents?detector=${id}`);
      return incidents.length > 0 && incidents;
    });
    await driftwood.api('PUT', `/incidents/${incident.id}/forgotten`);
    await untilRun(store, await detectorOf(id), (run) => run.forgotten && !run.lease && !run.relearning);
  }
  const [packed, plain] = await Promise.all(JOBS.map(async (id) => seriesOf(store, await detectorOf(id))));
  expectSame(packed, plain);
  const rewritten = packed.filter((result) => result.execution_start_time > packed[0].execution_start_time);
  expect(rewritten.some(({ data_start_time }) => data_start_time < at(206) + 16 * MINUTE)).toBe(true);
});

test('packing is refused beside a pipeline', async () => {
  const body = job(mean, {}, { pack_results: true, results_pipeline: 'any' });
  expect(await ml.refusal('PUT', `${J}/both`, body)).toMatch(/^400 pack_results: does not go with/);
});
