import { startDriftwood } from '../support/driftwood';
import { at, events, F, J, job, JobsApi } from '../support/jobs_api';
import { createIndex, indexDocuments } from '../support/opensearch';
import { eventually, until } from '../support/until';

const count = { function: 'count' };
const QUICK = { warm_up: 30 };

let ml: JobsApi;
let index: string;

beforeAll(async () => {
  ml = new JobsApi(await startDriftwood());
  index = `${ml.driftwood.prefix}-events`;
  await createIndex(index, { t: 'date', user: 'keyword' });
  await indexDocuments(index, events(0, 60));
});
afterAll(() => ml.driftwood.cleanUp());

test("the media types of Elastic's clients are accepted, and replies name the product", async () => {
  const type = 'application/vnd.elasticsearch+json; compatible-with=8';
  const headers = { 'content-type': type, accept: type };
  for (const path of [`/_ml${J}/_validate`, `/api/driftwood/_ml${J}/_validate`]) {
    const reply = await ml.driftwood.request('POST', path, job(count), headers);
    expect(reply).toMatchObject({
      body: { acknowledged: true },
      headers: { 'x-elastic-product': 'Elasticsearch' },
    });
  }
  expect((await ml.get('/info')).defaults.anomaly_detectors.model_memory_limit).toBe('1024mb');
});

test('jobs are listed by id, group and wildcard, and one that is read back can be created again', async () => {
  const made = await ml.put(
    `${J}/list-a`,
    job(count, {}, { groups: ['pair'], datafeed_config: { indices: index } }),
  );
  await ml.put(`${J}/list-b`, job(count, {}, { groups: ['pair'] }));
  const ids = async (expression: string) =>
    (await ml.get(`${J}/${expression}`)).jobs.map((each) => each.job_id);
  for (const expression of ['pair', 'list-*', 'list-b,list-a', 'pair,none*'])
    expect(await ids(expression)).toEqual(['list-a', 'list-b']);
  expect((await ml.get(`${F}/list*`)).datafeeds).toEqual([made.datafeed_config]);
  expect(made).toMatchObject({
    model_snapshot_retention_days: 10,
    daily_model_snapshot_retention_after_days: 1,
    datafeed_config: { scroll_size: 1000, query: { match_all: {} }, chunking_config: { mode: 'auto' } },
  });
  expect((await ml.get(`${J}/list-a?exclude_generated=true`)).jobs[0]).not.toHaveProperty('create_time');
  await ml.expectRefusals([
    ['GET', `${J}/none`, undefined, /^404 No known job with id 'none'/],
    ['GET', `${J}/pair,none*/_stats?allow_no_match=false`, undefined, /^404/],
    ['PUT', `${J}/list-a`, job(count), /^400 A job with the id 'list-a' exists/],
    ['PUT', `${J}/pair`, job(count), /^400 job_id: "pair" is the name of a group/],
    ['PUT', `${J}/List`, job(count), /^400 job_id: must be lower-case/],
    ['PUT', `${J}/copy`, made, /^400 job_id: is "list-a"/],
    [
      'PUT',
      `${J}/x`,
      job(count, {}, { data_description: { time_format: 'qqq' } }),
      /^400 data_description.time_format/,
    ],
    ['POST', `${J}/_validate/detector`, { function: 'mean' }, /^400 field_name: is required/],
    ['POST', `${J}/_validate/detector`, { function: 'mode' }, /^400 function: "mode" is not a function/],
    ['POST', `${J}/list-a/_update`, { analysis_config: {} }, /^400 analysis_config: is not supported/],
    [
      'POST',
      `${J}/list-a/_update`,
      { detectors: [{ detector_index: 1 }] },
      /^400 detectors.0.detector_index/,
    ],
    ['DELETE', `${J}/list-*`, undefined, /^400 job_id: must be one id/],
  ]);
  await ml.send('DELETE', `${J}/list-a`);
  expect((await ml.get(`${F}/list*`)).count).toBe(0);
  expect(await ml.put(`${J}/list-a`, made)).toEqual({
    ...made,
    create_time: expect.any(Number),
    warnings: undefined,
  });
});

