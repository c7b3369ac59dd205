import YAML from 'yaml';
import { Random } from '../../server/engine/random';
import { analyse, BASE, D, feature, minutes, searchResults } from '../support/detectors_api';
import { startDriftwood, type Driftwood } from '../support/driftwood';
import { createIndex, deleteIndices, indexDocuments } from '../support/opensearch';
import { eventually } from '../support/until';

const INTERVAL = 600_000;
const END = Math.floor(Date.now() / INTERVAL) * INTERVAL;
const START = END - 400 * INTERVAL;
const at = (interval: number) => START + interval * INTERVAL;
const HOSTS = [
  { host: 'a', zone: 'east', spikes: [250, 330] },
  { host: 'b', zone: 'east', spikes: [290] },
  { host: 'c', zone: 'west', spikes: [] },
];

let driftwood: Driftwood;
let index: string;
let serial = 0;

function* documents() {
  const random = new Random(1);
  for (let interval = 0; interval < 406; interval++) {
    for (const { host, zone, spikes } of HOSTS) {
      const bytes = 100 + 3 * random.normal() + (spikes.includes(interval) ? 900 : 0);
      yield { time: at(interval) + 1000, host, zone, bytes, note: 'text' };
    }
  }
}

const body = (changes = {}) => ({
  name: `detector-${serial++}`,
  time_field: 'time',
  indices: [index],
  feature_attributes: [feature('bytes', { avg: { field: 'bytes' } })],
  detection_interval: minutes(10),
  ...changes,
});

/** As a script written for OpenSearch sends it: no prefix. */
const call = (method: string, path: string, payload?: unknown, headers?) =>
  driftwood.request(method, path, payload, headers);
const ok = (method: string, path: string, payload?: unknown) => driftwood.api(method, path, payload);
const create = async (changes = {}): Promise<string> => (await ok('POST', D, body(changes)))._id;

async function refused(reply: ReturnType<typeof call>, status: number, reason: string | RegExp) {
  const { body: answer, status: given } = await reply;
  expect({ status: given, reason: answer.error?.reason }).toEqual({
    status,
    reason: expect.stringMatching(reason),
  });
  expect(answer).toMatchObject({ status, error: { root_cause: [{ reason: answer.error.reason }] } });
}

beforeAll(async () => {
  driftwood = await startDriftwood();
  index = `${driftwood.prefix}.source`;
  const mapping = { time: 'date', host: 'keyword', zone: 'keyword', bytes: 'double', note: 'text' };
  await createIndex(index, mapping);
  await createIndex(`${index}.empty`, mapping);
  await indexDocuments(index, documents());
});

afterAll(async () => {
  await driftwood.cleanUp();
  await deleteIndices(`opensearch-ad-plugin-result-${driftwood.prefix}*`);
});

describe('before any detector exists', () => {
  test('searches and counts are empty, not errors', async () => {
    for (const path of ['_search', 'results/_search', 'tasks/_search'])
      expect((await ok('GET', `${D}/${path}`)).hits.hits).toEqual([]);
    expect(await ok('GET', `${D}/count`)).toEqual({ count: 0, match: false });
  });

  test.each([
    ['GET', ''],
    ['DELETE', ''],
    ['POST', '/_start'],
    ['POST', '/_stop'],
    ['GET', '/_profile'],
  ])('%s {id}%s is a 404', (method, path) =>
    refused(call(method, `${D}/nobody${path}`), 404, "Can't find config with id: nobody"),
  );
});

