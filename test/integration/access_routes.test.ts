/** Every route, as users who must get nothing out of it, or change nothing through it. */
import { ROUTES } from '../../server/api/routes';
import { D, feature, minutes } from '../support/detectors_api';
import { at, job, timeline, times } from '../support/jobs_api';
import { createIndex, indexDocuments } from '../support/opensearch';
import { startReceiver, type Receiver } from '../support/receiver';
import { reading, Secured, type User } from '../support/secured';
import { until } from '../support/until';

/** In every value of the source, and in all that Ada writes. */
const SECRET = 'zebra';
const J = '/_ml/anomaly_detectors';
const F = '/_plugins/_forecast/forecasters';
const secured = new Secured();
const index = `${secured.data}-private`;
const span = { from: at(0), to: at(60) };
const period = { period_start: at(0), period_end: at(60) };
const source = { indices: [index], time_field: 't' };
const native = (name = 'other') => ({
  name,
  source,
  interval_ms: 60_000,
  analyses: [{ partition: ['host'], features: [{ id: 'n', name: 'n', function: 'count' }] }],
  model: { warm_up: 20 },
});
const detector = {
  name: 'other',
  ...source,
  detection_interval: minutes(1),
  category_field: ['host'],
  feature_attributes: [feature('n', { value_count: { field: 'host' } })],
};
const { detection_interval: forecast_interval, ...ofBoth } = detector;
const forecaster = { ...ofBoth, forecast_interval, horizon: 2, limit: { value: 1 } };
const mlJob = { ...job({ function: 'count', by_field_name: 'host' }), datafeed_config: { indices: [index] } };
const everything = { size: 100, aggs: { all: { top_hits: {} } } };

let ada: User, stranger: User, blind: User, viewer: User;
let receiver: Receiver;
let id: string;
let incident: string;
let forecasterId: string;
let forecastId: string;

/**
 * `shows`: gives Ada something of hers. `changes`: alters something of hers. `reads`: reads the source, as named
 * in the request. `marks`: adds to something of hers, as any viewer may. `neutral`: has nothing to do with anybody's detectors or data.
 */
type Kind = 'shows' | 'changes' | 'marks' | 'reads' | 'neutral';
type Case = [kind: Kind, body?: unknown];