test('a job says how long its results are kept', async () => {
  const kept = async (id: string, settings: object) => {
    const { warnings } = await ml.put(`${J}/${id}`, job(count, {}, settings));
    return [(await ml.get(`${J}/${id}`)).jobs[0].results_retention_days, warnings];
  };
  expect(await kept('kept-default', {})).toEqual([30, [expect.stringMatching(/deleted 30 days after/)]]);
  expect(await kept('kept-long', { results_retention_days: 400 })).toEqual([400, undefined]);
});

test('posted data is counted, gives interim results, and is dropped by a reset', async () => {
  const P = `${J}/posted`;
  await ml.put(P, job(count, QUICK));
  await ml.expectRefusals([
    ['POST', `${P}/_data`, '{}', /^409 .*not open/],
    ['POST', `${P}/_flush`, undefined, /^409 .*not open/],
  ]);
  expect(await ml.post(`${P}/_open`)).toEqual({ opened: true, node: expect.any(String) });
  const documents = [...events(0, 61, { 60: 200 })];
  const body = [...documents, { t: 'noon' }, { t: at(3) }].map((each) => JSON.stringify(each)).join('');
  expect(await ml.driftwood.request('POST', `/_ml${P}/_data`, body)).toMatchObject({
    status: 202,
    body: {
      processed_record_count: documents.length,
      invalid_date_count: 1,
      out_of_order_timestamp_count: 1,
    },
  });
  expect(await ml.post(`${P}/_flush`, { calc_interim: true })).toEqual({
    flushed: true,
    last_finalized_bucket_end: at(60),
  });
  expect(await ml.results('posted', 'records')).toMatchObject([{ timestamp: at(60), is_interim: true }]);
  expect(await ml.results('posted', 'records', { exclude_interim: true })).toEqual([]);
  await ml.post(`${P}/_flush?advance_time=${at(61) / 1000}`);
  expect(await ml.results('posted', 'records')).toMatchObject([{ timestamp: at(60), is_interim: false }]);
  await ml.post(`${P}/_flush`, { skip_time: at(90) });
  expect(await ml.results('posted', 'buckets')).toHaveLength(61);
  expect(await ml.stats('posted')).toMatchObject({ state: 'opened', data_counts: { bucket_count: 61 } });
  await ml.expectRefusals([
    ['POST', `${P}/_data`, '{"t":', /^400 body/],
    ['POST', `${P}/_data`, undefined, /^400 body: is empty/],
    ['POST', `${P}/_flush`, { start: at(0) }, /^400 start: goes only with calc_interim/],
    ['POST', `${P}/_update`, { sensitivity: 'high' }, /^409 .*close it first/],
    ['POST', `${P}/_reset`, undefined, /^409 .*close it first/],
    ['DELETE', P, undefined, /^409 .*force=true/],
  ]);
  await ml.post(`${P}/_close`);
  await ml.post(`${P}/_reset`);
  expect(await ml.stats('posted')).toMatchObject({ state: 'closed', data_counts: { input_record_count: 0 } });
  expect(await ml.results('posted', 'buckets')).toEqual([]);
});

test('within the latency documents may come out of order, and replace those of a bucket', async () => {
  await ml.open('late', job(count, { latency: '3m' }));
  await ml.data(
    'late',
    [2, 0, 1, 1, 1].map((minute) => ({ t: at(minute) })),
  );
  await ml.post(`${J}/late/_data?reset_start=${at(1)}`, { t: at(1) });
  expect(await ml.refusal('POST', `${J}/late/_data?reset_end=${at(1)}`, {})).toMatch(/^400 reset_start: /);
  await ml.post(`${J}/late/_close`);
  expect((await ml.results('late', 'buckets')).map(({ event_count }) => event_count)).toEqual([1, 1, 1]);
});