describe('create, read, update, delete', () => {
  test('a detector lives through all four', async () => {
    const sent = body({ description: 'first', ui_metadata: { filters: [] } });
    const created = await call('POST', D, sent);
    const { _id: id, _seq_no, _primary_term, anomaly_detector: stored } = created.body;
    expect(created.status).toBe(201);
    expect(created.headers.location).toBe(`${D}/${id}`);
    expect(stored).toMatchObject({
      ...sent,
      shingle_size: 8,
      window_delay: minutes(0),
      detector_type: 'SINGLE_ENTITY',
    });
    expect(await ok('GET', `${D}/${id}`)).toEqual(created.body);
    expect((await call('HEAD', `${D}/${id}`)).status).toBe(200);
    expect((await call('GET', `/_opendistro/_anomaly_detection/detectors/${id}`)).body).toEqual(created.body);

    const guarded = `${D}/${id}?if_seq_no=${_seq_no}&if_primary_term=${_primary_term}`;
    const updated = await ok('PUT', guarded, { ...stored, description: 'second' });
    expect(updated).toMatchObject({ _version: 2, anomaly_detector: { description: 'second' } });
    await refused(call('PUT', guarded, stored), 400, /^if_seq_no: .*has changed/);
    await refused(
      call('PUT', `${D}/${id}`, { ...stored, category_field: ['host'] }),
      400,
      /^category_field: cannot be changed/,
    );
    await refused(call('POST', D, sent), 409, sent.name);

    expect(await ok('GET', `${D}/match?name=${sent.name}`)).toEqual({ count: 0, match: true });
    const search = { query: { term: { 'name.keyword': sent.name } } };
    const [hit] = (await ok('POST', `${D}/_search`, search)).hits.hits;
    expect(hit).toMatchObject({ _id: id, _version: 2, _source: { description: 'second' } });
    expect(hit._source.ui_metadata).toBeUndefined();
    const forDashboards = await call('GET', `${D}/_search`, search, {
      'user-agent': 'OpenSearch Dashboards',
    });
    expect(forDashboards.body.hits.hits.map(({ _source }) => _source.ui_metadata)).toEqual([{ filters: [] }]);

    expect(await ok('DELETE', `${D}/${id}`)).toMatchObject({ _id: id, result: 'deleted' });
    expect((await call('HEAD', `${D}/${id}`)).status).toBe(404);
    expect((await call('POST', D, sent)).status).toBe(201);
  });

  test.each([
    ['a missing index', () => ({ indices: ['no-such-index'] }), /^indices/],
    ['a source without documents', () => ({ indices: [`${index}.empty`] }), /^indices/],
    ['a time field that is no date', () => ({ time_field: 'host' }), /^time_field/],
    ['a category field of numbers', () => ({ category_field: ['bytes'] }), /^category_field/],
    [
      'three category fields',
      () => ({ category_field: ['host', 'zone', 'x'] }),
      /^category_field.*max_category_fields/,
    ],
    ['a broken filter', () => ({ filter_query: { nonsense: {} } }), /^filter_query/],
    [
      'an average of text',
      () => ({ feature_attributes: [feature('f', { avg: { field: 'note' } })] }),
      /^feature_attributes\.0/,
    ],
    [
      'a feature of many values',
      () => ({ feature_attributes: [feature('f', { terms: { field: 'host' } })] }),
      /^feature_attributes\.0/,
    ],
    [
      'six features',
      () => ({ feature_attributes: [...'abcdef'].map((name) => feature(name, { max: { field: 'bytes' } })) }),
      /^feature_attributes.*max_features/,
    ],
  ])('%s is a 400 that names the field', (_, changes, reason) =>
    refused(call('POST', D, body(changes())), 400, reason),
  );

  test('a replacement keeps what only the user interface can set', async () => {
    const made = await ok('POST', '/app/detectors', {
      name: 'native',
      source: { indices: [index], time_field: 'time', page_size: 500, late_window_ms: 0 },
      frequency_ms: INTERVAL / 2,
      analyses: [{ description: 'Events', features: [{ id: 'n', name: 'n', function: 'count' }] }],
      model: { prune_window_ms: 100 * INTERVAL },
      results: { retention_days: 400, renormalization_days: 0 },
    });
    await ok('PUT', `${D}/${made.id}`, (await ok('GET', `${D}/${made.id}`)).anomaly_detector);
    const { updated_at, dialect, ...kept } = made;
    expect((await ok('GET', `/app/detectors/${made.id}`)).detector).toMatchObject(kept);
    await ok('DELETE', `${D}/${made.id}`);
  });

  test('a broken body or search is a 400', async () => {
    await refused(
      call('POST', D, '{"name":', { 'content-type': 'application/json' }),
      400,
      /^body: is not valid JSON/,
    );
    for (const path of ['_search', 'results/_search', 'tasks/_search']) {
      await refused(call('POST', `${D}/${path}`, { query: { nonsense: {} } }), 400, 'nonsense');
    }
  });
});

