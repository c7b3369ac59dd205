import type { Detector } from '../../common/detector';
import { HOUR, MINUTE } from '../../common/duration';
import {
  addDetector,
  bucketsOf,
  configOn,
  readings,
  seriesOf,
  startJobs,
  type Instance,
} from '../support/jobs';
import { expectSame } from '../support/undisturbed';
import { deleteIndices, opensearch, uniqueName } from '../support/opensearch';
import { until } from '../support/until';

const prefix = uniqueName('posted');
const from = Date.UTC(2024, 0, 1);
const documents = [
  ...readings({
    from,
    to: from + 3 * HOUR,
    everyMs: 20_000,
    hosts: 2,
    factor: (time) => (time === from + 2 * HOUR ? 9 : 1),
  }),
];
const bytes = (some: object[]) => Buffer.from(some.map((document) => JSON.stringify(document)).join('\n'));
const at = (minutes: number) => ({ time: from + minutes * MINUTE, host: 'host-0', value: 100 });
let first: Instance;
let second: Instance;

async function opened(changes = {}): Promise<Detector> {
  const detector = await addDetector(
    first.store,
    configOn(undefined, { interval_ms: MINUTE, ...changes }, ['host']),
  );
  await first.jobs.open(detector);
  return detector;
}

beforeAll(() => {
  [first, second] = [1, 2].map(() => startJobs(prefix, { settings: { lease_duration: '6s' } }));
});

afterAll(async () => {
  await Promise.all([first.jobs.shutDown(), second.jobs.shutDown()]);
  await deleteIndices(`${prefix}*`);
});

test('the results are the same however the documents are split, whichever instance gets them, and over a close', async () => {
  const { jobs, store } = first;
  const whole = await opened();
  expect(await jobs.post(whole, bytes(documents))).toMatchObject({
    processed_record_count: 1080,
    bucket_count: 179,
  });
  await jobs.stop(whole);
  const expected = await seriesOf(store, whole);
  expect(expected).toHaveLength(360);
  expect(expected.filter((result) => result.is_interim)).toEqual([]);

  const split = await opened();
  await second.jobs.post(split, bytes(documents.slice(0, 101)));
  await jobs.post(split, bytes(documents.slice(101, 723)));
  await second.jobs.stop(split);
  expect((await bucketsOf(store, split)).at(-1)).toMatchObject({
    data_start_time: from + 2 * HOUR,
    event_count: 3,
  });
  await second.jobs.open(split);
  await jobs.post(split, bytes(documents.slice(723)));
  await jobs.stop(split);
  expectSame(await seriesOf(store, split), expected);
  expect((await store.runs.live(split.id))?.counts).toMatchObject({
    processed_record_count: 1080,
    bucket_count: 180,
    out_of_order_timestamp_count: 0,
  });
  const uploads = { bool: { must_not: { exists: { field: 'token' } } } };
  await until(
    async () => (await opensearch('POST', `/${prefix}-checkpoints/_count`, { query: uploads })).count === 0,
  );
});

test('what was acknowledged survives a close that saves nothing', async () => {
  const { jobs, store } = first;
  const [whole, forced] = [await opened(), await opened()];
  await jobs.post(whole, bytes(documents));
  await jobs.post(forced, bytes(documents.slice(0, 500)));
  await jobs.stop(forced, { force: true });
  await jobs.open(forced);
  await jobs.post(forced, bytes(documents.slice(500)));
  await Promise.all([jobs.stop(whole), jobs.stop(forced)]);
  expectSame(await seriesOf(store, forced), await seriesOf(store, whole));
});

test('counts bad times and disorder beyond the latency, and refuses a broken upload whole', async () => {
  const { jobs, store } = first;
  const detector = await opened({ latency_ms: 2 * MINUTE });
  const counts = await jobs.post(
    detector,
    bytes([at(1), at(0), at(5), at(3), at(2), { time: 'soon' }, { time: from + 5 * MINUTE }]),
  );
  expect(counts).toMatchObject({
    input_record_count: 7,
    processed_record_count: 5,
    invalid_date_count: 1,
    out_of_order_timestamp_count: 1,
    missing_field_count: 2,
    earliest_record_timestamp: from,
  });
  await expect(
    jobs.post(detector, Buffer.concat([bytes([at(9)]), Buffer.from('{"time":')])),
  ).rejects.toMatchObject({ status: 400 });
  await expect(jobs.post(detector, bytes([at(9), at(9e6)]))).rejects.toThrow(/check the times/);
  const blobs = `/${prefix}-checkpoints`;
  await opensearch('POST', `${blobs}/_refresh`);
  const uploads = {
    filter: { term: { detector_id: detector.id } },
    must_not: { exists: { field: 'token' } },
  };
  expect((await opensearch('POST', `${blobs}/_count`, { query: { bool: uploads } })).count).toBe(1);
  expect(await jobs.flush(detector)).toEqual({ cursor: from + 3 * MINUTE });
  expect((await bucketsOf(store, detector)).map((bucket) => bucket.event_count)).toEqual([1, 1, 0]);
  await jobs.stop(detector);
  await expect(jobs.post(detector, bytes([at(9)]))).rejects.toMatchObject({ status: 409 });
});

test('a flush gives interim results, advances over a gap, or skips it', async () => {
  const { jobs, store } = first;
  const detector = await opened();
  const buckets = async () =>
    (await bucketsOf(store, detector)).map((bucket) => [
      (bucket.data_start_time - from) / MINUTE,
      bucket.is_interim ?? false,
    ]);
  await jobs.post(detector, bytes([at(0), at(1)]));
  await jobs.flush(detector, { calc_interim: true });
  expect(await buckets()).toEqual([
    [0, false],
    [1, true],
  ]);
  expect(await jobs.flush(detector, { advance_time: from + 3 * MINUTE })).toEqual({
    cursor: from + 3 * MINUTE,
  });
  expect(await jobs.flush(detector, { skip_time: from + 60 * MINUTE })).toEqual({
    cursor: from + 60 * MINUTE,
  });
  expect(await jobs.post(detector, bytes([at(30), at(60), at(61)]))).toMatchObject({
    out_of_order_timestamp_count: 1,
  });
  await jobs.flush(detector);
  expect(await buckets()).toEqual([0, 1, 2, 60].map((minute) => [minute, false]));
});

test('a reset empties an open interval before its documents are posted again', async () => {
  const { jobs, store } = first;
  const detector = await opened();
  await jobs.post(detector, bytes([at(0), at(1), at(1), at(1)]));
  await jobs.post(detector, bytes([at(1), at(1)]), { reset: { from: from + MINUTE, to: from + 2 * MINUTE } });
  await jobs.stop(detector);
  expect((await bucketsOf(store, detector)).map((bucket) => bucket.event_count)).toEqual([1, 2]);
});
