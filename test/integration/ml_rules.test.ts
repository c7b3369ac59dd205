import { Random } from '../../server/engine/random';
import { analyse, searchResults } from '../support/detectors_api';
import { startDriftwood } from '../support/driftwood';
import { seriesOf, storeAt } from '../support/jobs';
import { at, critical, J, job, JobsApi, several, times, timeline } from '../support/jobs_api';

const random = new Random(6);
const count = { function: 'count' };

let ml: JobsApi;

beforeAll(async () => {
  ml = new JobsApi(await startDriftwood());
});
afterAll(() => ml.driftwood.cleanUp());

test('filter lists are kept while a rule uses them', async () => {
  const L = '/filters/staff';
  const detector = {
    ...count,
    by_field_name: 'user',
    custom_rules: [{ scope: { user: { filter_id: 'staff' } } }],
  };
  expect(await ml.refusal('PUT', `${J}/scoped`, job(detector))).toMatch(
    /^400 .*custom_rules.0.scope: there is no filter/,
  );
  await ml.put(L, { description: 'Staff', items: ['b', 'a', 'b'] });
  await ml.put(`${J}/scoped`, job(detector));
  const updated = { filter_id: 'staff', description: 'Staff', items: ['b', 'c*'] };
  expect(await ml.post(`${L}/_update`, { add_items: ['c*'], remove_items: ['a'] })).toEqual(updated);
  await ml.expectRefusals([
    ['PUT', L, {}, /^400 A filter with the id 'staff' exists/],
    [
      'PUT',
      '/filters/long',
      { items: Array.from({ length: 10_001 }, (_, n) => `${n}`) },
      /^400 items: .*10000/,
    ],
    ['POST', `${L}/_update`, { add_items: ['d'], remove_items: ['z'] }, /^400 remove_items: "z"/],
    ['POST', '/filters/none/_update', {}, /^404/],
    ['DELETE', L, undefined, /^409 .*\[scoped\]/],
  ]);
  expect(await ml.get('/filters')).toEqual({ count: 1, filters: [updated] });
  await ml.post(`${J}/scoped/_update`, { detectors: [{ detector_index: 0, custom_rules: [] }] });
  await ml.send('DELETE', L);
  expect(await ml.refusal('GET', L)).toMatch(/^404/);
});

test('calendars keep their jobs and events', async () => {
  const C = '/calendars/works';
  await ml.put(`${J}/member`, job(count, {}, { groups: ['site'] }));
  await ml.put(`${J}/outsider`, job(count));
  await ml.put(C, { job_ids: ['site'] });
  const event = (minute: number) => ({
    description: 'Works',
    start_time: at(minute),
    end_time: at(minute + 5),
  });
  const {
    events: [late, early],
  } = await ml.post(`${C}/events`, { events: [event(20), { ...event(0), skip_results: false }] });
  expect(early).toMatchObject({ calendar_id: 'works', skip_result: false, skip_model_update: true });
  expect(await ml.get('/calendars/_all/events?job_id=member')).toEqual({ count: 2, events: [early, late] });
  expect((await ml.get('/calendars/_all/events?job_id=outsider')).count).toBe(0);
  expect((await ml.get(`${C}/events?start=${at(5)}`)).events).toEqual([late]);
  expect((await ml.put(`${C}/jobs/outsider,member`)).job_ids).toEqual(['site', 'outsider', 'member']);
  await ml.send('DELETE', `${C}/jobs/site`);
  await ml.send('DELETE', `${J}/outsider`);
  await ml.post(`${C}/_update`, { description: 'Planned' });
  expect((await ml.get('/calendars')).calendars).toEqual([
    { calendar_id: 'works', description: 'Planned', job_ids: ['member'] },
  ]);
  await ml.send('DELETE', `${C}/events/${late.event_id}`);
  await ml.expectRefusals([
    ['PUT', C, {}, /^400 A calendar with the id 'works' exists/],
    ['PUT', `${C}/jobs/none`, undefined, /^404 No known job/],
    ['POST', `${C}/events`, { events: [{ ...event(0), end_time: at(0) }] }, /^400 events.0.end_time/],
    [
      'POST',
      `${C}/events`,
      { events: [{ ...event(0), force_time_shift: 3_600_000 }] },
      /^400 events.0.force_time_shift: must be seconds from/,
    ],
    ['POST', '/calendars/none/events', { events: [event(0)] }, /^404 No calendar/],
    ['DELETE', `${C}/events/${late.event_id}`, undefined, /^404 No event/],
  ]);
  await ml.send('DELETE', C);
  expect(await ml.refusal('GET', `${C}/events`)).toMatch(/^404/);
});