describe('real time', () => {
  let id: string;

  beforeAll(async () => {
    id = await create({ category_field: ['host', 'zone'] });
    expect(await ok('GET', `${D}/${id}/_profile?_all=true`)).not.toHaveProperty('init_progress');
    expect(await ok('POST', `${D}/${id}/_start`)).toEqual({ _id: id });
    await eventually(async () => {
      expect(await ok('GET', `${D}/${id}/_profile`)).toEqual({ state: 'RUNNING' });
      expect(
        await searchResults(driftwood, { term: { detector_id: id } }, { term: { data_end_time: END } }),
      ).toHaveLength(3);
    });
  });

  test('it trains on history and finds the planted spikes', async () => {
    const anomalies = await searchResults(
      driftwood,
      { term: { detector_id: id } },
      { range: { anomaly_grade: { gt: 0 } } },
    );
    expect(anomalies.map((result) => [result.entity[0].value, result.data_start_time])).toEqual([
      ['a', at(250)],
      ['b', at(290)],
      ['a', at(330)],
    ]);
    expect(anomalies[0].relevant_attribution[0].data).toBe(1);
    expect(anomalies[0].expected_values[0].value_list[0].data).toBeCloseTo(100, -1);
    const nested = { nested: { path: 'entity', query: { term: { 'entity.value': 'west' } } } };
    expect(
      (await searchResults(driftwood, { term: { detector_id: id } }, nested)).length,
    ).toBeGreaterThanOrEqual(400);
  });

  test('job, task and profile describe it', async () => {
    expect(await ok('GET', `${D}/${id}?job=true&task=true`)).toMatchObject({
      anomaly_detector_job: {
        name: id,
        enabled: true,
        schedule: { interval: { period: 10, unit: 'Minutes' } },
      },
      realtime_task: { task_type: 'REALTIME_HC_DETECTOR', state: 'RUNNING', init_progress: 1 },
      historical_analysis_task: null,
    });
    const profile = await ok('GET', `${D}/${id}/_profile?_all=true`);
    expect(profile).toMatchObject({
      init_progress: { percentage: '100%' },
      total_entities: 3,
      active_entities: 3,
      model_count: 3,
    });
    expect(profile.total_size_in_bytes).toBeGreaterThan(10_000);
    expect(profile.models[0]).toMatchObject({
      model_id: expect.stringContaining(`${id}_entity_`),
      node_id: profile.coordinating_node,
    });
    expect(await ok('GET', `${D}/${id}/_profile/state,total_entities`)).toEqual({
      state: 'RUNNING',
      total_entities: 3,
      entities_left_out: 0,
    });
    await refused(call('GET', `${D}/${id}/_profile/mood`), 400, /^types: "mood"/);
  });

  test('an entity has a profile', async () => {
    const entity = (host) => ({
      entity: [
        { name: 'zone', value: 'east' },
        { name: 'host', value: host },
      ],
    });
    expect(await ok('POST', `${D}/${id}/_profile`, entity('a'))).toEqual({ state: 'RUNNING' });
    expect(await ok('GET', `${D}/${id}/_profile?_all=true`, entity('a'))).toMatchObject({
      is_active: true,
      last_sample_timestamp: expect.any(Number),
      model: { model_size_in_bytes: expect.any(Number) },
    });
    await refused(call('POST', `${D}/${id}/_profile`, entity('z')), 400, /^entity: .*not seen/);
    await refused(
      call('GET', `${D}/${id}/_profile?category_field=host&entity=a`),
      400,
      /^entity: .*host, zone/,
    );
  });

  test('top anomalies rank entities, also by some of their fields', async () => {
    const path = `${D}/${id}/results/_topAnomalies`;
    const range = { start_time_ms: START, end_time_ms: END, order: 'occurrence' };
    const ranked = async (changes) =>
      (await ok('POST', path, { ...range, ...changes })).buckets.map(({ key, doc_count }) => [
        key,
        doc_count,
      ]);
    expect(await ranked({})).toEqual([
      [{ host: 'a', zone: 'east' }, 2],
      [{ host: 'b', zone: 'east' }, 1],
    ]);
    expect(await ranked({ category_field: ['zone'] })).toEqual([[{ zone: 'east' }, 3]]);
    expect(await ranked({ size: '1', end_time_ms: at(251), order: 'severity' })).toEqual([
      [{ host: 'a', zone: 'east' }, 1],
    ]);
    await refused(call('POST', path, { ...range, category_field: ['x'] }), 400, /^category_field/);
    await refused(call('POST', path, { ...range, size: 0 }), 400, /^size/);
    await refused(call('POST', `${path}?historical=true`, range), 400, /^historical/);
    await refused(
      call('POST', `${D}/${await create()}/results/_topAnomalies`, range),
      400,
      /^category_field/,
    );
  });

  test('stats count it', async () => {
    await eventually(async () => {
      const stats = await ok('GET', `${BASE}/stats`);
      expect(stats).toMatchObject({ hc_detector_count: 1, anomaly_results_index_status: 'green' });
      expect(Object.values(stats.nodes)).toMatchObject([{ model_count: 3, ad_execute_failure_count: 0 }]);
    });
    const some = await ok('GET', `${BASE}/_local/stats/hc_detector_count,model_count`);
    expect({ ...some, nodes: Object.values(some.nodes) }).toEqual({
      hc_detector_count: 1,
      nodes: [{ model_count: 3 }],
    });
    await refused(call('GET', `${BASE}/stats/mood`), 400, /^stat: "mood"/);
  });

  test('while it runs only its rules can change, and a second start does nothing', async () => {
    const { anomaly_detector: stored } = await ok('GET', `${D}/${id}`);
    await refused(call('PUT', `${D}/${id}`, { ...stored, shingle_size: 4 }), 400, `Job is running: ${id}`);
    await refused(call('DELETE', `${D}/${id}`), 400, `Job is running: ${id}`);
    const rules = [
      {
        action: 'IGNORE_ANOMALY',
        conditions: [{ feature_name: 'bytes', threshold_type: 'ACTUAL_IS_BELOW_EXPECTED' }],
      },
    ];
    expect((await ok('PUT', `${D}/${id}`, { ...stored, rules })).anomaly_detector.rules).toEqual(rules);
    expect(await ok('POST', `${D}/${id}/_start`)).toEqual({ _id: id });
  });

  test('stopped and deleted, it leaves its results until they are deleted too', async () => {
    for (let time = 0; time < 2; time++) expect(await ok('POST', `${D}/${id}/_stop`)).toEqual({ _id: id });
    expect(await ok('GET', `${D}/${id}/_profile/state,init_progress`)).toEqual({ state: 'DISABLED' });
    await ok('DELETE', `${D}/${id}`);
    const query = { term: { detector_id: id } };
    const { length } = await searchResults(driftwood, query);
    expect(length).toBeGreaterThanOrEqual(1200);
    await refused(call('DELETE', `${D}/results`), 400, /^query: is required/);
    expect(await ok('DELETE', `${D}/results`, { query })).toMatchObject({ deleted: length });
    expect(await searchResults(driftwood, query)).toEqual([]);
  });

  test('a detector without an enabled feature does not start', async () => {
    await refused(
      call('POST', `${D}/${await create({ feature_attributes: [] })}/_start`),
      400,
      /^feature_attributes: has no enabled/,
    );
  });

  test('init progress counts updates, and the diagnosis says why', async () => {
    const young = await create({ filter_query: { range: { time: { gte: at(368), lt: END } } } });
    await ok('POST', `${D}/${young}/_start`);
    await eventually(async () =>
      expect(await ok('GET', `${D}/${young}/_profile/state,init_progress,diagnosis`)).toMatchObject({
        state: 'INIT',
        init_progress: { percentage: '25%', needed_shingles: 96, estimated_minutes_left: 960 },
        diagnosis: { problem: expect.any(String), remedy: expect.any(String) },
      }),
    );
    await ok('POST', `${D}/${young}/_stop`);
  });
});