test('custom_settings come back as they were sent, whatever their keys', async () => {
  const text = '{"nested":{"__proto__":{"a":1},"constructor":{"prototype":{}}}}';
  await ml.put(`${J}/custom`, job(count, {}, { custom_settings: JSON.parse(text) }));
  expect(JSON.stringify((await ml.get(`${J}/custom*`)).jobs[0].custom_settings)).toBe(text);
});

test('a datafeed reads a range and closes its job, then goes on in real time from where it ended', async () => {
  await ml.put(`${J}/fed`, job(count, { bucket_span: '10m' }));
  const feed = { job_id: 'fed', indices: [`${index}-none`] };
  await ml.put(`${F}/feed`, feed);
  await ml.expectRefusals([
    ['PUT', `${F}/feed`, feed, /^400 A datafeed with the id 'feed' exists/],
    ['PUT', `${F}/second`, feed, /^409 A datafeed \[feed\] already exists/],
    ['PUT', `${F}/second`, { ...feed, job_id: 'none' }, /^404/],
    ['POST', `${F}/feed/_update`, { indices: ['a b'] }, /^400 indices.0: /],
    ['POST', `${F}/feed/_start`, undefined, /^409 .*open it first/],
    ['POST', `${F}/none/_stop`, undefined, /^404 No datafeed/],
  ]);
  await ml.post(`${J}/fed/_open`);
  await ml.expectRefusals([
    ['POST', `${F}/feed/_start`, undefined, /^400 indices: /],
    ['POST', `${F}/feed/_start`, { start: at(5), end: at(5) }, /^400 end: must be after start/],
  ]);
  await ml.post(`${F}/feed/_update`, { indices: [index] });
  await ml.post(`${F}/feed/_start`, { start: new Date(at(10)), end: at(40) });
  await until(async () => (await ml.stats('fed')).state === 'closed');
  const times = async () => (await ml.results('fed', 'buckets')).map(({ timestamp }) => timestamp);
  expect(await times()).toEqual([10, 20, 30].map(at));

  await ml.post(`${J}/fed/_open`);
  await ml.post(`${F}/feed/_start?start=now-30m`);
  await eventually(async () =>
    expect((await ml.get(`${F}/_stats`)).datafeeds.find((each) => each.datafeed_id === 'feed')).toMatchObject(
      {
        state: 'started',
        running_state: { real_time_configured: true, real_time_running: true },
      },
    ),
  );
  await ml.expectRefusals([
    ['POST', `${F}/feed/_start`, undefined, /^409 .*already been started/],
    ['POST', `${F}/feed/_update`, { query_delay: '5m' }, /^409 .*stop it first/],
    ['DELETE', `${F}/feed`, undefined, /^409 .*stop it first/],
    ['POST', `${J}/fed/_data`, '{}', /^409 /],
  ]);
  expect(await ml.post(`${F}/fe*/_stop`)).toEqual({ stopped: true });
  expect((await times()).length).toBeGreaterThan(3);
  expect((await ml.stats('fed')).state).toBe('opened');
  await ml.send('DELETE', `${F}/feed`);
  expect((await ml.get(`${J}/fed`)).jobs[0]).not.toHaveProperty('datafeed_config');
  await ml.send('DELETE', `${J}/fed?force=true`);
});

test('a datafeed that is more frequent than its buckets gives interim results', async () => {
  const live = `${index}-live`;
  await createIndex(live, { t: 'date' });
  await indexDocuments(live, [{ t: Date.now() - 1000 }]);
  const datafeed_config = { indices: live, frequency: '1s', query_delay: '0' };
  await ml.open('live', job(count, { bucket_span: '365d' }, { datafeed_config }));
  await ml.post(`${F}/live/_start`);
  await eventually(async () =>
    expect(await ml.results('live', 'buckets')).toMatchObject([{ is_interim: true, event_count: 1 }]),
  );
  await ml.send('DELETE', `${J}/live?force=true`);
});