const QUICK = { warm_up: 30 };
const actual = (operator: string, value: number) => ({ applies_to: 'actual', operator, value });
const minutesOf = (records: any[], detector = 0) =>
  critical(records)
    .filter(({ detector_index }) => detector_index === detector)
    .map(({ timestamp }) => (timestamp - at(0)) / 60_000)
    .sort((a, b) => a - b);

test('a condition skips small values', async () => {
  const loads = timeline(0, 90, (minute) => [
    { cpu: { 50: 0.15, 80: 0.9 }[minute] ?? 0.01 + random.next() / 500 },
  ]);
  const mean = { function: 'high_mean', field_name: 'cpu' };
  const body = job([{ ...mean, custom_rules: [{ conditions: [actual('lt', 0.2)] }] }, mean], QUICK);
  const records = await ml.analyse('idle', body, loads);
  expect(minutesOf(records)).toEqual([80]);
  expect(records).toContainEqual(expect.objectContaining({ detector_index: 1, timestamp: at(50) }));
});

test('two conditions skip a range', async () => {
  const detector = {
    function: 'count',
    custom_rules: [{ conditions: [actual('gt', 30), actual('lt', 50)] }],
  };
  const events = timeline(0, 90, (minute) => several({ 50: 45, 80: 300 }[minute] ?? 4));
  const records = await ml.analyse('range', job([detector, { function: 'count' }], QUICK), events);
  expect(minutesOf(records)).toEqual([80]);
  const atFifty = records.filter(({ timestamp }) => timestamp === at(50));
  expect(atFifty).toMatchObject([{ detector_index: 1 }]);
});

test('a scope of three fields acts only where all three are listed', async () => {
  const scope = {
    site: { filter_id: 'sites' },
    user: { filter_id: 'users' },
    code: { filter_id: 'codes' },
  };
  for (const [id, item] of Object.entries({ sites: 's0', users: 'u0', codes: 'c0' }))
    await ml.put(`/filters/${id}`, { items: [item] });
  const surges = {
    30: ['s0', 'u0', 'c0'],
    33: ['s1', 'u0', 'c0'],
    36: ['s0', 'u1', 'c0'],
    39: ['s0', 'u0', 'c1'],
  };
  const events = timeline(0, 41, (minute) =>
    [
      ...times(80, () => [`s${random.below(2)}`, `u${random.below(15)}`, `c${random.below(2)}`]),
      ...several(surges[minute] ? 150 : 0, surges[minute]),
    ].map(([site, user, code]: any) => ({ site, user, code })),
  );
  const splits = { partition_field_name: 'site', over_field_name: 'user', by_field_name: 'code' };
  const records = await ml.analyse(
    'three',
    job({ function: 'count', ...splits, custom_rules: [{ scope }] }),
    events,
  );
  const surging = records.filter((record) => record.actual[0] > 100).map(({ timestamp }) => timestamp);
  expect(surging.sort()).toEqual([33, 36, 39].map(at));
});