describe('history and preview', () => {
  const period = { period_start: START, period_end: END };
  const alarms = (results) =>
    results
      .filter((result) => result.anomaly_grade > 0)
      .map((result) => [result.data_start_time, result.anomaly_grade]);

  test('a task, a preview and a single run agree', async () => {
    const id = await create();
    const taskId = await analyse(driftwood, id, START, END);
    const stored = await searchResults(driftwood, { term: { task_id: taskId } });
    expect(stored).toHaveLength(400);
    expect(alarms(stored).map(([time]) => time)).toContain(at(250));

    const { anomaly_result: previewed, sampled } = await ok('POST', `${D}/${id}/_preview`, period);
    expect([previewed.length, alarms(previewed), sampled]).toEqual([400, alarms(stored), undefined]);
    expect(
      alarms((await ok('POST', `${D}/_preview`, { ...period, detector: body() })).anomaly_result),
    ).toEqual(alarms(stored));
    const window = await ok('POST', `${D}/${id}/_run`, { period_start: at(250), period_end: at(251) });
    expect(window).toMatchObject({
      anomalyGrade: alarms(stored)[0][1],
      error: null,
      features: [{ feature_name: 'bytes' }],
    });

    const tasks = await ok('POST', `${D}/tasks/_search`, { query: { term: { detector_id: id } } });
    expect(tasks.hits.hits.map(({ _source }) => _source)).toMatchObject([
      {
        task_id: taskId,
        task_type: 'HISTORICAL_SINGLE_ENTITY',
        task_progress: 1,
        detection_date_range: { start_time: START },
        detector: { time_field: 'time' },
      },
    ]);
    expect(await ok('GET', `${D}/${id}/_profile/ad_task`)).toMatchObject({
      ad_task: { task_id: taskId, threshold_model_trained: true },
    });
    await refused(call('POST', `${D}/${id}/_stop?historical=true`), 400, /^historical/);
  });

  test('custom aggregations, a rule and a custom result index', async () => {
    const result_index = `opensearch-ad-plugin-result-${driftwood.prefix}`;
    const id = await create({
      result_index,
      category_field: ['host'],
      feature_attributes: [
        feature('p99', { percentiles: { field: 'bytes', percents: [99] } }),
        feature('east', {
          filter: { term: { zone: 'east' } },
          aggs: { top: { max: { script: "doc['bytes'].value * 2" } } },
        }),
      ],
      custom_rules: [{ conditions: [{ applies_to: 'time', operator: 'lt', value: at(260) / 1000 }] }],
    });
    await analyse(driftwood, id, START, END);
    expect(await searchResults(driftwood, { term: { detector_id: id } })).toEqual([]);
    const search = { query: { range: { anomaly_grade: { gt: 0 } } }, sort: ['data_start_time'] };
    const { hits } = await ok(
      'POST',
      `${D}/results/_search/${result_index}?only_query_custom_result_index=true`,
      search,
    );
    expect(hits.hits.map(({ _source }) => _source.data_start_time)).toEqual([at(290), at(330)]);
    const [p99, doubled] = hits.hits[0]._source.feature_data.map(({ data }) => data);
    expect(doubled / p99).toBeCloseTo(2);
    const top = await ok('POST', `${D}/${id}/results/_topAnomalies?historical=true`, {
      start_time_ms: START,
      end_time_ms: END,
    });
    expect(top.buckets.map(({ key }) => key.host).sort()).toEqual(['a', 'b']);
    await refused(call('GET', `${D}/results/_search/${index}`), 400, /^index: must start with/);
  });

  test('periods are checked', async () => {
    const id = await create();
    await refused(call('POST', `${D}/${id}/_start`, { start_time: END, end_time: START }), 400, /^end_time/);
    await refused(call('POST', `${D}/${id}/_start`, { start_time: START }), 400, /^end_time: is required/);
    await refused(
      call('POST', `${D}/${id}/_preview`, { period_start: END, period_end: START }),
      400,
      /^period_end/,
    );
    await refused(call('POST', `${D}/${id}/_run`, {}), 400, /^period_start/);
    await refused(call('POST', `${D}/_preview`, period), 400, /^detector: is required/);
  });
});