const cases = (): Record<string, Case> => ({
  'GET /health': ['neutral'],
  'GET /metrics': ['shows'],
  'GET /openapi.json': ['neutral'],

  'POST /watch': ['reads', { indices: [index] }],
  'GET /watch': ['shows'],
  // Ada has no watch here: watch.test.ts tries these on somebody else's.
  'GET /watch/{watch_id}': ['neutral'],
  'POST /watch/{watch_id}/_stop': ['neutral'],
  'POST /watch/{watch_id}/_start': ['neutral'],
  'DELETE /watch/{watch_id}': ['neutral'],

  'GET /incidents': ['shows'],
  'GET /incidents/{incident_id}': ['shows'],
  'GET /incidents/{incident_id}/documents': ['shows'],
  'PUT /incidents/{incident_id}/acknowledgement': ['marks'],
  'DELETE /incidents/{incident_id}/acknowledgement': ['marks'],
  'POST /incidents/{incident_id}/notes': ['marks', { text: 'mine' }],
  'DELETE /incidents/{incident_id}/notes/{note_id}': ['marks'],
  'GET /incidents/{incident_id}/expected': ['shows'],
  'PUT /incidents/{incident_id}/expected': ['changes', { apply_rules: true }],
  'DELETE /incidents/{incident_id}/expected': ['changes'],
  'GET /incidents/{incident_id}/forgotten': ['shows'],
  'PUT /incidents/{incident_id}/forgotten': ['changes'],
  'DELETE /incidents/{incident_id}/forgotten': ['changes'],

  'GET /detectors/{id}/snapshots': ['shows'],
  'POST /detectors/{id}/snapshots': ['changes'],
  'PUT /detectors/{id}/snapshots/{snapshot_id}': ['changes', { retain: true }],
  'DELETE /detectors/{id}/snapshots/{snapshot_id}': ['changes'],
  'POST /detectors/{id}/snapshots/{snapshot_id}/revert': ['changes'],

  [`POST ${D}`]: ['reads', detector],
  [`PUT ${D}/{id}`]: ['changes', detector],
  [`GET ${D}/{id}`]: ['shows'],
  [`DELETE ${D}/{id}`]: ['changes'],
  [`POST ${D}/{id}/_start`]: ['changes'],
  [`POST ${D}/{id}/_stop`]: ['changes'],
  [`POST ${D}/_search`]: ['shows', everything],
  [`GET ${D}/count`]: ['shows'],
  [`GET ${D}/match`]: ['shows', { query: '?name=hosts' }],
  [`POST ${D}/tasks/_search`]: ['shows', everything],
  [`POST ${D}/results/_search/{index?}`]: ['shows', everything],
  [`DELETE ${D}/results`]: ['changes', { query: { match_all: {} } }],
  [`POST ${D}/_preview`]: ['reads', { ...period, detector }],
  [`POST ${D}/{id}/_preview`]: ['shows', period],
  [`POST ${D}/{id}/_run`]: ['shows', period],
  [`POST ${D}/_validate/{type?}`]: ['reads', detector],
  [`POST ${D}/_suggest/{types}`]: ['reads', detector],
  'GET /_plugins/_anomaly_detection/stats/{stat?}': ['shows'],
  'GET /_plugins/_anomaly_detection/{nodeId}/stats/{stat?}': ['shows'],
  [`POST ${D}/{id}/_profile/{types?}`]: ['shows', { query: '?_all=true' }],
  [`POST ${D}/{id}/results/_topAnomalies`]: ['shows', { start_time_ms: at(0), end_time_ms: at(60) }],
  'POST /_plugins/_anomaly_detection/insights/{action}': ['neutral'],

  [`POST ${F}`]: ['reads', forecaster],
  [`PUT ${F}/{id}`]: ['changes', forecaster],
  [`GET ${F}/{id}`]: ['shows', { query: '?task=true' }],
  [`DELETE ${F}/{id}`]: ['changes'],
  [`POST ${F}/{id}/_start`]: ['changes'],
  [`POST ${F}/{id}/_stop`]: ['changes'],
  [`POST ${F}/{id}/_run_once`]: ['changes'],
  [`POST ${F}/_search`]: ['shows', everything],
  [`GET ${F}/{id}/limits`]: ['shows'],
  [`GET ${F}/count`]: ['shows'],
  [`GET ${F}/match`]: ['shows', { query: '?name=ahead' }],
  [`POST ${F}/tasks/_search`]: ['shows', everything],
  [`POST ${F}/results/_search/{index?}`]: ['shows', everything],
  [`POST ${F}/_validate/{type?}`]: ['reads', forecaster],
  [`POST ${F}/_suggest/{types}`]: ['reads', forecaster],
  'GET /_plugins/_forecast/stats/{stat?}': ['shows'],
  'GET /_plugins/_forecast/{nodeId}/stats/{stat?}': ['shows'],
  [`POST ${F}/{id}/_profile/{types?}`]: ['shows', { query: '?_all=true' }],
  [`POST ${F}/{id}/results/_topForecasts`]: [
    'shows',
    {
      forecast_from: at(60),
      run_once: true,
      filter_by: 'BUILD_IN_QUERY',
      build_in_query: 'MAX_VALUE_WITHIN_THE_HORIZON',
    },
  ],

  [`PUT ${J}/{job_id}`]: ['reads', mlJob],
  [`POST ${J}/_validate`]: ['neutral', mlJob],
  [`POST ${J}/_validate/detector`]: ['neutral', { function: 'count' }],
  [`GET ${J}/{job_id?}`]: ['shows'],
  [`POST ${J}/{job_id}/_update`]: ['changes', { description: 'mine' }],
  [`POST ${J}/{job_id}/_reset`]: ['changes'],
  [`DELETE ${J}/{job_id}`]: ['changes', { query: '?force=true' }],
  [`POST ${J}/{job_id}/_open`]: ['changes'],
  [`POST ${J}/{job_id}/_close`]: ['changes'],
  [`POST ${J}/{job_id}/_data`]: ['changes', { t: at(61) }],
  [`POST ${J}/{job_id}/_flush`]: ['changes'],
  'PUT /_ml/datafeeds/{datafeed_id}': ['changes', { job_id: 'logs', indices: [index] }],
  'POST /_ml/datafeeds/{datafeed_id}/_update': ['changes', { scroll_size: 5 }],
  'GET /_ml/datafeeds/{datafeed_id?}': ['shows'],
  'DELETE /_ml/datafeeds/{datafeed_id}': ['changes'],
  'POST /_ml/datafeeds/{datafeed_id}/_start': ['changes'],
  'POST /_ml/datafeeds/{datafeed_id}/_stop': ['changes'],
  'POST /_ml/datafeeds/{datafeed_id}/_preview': ['shows'],
  'POST /_ml/datafeeds/_preview': ['reads', { job_config: mlJob }],
  'POST /_ml/scripts/_try': ['reads', { indices: [index], script: "doc['host'].value" }],
  [`GET ${J}/_stats`]: ['shows'],
  [`GET ${J}/{job_id}/_stats`]: ['shows'],
  'GET /_ml/datafeeds/_stats': ['shows'],
  'GET /_ml/datafeeds/{datafeed_id}/_stats': ['shows'],
  [`POST ${J}/{job_id}/results/buckets/{timestamp?}`]: ['shows', { expand: true }],
  [`POST ${J}/{job_id}/results/records`]: ['shows'],
  [`POST ${J}/{job_id}/results/influencers`]: ['shows'],
  [`POST ${J}/{job_id}/results/categories/{category_id?}`]: ['shows'],
  [`POST ${J}/{job_id}/results/overall_buckets`]: ['shows'],
  'PUT /_ml/filters/{filter_id}': ['changes', {}],
  'GET /_ml/filters/{filter_id?}': ['shows'],
  'POST /_ml/filters/{filter_id}/_update': ['changes', { add_items: ['*'] }],
  'DELETE /_ml/filters/{filter_id}': ['changes'],
  'PUT /_ml/calendars/{calendar_id}': ['changes', { job_ids: ['logs'] }],
  'POST /_ml/calendars/{calendar_id?}': ['shows'],
  'POST /_ml/calendars/{calendar_id}/_update': ['changes', { job_ids: [] }],
  'DELETE /_ml/calendars/{calendar_id}': ['changes'],
  'PUT /_ml/calendars/{calendar_id}/jobs/{job_id}': ['changes'],
  'DELETE /_ml/calendars/{calendar_id}/jobs/{job_id}': ['changes'],
  'POST /_ml/calendars/{calendar_id}/events': [
    'changes',
    { events: [{ description: 'x', start_time: at(0), end_time: at(1) }] },
  ],
  'GET /_ml/calendars/{calendar_id}/events': ['shows'],
  'DELETE /_ml/calendars/{calendar_id}/events/{event_id}': ['changes'],
  'GET /_ml/info': ['neutral'],
  [`POST ${J}/{job_id}/_forecast`]: ['changes'],
  [`DELETE ${J}/{job_id}/_forecast/{forecast_id?}`]: ['changes'],
  [`GET ${J}/{job_id}/_forecast/{forecast_id?}`]: ['shows'],
  [`POST ${J}/{job_id}/results/forecasts/{forecast_id}`]: ['shows'],
  [`POST ${J}/{job_id}/model_snapshots/{snapshot_id?}`]: ['shows'],
  [`POST ${J}/{job_id}/model_snapshots/{snapshot_id}/_update`]: ['changes', { retain: true }],
  [`POST ${J}/{job_id}/model_snapshots/{snapshot_id}/_revert`]: ['changes'],
  [`DELETE ${J}/{job_id}/model_snapshots/{snapshot_id}`]: ['changes'],
  [`POST ${J}/{job_id}/model_snapshots/{snapshot_id}/_upgrade`]: ['changes'],
  [`GET ${J}/{job_id}/model_snapshots/{snapshot_id}/_upgrade/_stats`]: ['shows'],
  'DELETE /_ml/_delete_expired_data/{job_id?}': ['changes'],
  'POST /_ml/set_upgrade_mode': ['changes', { query: '?enabled=true' }],
  [`POST ${J}/_estimate_model_memory`]: [
    'neutral',
    { analysis_config: { detectors: [{ function: 'count' }] } },
  ],
  'GET /_ml/memory/_stats': ['neutral'],
  'GET /_ml/memory/{node_id}/_stats': ['neutral'],

  'POST /app/detectors': ['reads', native()],
  'GET /app/detectors/{id}': ['shows'],
  'PUT /app/detectors/{id}': ['changes', native()],
  'DELETE /app/detectors/{id}': ['changes'],
  'POST /app/detectors/{id}/start': ['changes'],
  'POST /app/detectors/{id}/stop': ['changes'],
  'POST /app/detectors/{id}/history': ['changes', { from: at(0), until: at(60) }],
  'POST /app/detectors/{id}/history/stop': ['changes'],
  'PUT /app/detectors/{id}/sharing': ['changes', { shared_with: [] }],
  'GET /app/detectors/{id}/alerts': ['shows'],
  'PUT /app/detectors/{id}/alerts': ['changes', { min_severity: 'low' }],
  'DELETE /app/detectors/{id}/alerts': ['changes'],
  'POST /app/detectors/{id}/alerts/test': ['changes'],
  'POST /app/monitors': ['neutral', { detectors: [id] }],
  'POST /app/detectors/{id}/monitors': ['changes', { min_severity: 'low' }],
  'POST /app/views/listing': ['shows', span],
  'POST /app/views/sparklines': ['shows', { ...span, detectors: [id, 'logs'] }],
  'POST /app/views/series': ['shows', { ...span, detector: 'logs' }],
  'POST /app/views/incidents': ['shows', span],
  'POST /app/views/lanes': ['shows', { edges: [at(0), at(60)], by: { field: 'host' } }],
  'POST /app/views/marks': ['shows', { ...span, detector: id }],
  'POST /app/views/coverage': ['shows', span],
  'POST /app/views/influencers': ['shows', span],
  'POST /app/views/entities': ['shows', { detector: id, history: 'latest' }],
  'POST /app/views/categories': ['shows', { detector: 'logs' }],
  'POST /app/views/extent': ['shows', { detector: id }],
  'POST /app/views/documents': ['shows', { ...span, detector: id, entity: [] }],
  'GET /app/forecasters': ['shows'],
  'POST /app/forecasts/outlooks': ['shows', { forecaster: forecasterId }],
  'POST /app/forecasts/series': ['shows', { detector: forecasterId, history: 'latest' }],
  'GET /app/samples': ['neutral'],
  'PUT /app/samples/{id}': ['neutral'],
  'DELETE /app/samples/{id}': ['neutral'],
  'POST /app/offers': ['reads', { search: secured.data }],
  'POST /app/wizard/indices': ['reads', { search: secured.data }],
  'POST /app/wizard/outline': ['reads', source],
  'POST /app/wizard/values': ['reads', { source, field: 'host', prefix: '' }],
  'POST /app/wizard/timing': ['reads', native()],
  'POST /app/wizard/review': ['reads', native()],
  'POST /app/wizard/preview': ['reads', { config: native(), intervals: 60 }],
  'POST /app/wizard/script': ['reads', { source, script: "doc['host'].value" }],
  'POST /app/wizard/tokens': ['neutral'],
  'POST /app/wizard/from_json': ['neutral', { json: detector }],
  'POST /app/wizard/to_json': ['neutral', native()],
  'GET /app/rules': ['shows'],
  'POST /app/import': ['neutral', 'time,value\n2025-01-01,1\n'],
  'GET /app/import/{index}': ['reads'],
  'POST /app/import/{index}': ['reads', 'time,value\n2025-01-01,1\n'],
});