test('a memory limit shows in memory_status, and can be raised while the job runs', async () => {
  const users = (from: number) =>
    [0, 1, 2].flatMap((minute) =>
      Array.from({ length: 60 }, (_, n) => ({ t: at(from + minute), user: `u${n}` })),
    );
  await ml.open(
    'tight',
    job({ ...count, by_field_name: 'user' }, {}, { analysis_limits: { model_memory_limit: 1 } }),
  );
  await ml.advance('tight', users(0), at(3));
  const limited = (await ml.stats('tight')).model_size_stats;
  expect(limited).toMatchObject({
    memory_status: 'hard_limit',
    bucket_allocation_failures_count: 3,
    model_bytes_memory_limit: 2 ** 20,
  });
  expect(limited.total_by_field_count + limited.entities_left_out).toBe(60);
  await ml.post(`${J}/tight/_update`, { analysis_limits: { model_memory_limit: '1gb' } });
  await ml.advance('tight', users(3), at(6));
  expect((await ml.stats('tight')).model_size_stats).toMatchObject({
    memory_status: 'ok',
    total_by_field_count: 60,
  });
});

test('a job made in the user interface is a job here, and a detector of the other API is not', async () => {
  const native = (name: string, split: object) => ({
    name,
    source: { indices: [index], time_field: 't' },
    analyses: [{ features: [{ id: 'f', name: 'Events', function: 'count' }], ...split }],
  });
  await ml.driftwood.api('POST', '/app/detectors', native('Drawn', { over: 'user' }));
  const other = await ml.driftwood.api('POST', '/app/detectors', native('plain', {}));
  expect((await ml.get(`${J}/drawn`)).jobs).toMatchObject([
    {
      analysis_config: { detectors: [{ over_field_name: 'user' }] },
      datafeed_config: { datafeed_id: 'drawn' },
    },
  ]);
  expect(await ml.refusal('GET', `${J}/${other.id}/results/records`)).toMatch(/^404/);
  await expect(ml.driftwood.api('POST', '/app/detectors', native('_x', { over: 'user' }))).rejects.toThrow(
    /name: must/,
  );
});

test('a job that is deleted in the user interface leaves its calendars', async () => {
  await ml.put(`${J}/gone`, job(count));
  await ml.put('/calendars/holidays', { job_ids: ['gone', 'pair'] });
  await ml.driftwood.api('DELETE', '/app/detectors/gone');
  expect((await ml.get('/calendars/holidays')).calendars[0].job_ids).toEqual(['pair']);
});

test('a new job does not inherit the results that a deleted one left', async () => {
  await ml.analyse('left', job(count), events(0, 5));
  await ml.driftwood.api('DELETE', '/app/detectors/left?results=false');
  expect(await ml.refusal('PUT', `${J}/left`, job(count))).toMatch(/^400 The id left .*results of a deleted/);
});

test('of the jobs that ask for one datafeed id at once, one gets it', async () => {
  const datafeed_config = { datafeed_id: 'wanted', indices: [index] };
  await ml.put(`${J}/rival-0`, job(count));
  const replies = await Promise.all([
    ml.refusal('PUT', `${F}/wanted`, { ...datafeed_config, job_id: 'rival-0' }),
    ...[1, 2, 3].map((n) => ml.refusal('PUT', `${J}/rival-${n}`, job(count, {}, { datafeed_config }))),
  ]);
  expect(replies.sort()).toEqual([
    '200 undefined',
    ...Array(3).fill("400 A datafeed with the id 'wanted' exists already; choose another id"),
  ]);
  await ml.send('DELETE', `${F}/wanted`);
  const again = await ml.put(`${J}/rival-4`, job(count, {}, { datafeed_config }));
  expect(again.datafeed_config.datafeed_id).toBe('wanted');
});

test('custom_urls are kept, with a warning that no page shows them', async () => {
  const custom_settings = { custom_urls: [{ url_name: 'Runbook', url_value: 'https://example.com/$user$' }] };
  expect(await ml.put(`${J}/linked`, job(count, {}, { custom_settings }))).toMatchObject({
    custom_settings,
    warnings: expect.arrayContaining([expect.stringMatching(/^custom_settings.custom_urls has no effect/)]),
  });
});