describe('validate and suggest', () => {
  const validate = (type, changes) => ok('POST', `${D}/_validate${type}`, body(changes));
  const message = { message: expect.any(String) };

  test('blocking faults come as issues', async () => {
    expect(await validate('', {})).toEqual({});
    expect(await validate('/detector', { time_field: 'host' })).toEqual({
      detector: { time_field: message },
    });
    expect(await validate('', { detection_interval: undefined })).toEqual({
      detector: { detection_interval: message },
    });
    expect(
      await validate('/model', { feature_attributes: [feature('f', { avg: { field: 'note' } })] }),
    ).toEqual({
      detector: { feature_attributes: { ...message, sub_issues: { f: expect.any(String) } } },
    });
    await refused(call('POST', `${D}/_validate/mood`, body()), 400, /^type: "mood"/);
  });

  test('the model check names what starves a detector', async () => {
    expect(await validate('/model', {})).toEqual({});
    expect(await validate('/model', { filter_query: { term: { host: 'z' } } })).toMatchObject({
      model: { filter_query: message },
    });
    const { model } = await validate('/model', { detection_interval: minutes(1) });
    expect(model.detection_interval.suggested_value.period.interval).toBeGreaterThanOrEqual(5);
  });

  test('settings are suggested from the data', async () => {
    const all = `${D}/_suggest/detection_interval,history,window_delay,memory`;
    const suggestion = await ok(
      'POST',
      all,
      body({ detection_interval: undefined, category_field: ['host'] }),
    );
    expect(suggestion).toMatchObject({
      interval: minutes(10),
      windowDelay: { period: {} },
      memory: { entities: 3 },
    });
    expect(suggestion.history).toBeGreaterThan(128);
    await refused(call('POST', `${D}/_suggest/mood`, body()), 400, /^types: "mood"/);
  });
});