/** The methods of a route share their handler, so its last one stands for all. */
const routes = ROUTES.filter(({ path }) => !path.startsWith('/_opendistro/')).map(
  ({ methods, path }) => `${methods.at(-1)} ${path}`,
);

function pathOf(route: string): string {
  const creates = route === `PUT ${J}/{job_id}`;
  const values = {
    id: route.includes(F) ? forecasterId : id,
    forecast_id: forecastId,
    job_id: creates ? 'other' : 'logs',
    datafeed_id: 'logs',
    filter_id: 'quiet',
    calendar_id: 'drills',
    incident_id: incident,
    snapshot_id: '1',
    nodeId: '_all',
    types: 'history',
    index,
  };
  return route
    .split(' ')[1]
    .replace(/\/\{\w+\?\}/g, '')
    .replace(/\{(\w+)\}/g, (_, name) => values[name] ?? 'x');
}

async function walk(user: User, ...kinds: Kind[]): Promise<Map<string, { status: number; text: string }>> {
  const replies = new Map();
  for (const route of routes) {
    const [kind, given] = cases()[route] as [Kind, any];
    if (!kinds.includes(kind)) continue;
    const [query, body] = typeof given?.query === 'string' ? [given.query, undefined] : ['', given];
    replies.set(route, await user.call(route.split(' ')[0], pathOf(route) + query, body));
  }
  return replies;
}