test('rules, lists and calendars apply to an open job from the next bucket, and leave the past alone', async () => {
  const spiking = async (from: number, to: number) => {
    const events = timeline(from, to, (minute) =>
      several(minute === to - 5 ? 400 * (to / 20) ** 2 : 10, { host: 'db-1' }),
    );
    await ml.advance('open', events, at(to));
  };
  await ml.put('/filters/noisy', { items: ['*-1'] });
  await ml.open('open', job({ function: 'high_count', by_field_name: 'host' }, QUICK, { groups: ['racks'] }));
  await spiking(0, 50);
  const custom_rules = [{ scope: { host: { filter_id: 'noisy' } } }];
  await ml.post(`${J}/open/_update`, { detectors: [{ detector_index: 0, custom_rules }] });
  await spiking(50, 60);
  await ml.post('/filters/noisy/_update', { remove_items: ['*-1'] });
  await spiking(60, 70);
  await ml.put('/calendars/drills', { job_ids: ['racks'] });
  const events = [45, 75].map((minute) => ({
    description: 'Drill',
    start_time: at(minute),
    end_time: at(minute + 1),
  }));
  await ml.post('/calendars/drills/events', { events });
  await spiking(70, 80);
  const records = await ml.results('open', 'records', { sort: 'timestamp', desc: false });
  expect(records.filter(({ actual: [value] }) => value > 10).map(({ timestamp }) => timestamp)).toEqual([
    at(45),
    at(65),
  ]);
  expect((await ml.get(`${J}/open/results/buckets/${at(75)}`)).buckets).toMatchObject([
    { anomaly_score: 0, scheduled_events: ['Drill'] },
  ]);
});

test('a filter list and a calendar also govern a detector of the other API', async () => {
  const surges = { 50: 'lab', 60: 'shop', 70: 'shop' };
  const events = timeline(0, 75, (minute) =>
    ['lab', 'shop'].map((host) => ({
      host,
      bytes: surges[minute] === host ? 9000 : 100 + 10 * random.normal(),
    })),
  );
  const { datafeed_config } = await ml.feedOf('hosts', { host: 'keyword', bytes: 'double' }, events);
  await ml.put('/filters/labs', { items: ['lab*'] });
  const features = [{ id: 'f', name: 'bytes', function: 'sum', field: 'bytes' }];
  const { id, dialect } = await ml.driftwood.api('POST', '/app/detectors', {
    name: 'other-api',
    interval_ms: 60_000,
    source: { ...datafeed_config, time_field: 't' },
    model: QUICK,
    analyses: [{ features, partition: ['host'], rules: [{ scope: [{ field: 'host', filter_id: 'labs' }] }] }],
  });
  await ml.put('/calendars/sale', { job_ids: [id] });
  await ml.post('/calendars/sale/events', {
    events: [{ description: 'Sale', start_time: at(60), end_time: at(61) }],
  });
  await analyse(ml.driftwood, id, at(0), at(75));
  const alarms = await searchResults(
    ml.driftwood,
    { term: { detector_id: id } },
    { range: { anomaly_grade: { gt: 0.5 } } },
  );
  expect([dialect.name, ...alarms.map((alarm) => alarm.data_start_time)]).toEqual(['detectors', at(70)]);
  expect(await ml.refusal('DELETE', '/filters/labs')).toMatch(/^409 .*other-api/);
});

test('time shifts of a rule and of an event are kept, and both reach the model', async () => {
  const shift = {
    actions: ['force_time_shift'],
    params: { force_time_shift: { time_shift_amount: 120 } },
    conditions: [{ applies_to: 'time', operator: 'gte', value: at(150) / 1000 }],
  };
  const event = { description: 'Moved', start_time: at(170), end_time: at(171), force_time_shift: -120 };
  await ml.put('/calendars/moved', { job_ids: ['shifted'] });
  expect((await ml.post('/calendars/moved/events', { events: [event] })).events).toMatchObject([event]);
  const loads = timeline(0, 190, (minute) => [
    { cpu: ((minute + (minute >= 150 && minute < 170 ? 2 : 0)) % 6 === 0 ? 50 : 10) + random.next() },
  ]);
  await ml.analyse(
    'shifted',
    job({ function: 'mean', field_name: 'cpu', custom_rules: [shift] }, QUICK),
    loads,
  );
  expect((await ml.get(`${J}/shifted`)).jobs[0].analysis_config.detectors[0].custom_rules).toEqual([shift]);
  const store = storeAt(ml.driftwood.prefix);
  const results = (await seriesOf(store, (await store.detectors.get('shifted'))!.value)).slice(150);
  const misses = results.map(({ feature_data: [{ data, expected }] }) => Math.abs(data! - expected!));
  expect([misses.length, Math.max(...misses) < 10]).toEqual([40, true]);
});