describe('conventions', () => {
  test('shared options work on any route', async () => {
    const id = await create();
    const get = async (query) => (await call('GET', `${D}/${id}?${query}`)).body;
    expect(YAML.parse(await get('format=yaml'))).toEqual(await get(''));
    expect((await get('case=camelCase')).anomalyDetector.timeField).toBe('time');
    expect((await get('human')).anomaly_detector.last_update_time_string).toMatch(/Z$/);
    expect(await get('task=off&filter_path=_id,realtime_task')).toEqual({ _id: id });
    const source = encodeURIComponent(JSON.stringify({ query: { ids: { values: [id] } } }));
    expect((await ok('GET', `${D}/_search?source=${source}`)).hits.hits).toMatchObject([{ _id: id }]);
    await refused(call('GET', `${D}/${id}?callback=f`), 400, /^callback: JSONP/);
    await refused(call('GET', `${D}/${id}?jobs=true`), 400, /^jobs: is not supported/);
    await refused(
      call('POST', `${BASE}/insights/_start`, { frequency: '24h' }),
      400,
      /^insights is not supported/,
    );
  });

  test('the index options apply to the source', async () => {
    const sent = body({ indices: [`${index}*`, `-${index}.empty`] });
    expect((await call('POST', D, sent)).status).toBe(201);
    const withMissing = body({ indices: `${index},no-such-index` });
    await refused(call('POST', D, withMissing), 400, 'no-such-index');
    const created = await ok('POST', `${D}?ignore_unavailable=true`, withMissing);
    expect(created.anomaly_detector.indices_options).toEqual({ ignore_unavailable: true });
  });

  test('the OpenAPI document comes from the schemas', async () => {
    const { paths } = await ok('GET', '/openapi.json');
    const { schema } = paths[D].post.requestBody.content['application/json'];
    expect(schema.required).toEqual(expect.arrayContaining(['name', 'time_field']));
    expect(schema.properties.shingle_size).toMatchObject({ type: 'integer', maximum: 128 });
    expect(Object.keys(paths)).toEqual(
      expect.arrayContaining([`${D}/{id}/_profile`, `${D}/{id}/_profile/{types}`]),
    );
  });
});