const failing = (replies: Map<string, any>, holds: (reply: any, route: string) => boolean): string[] =>
  [...replies]
    .filter(([route, reply]) => !holds(reply, route))
    .map(([route, { status, text }]) => `${route}: ${status} ${text.slice(0, 300)}`);

/** All that Ada has, as she sees it. */
async function belongings(): Promise<unknown> {
  const paths = [
    `/app/detectors/${id}`,
    `/app/detectors/${id}/alerts`,
    `/incidents/${incident}`,
    J,
    `${J}/logs/results/records`,
    `${J}/logs/model_snapshots`,
    `${J}/logs/_forecast`,
    `${F}/${forecasterId}?task=true`,
    '/_ml/filters',
    '/_ml/calendars',
    '/_ml/calendars/_all/events',
  ];
  const results = await ada.api('POST', `${D}/results/_search`, { size: 0, track_total_hits: true });
  return [
    results.hits.total,
    await Promise.all(paths.map((path) => ada.api('GET', path))),
    (await ada.api('GET', `${J}/logs/_stats`)).jobs[0].state,
  ];
}

beforeAll(async () => {
  receiver = await startReceiver();
  await secured.start({ settings: { webhook_hosts: [receiver.host] } });
  [ada, viewer, blind, stranger] = await Promise.all([
    secured.user('ada', [reading(index)]),
    secured.user('viewer', [reading(index)]),
    secured.user('blind', [reading(`${secured.data}-public`)]),
    secured.user('stranger', [reading(index)]),
  ]);
  await createIndex(index, { t: 'date', host: 'keyword', line: 'text' }, secured.url);
  const lines = (minute: number) =>
    times(minute === 50 ? 200 : 5 + (minute % 2), () => ({
      host: `${SECRET}-1`,
      line: `Opened ${SECRET} gate`,
    }));
  await indexDocuments(index, timeline(0, 60, lines), secured.url);

  await ada.api('PUT', '/_ml/filters/quiet', { items: [`${SECRET}-9`] });
  id = (await ada.api('POST', '/app/detectors', { ...native('hosts'), description: SECRET })).id;
  const custom_rules = [{ scope: { host: { filter_id: 'quiet' } } }];
  const analysis = { categorization_field_name: 'line', influencers: ['host'], warm_up: 20 };
  const detectors = {
    function: 'count',
    by_field_name: 'mlcategory',
    partition_field_name: 'host',
    custom_rules,
  };
  await ada.api('PUT', `${J}/logs`, {
    ...job(detectors, analysis, { description: SECRET }),
    datafeed_config: { indices: [index] },
  });
  await ada.api('PUT', '/_ml/calendars/drills', { job_ids: ['logs'], description: SECRET });
  await ada.api('POST', '/_ml/calendars/drills/events', {
    events: [{ description: SECRET, start_time: at(-9), end_time: at(-8) }],
  });
  await ada.api('PUT', `/app/detectors/${id}/alerts`, {
    webhook: { url: receiver.url, headers: [{ name: SECRET, value: 'x' }] },
  });
  await ada.api('POST', `/app/detectors/${id}/history`, { from: at(0), until: at(60) });
  await ada.api('POST', `${J}/logs/_open`);
  await ada.api('POST', '/_ml/datafeeds/logs/_start', { end: at(60) });
  await until(async () => (await ada.api('GET', `${J}/logs/_stats`)).jobs[0].state === 'closed');
  await until(async () =>
    (await ada.api('GET', `/app/detectors/${id}`)).history.every(
      (run) => run.state === 'FINISHED' && !run.lease,
    ),
  );
  forecasterId = (await ada.api('POST', F, { ...forecaster, name: 'ahead', description: SECRET }))._id;
  await ada.api('POST', `${F}/${forecasterId}/_run_once`);
  await ada.api('POST', `${J}/logs/_open`);
  forecastId = (await ada.api('POST', `${J}/logs/_forecast`, { duration: '2m' })).forecast_id;
  await ada.api('POST', `${J}/logs/_close`);
  await until(async () => {
    const { history } = await ada.api('GET', `/app/detectors/${forecasterId}`);
    const { forecasts } = await ada.api('GET', `${J}/logs/_forecast`);
    return (
      history[0].state === 'FINISHED' && !history[0].lease && forecasts[0].forecast_status === 'finished'
    );
  });
  incident = await until(async () => {
    const { incidents } = await ada.api('GET', '/incidents?severity=critical');
    return incidents.find(({ detectors }) => detectors.length === 2)?.id;
  });
  await ada.api('POST', `/incidents/${incident}/notes`, { text: SECRET });
  const shared_with = [
    { kind: 'user', name: viewer.name },
    { kind: 'user', name: blind.name, right: 'change' },
  ];
  for (const each of [id, 'logs', forecasterId])
    await ada.api('PUT', `/app/detectors/${each}/sharing`, { shared_with });
});
afterAll(() => Promise.all([secured.cleanUp(), receiver?.close()]));

test('every route is accounted for', () => {
  expect(Object.keys(cases()).sort()).toEqual([...routes].sort());
});

test('only the health route answers without credentials', async () => {
  // The host is told a name once, and so lets the anonymous user in as Dashboards does. The refusals are the plugin's.
  const names = ['anybody'];
  const account = () => ({
    user_name: names.pop() ?? 'opendistro_security_anonymous',
    roles: [],
    backend_roles: [],
  });
  if (secured.proxy) {
    secured.proxy.before = ({ headers }) =>
      headers.authorization ? undefined : { status: 200, body: account() };
    await secured.driftwood.request('GET', '/api/driftwood/_ml/info');
  }
  const answered: string[] = [];
  for (const { methods, path } of ROUTES) {
    for (const method of methods) {
      const { status } = await secured.driftwood.request(
        method,
        `/api/driftwood${pathOf(`${method} ${path}`)}`,
      );
      if (status !== (secured.proxy ? 403 : 401)) answered.push(`${method} ${path}`);
    }
  }
  expect(answered).toEqual(['GET /health']);
});

test('the owner, and a viewer who can read the source, are shown it', async () => {
  for (const user of [ada, viewer]) {
    const replies = await walk(user, 'shows');
    expect(failing(replies, ({ status }) => status === 200)).toEqual([]);
    expect([...replies.values()].filter(({ text }) => text.includes(SECRET)).length).toBeGreaterThan(18);
  }
});

test.each([
  ['who can read the source, but is not shared with', () => stranger],
  ['who is shared with, but cannot read the source', () => blind],
])('a user %s is shown nothing, and changes nothing', async (_, user) => {
  const before = await belongings();
  const replies = await walk(user(), 'shows', 'changes', 'marks', 'neutral');
  const isMute = ({ status, text }, route: string) =>
    !text.includes(SECRET) &&
    (status >= 400 ||
      cases()[route][0] === 'neutral' ||
      !new RegExp(`${id}|${forecasterId}|"logs"|"(detector_|forecaster_)?count":[1-9]|"match":true`).test(
        text,
      ));
  expect(failing(replies, isMute)).toEqual([]);
  expect(await belongings()).toEqual(before);
});

test('a viewer changes nothing, and is told why', async () => {
  const before = await belongings();
  const replies = await walk(viewer, 'changes');
  const otherwise = {
    [`DELETE ${D}/results`]: 200,
    'DELETE /_ml/_delete_expired_data/{job_id?}': 200,
    'PUT /_ml/filters/{filter_id}': 400,
    'DELETE /_ml/filters/{filter_id}': 409,
  };
  expect(failing(replies, ({ status }, route) => status === (otherwise[route] ?? 403))).toEqual([]);
  expect(await belongings()).toEqual(before);
  expect(receiver.requests).toEqual([]);
});

test('who cannot read an index cannot create, preview or try anything on it, and is told the right', async () => {
  const replies = await walk(blind, 'reads');
  expect(
    failing(replies, ({ text }) => /no permissions for \[indices:/.test(text) && !text.includes(SECRET)),
  ).toEqual([]);
  expect((await secured.admin.api('GET', '/app/rules')).detectors.map(({ name }) => name)).toEqual([
    'hosts',
    'logs',
  ]);
});
