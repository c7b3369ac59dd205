/** The incident routes, and how incidents follow their results, on results that are planted. */
import type { Detector } from '../../common/detector';
import { DAY, MINUTE } from '../../common/duration';
import { tidyResults } from '../../server/store/retention';
import { startDriftwood, type Driftwood } from '../support/driftwood';
import { storeAt } from '../support/jobs';
import { at, times } from '../support/jobs_api';
import { plantDetector, plantResults, scoredUntil } from '../support/planted_results';
import { eventually } from '../support/until';

let driftwood: Driftwood;
let web: Detector, db: Detector;

const list = async (query = '') => (await driftwood.api('GET', `/incidents?${query}`)).incidents;
const hostsOf = async (query = '') =>
  (await list(query)).map(({ anomalies }) => anomalies[0].entity[0].value);
const one = async (host: string) => (await list(`entity=host=${host}`))[0];
const refusal = async (method: string, path: string, body?: object) => {
  const { status, body: reply } = await driftwood.request(method, `/api/driftwood/incidents${path}`, body);
  return `${status} ${reply.error?.reason}`;
};
const run = (host: string, from: number, to: number, score: number, value = 50) =>
  times(to - from, (n) => ({ time: at(from + n), since: at(from), host, score, value: value + n }));

beforeAll(async () => {
  driftwood = await startDriftwood({ settings: { lease_duration: '1s', result_retention: '100y' } });
  [web, db] = [
    await plantDetector(driftwood, 'web', MINUTE, true),
    await plantDetector(driftwood, 'db', MINUTE, true),
  ];
  await plantResults(driftwood, web, [
    ...run('a', 0, 10, 80),
    ...run('b', 100, 103, 30),
    ...times(30, (n) => run(`crowd-${n}`, 200, 202, 60, 100 + n)).flat(),
    ...run('c', 300, 305, 95),
  ]);
  await plantResults(driftwood, db, [...run('a', 8, 20, 90, 70), ...run('d', 101, 102, 10)]);
  await Promise.all([web, db].map((detector) => scoredUntil(driftwood, detector, at(310))));
});
afterAll(() => driftwood?.cleanUp());

test('the list filters, sorts and pages, and is in the OpenAPI document', async () => {
  const cases = {
    '': ['c', 'crowd-29', 'd', 'b', 'a'],
    [`from=${at(19)}&to=${at(101)}`]: ['b', 'a'],
    [`from=${at(20)}&to=${at(100)}`]: [],
    'sort=score': ['c', 'a', 'crowd-29', 'b', 'd'],
    'sort=state': ['c', 'crowd-29', 'd', 'b', 'a'],
    'offset=1&size=2': ['crowd-29', 'd'],
    'state=open': ['c'],
    'state=closed&severity=major': ['crowd-29', 'a'],
    [`detector=${db.id}`]: ['d', 'a'],
    'index=*-source-db': ['d', 'a'],
    'entity=host=crowd-3&entity=host=crowd-4': ['crowd-29'],
    'entity=host=a&entity=host=b': [],
  };
  for (const [query, hosts] of Object.entries(cases))
    expect([query, await hostsOf(query)]).toEqual([query, hosts]);
  expect(await driftwood.api('GET', '/incidents?size=0')).toEqual({ total: 5, incidents: [] });
  expect(await one('a')).toMatchObject({
    start: at(0),
    end: at(20),
    state: 'closed',
    score: 90,
    sentence: 'host a: load was 81 on a',
    anomalies: [{ detector_id: db.id, intervals: 12 }, { detector_id: web.id }],
    causes: [],
    verdict: 'unknown',
  });
  for (const [path, expected] of Object.entries({
    '?from=5&to=5': /^400 to: must be after from/,
    '?entity=host': /^400 entity.0: must be FIELD=VALUE/,
    '?offset=9999': /^400 offset: plus size must be at most/,
    '/nothing': /^404 No incident has the id nothing/,
  }))
    expect(await refusal('GET', path)).toMatch(expected);
  const { paths } = await driftwood.api('GET', '/openapi.json');
  expect(paths['/incidents'].get.parameters.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['from', 'to', 'entity', 'size']),
  );
});

test('the list of anomalies says which are open, and what incident each is part of', async () => {
  const { incidents } = await driftwood.api('POST', '/app/views/incidents', { from: at(300), to: at(301) });
  expect(incidents).toMatchObject([
    { state: 'open', largest: { time: at(304) }, part_of: (await one('c')).id },
  ]);
});

test('an incident pages its anomalies, and takes acknowledgements and notes', async () => {
  const { id, anomalies, anomaly_count } = await one('crowd-0');
  expect([anomalies.length, anomaly_count]).toEqual([10, 30]);
  const pages = await Promise.all(
    [0, 20].map((offset) => driftwood.api('GET', `/incidents/${id}?offset=${offset}&size=20`)),
  );
  expect(new Set(pages.flatMap((page) => page.anomalies.map((each) => each.id))).size).toBe(30);

  expect((await driftwood.api('PUT', `/incidents/${id}/acknowledgement`)).acknowledged).toEqual({
    time: expect.any(Number),
  });
  expect([await hostsOf('acknowledged=true'), (await list('acknowledged=false')).length]).toEqual([
    ['crowd-29'],
    4,
  ]);
  await driftwood.api('DELETE', `/incidents/${id}/acknowledgement`);
  expect(await list('acknowledged=true')).toEqual([]);

  await Promise.all(
    ['one', '<b>two</b>'].map((text) => driftwood.api('POST', `/incidents/${id}/notes`, { text })),
  );
  const { notes } = await driftwood.api('GET', `/incidents/${id}`);
  expect(notes.map(({ text }) => text).sort()).toEqual(['<b>two</b>', 'one']);
  expect((await driftwood.api('DELETE', `/incidents/${id}/notes/${notes[0].id}`)).notes).toEqual([notes[1]]);
  expect(await refusal('POST', `/${id}/notes`, { text: ' ' })).toMatch(/^400 text: is empty/);
});

test('expected shows the rules that quiet its like, applies them once, and is undone', async () => {
  const path = `/incidents/${(await one('crowd-0')).id}/expected`;
  const rulesNow = async () =>
    (await driftwood.api('GET', `/app/detectors/${web.id}`)).detector.analyses[0].rules;
  const conditions = [{ applies_to: 'excess', operator: 'lte', value: 150 }];
  const proposed = await driftwood.api('GET', path);
  expect(proposed).toMatchObject({
    applied: false,
    rules: [{ detector_id: web.id, rule: { conditions, scope: [{ field: 'host', items: { length: 30 } }] } }],
  });
  expect(await driftwood.api('PUT', path)).toMatchObject({ expected: {}, applied: false });
  expect([await rulesNow(), await hostsOf('expected=true')]).toEqual([[], ['crowd-29']]);
  await Promise.all(times(2, () => driftwood.api('PUT', path, { apply_rules: true })));
  const [rule, ...more] = await rulesNow();
  expect([rule.conditions, more]).toEqual([conditions, []]);
  expect((await driftwood.api('GET', '/_ml/filters')).filters).toMatchObject([
    { filter_id: rule.scope[0].filter_id, items: proposed.rules[0].rule.scope[0].items },
  ]);
  expect(await driftwood.api('DELETE', path)).toEqual(proposed);
  expect([await rulesNow(), (await driftwood.api('GET', '/_ml/filters')).count]).toEqual([[], 0]);
});

test('incidents that turn out to be one keep their notes, and both ids', async () => {
  const before = [await one('b'), await one('d')];
  for (const { id } of before) await driftwood.api('POST', `/incidents/${id}/notes`, { text: id });
  await plantResults(driftwood, db, [{ ...run('b', 101, 102, 20)[0], users: ['eve'] }]);
  await plantResults(driftwood, web, [{ ...run('d', 101, 102, 20)[0], users: ['eve'] }]);
  await Promise.all([web, db].map((detector) => scoredUntil(driftwood, detector, at(310))));
  const after = await Promise.all(before.map(({ id }) => driftwood.api('GET', `/incidents/${id}`)));
  expect(after[0]).toEqual(after[1]);
  expect(after[0]).toMatchObject({ anomaly_count: 4, notes: before.map(({ id }) => ({ text: id })) });
  expect(await list(`from=${at(100)}&to=${at(110)}`)).toMatchObject([{ id: after[0].id }]);
});

test('an incident closes with the cursor, and follows rescaled, deleted and expired results', async () => {
  const store = storeAt(driftwood.prefix);
  const [{ id }, shared] = [await one('c'), await one('a')];
  const moveTo = (cursor: number) => store.runs.update(`live:${web.id}`, (live) => ({ ...live!, cursor }));
  await moveTo(at(329));
  await eventually(async () => expect(await one('c')).toMatchObject({ id, state: 'closed' }));

  await store.results.amend({ detectors: [web] }, { term: { 'record.score': 95 } }, () => ({
    record: { score: 71 },
  }));
  await scoredUntil(driftwood, web, at(329));
  expect(await one('c')).toMatchObject({ id, score: 71, severity: 'major' });

  // As when a model is set back.
  const after = (minute: number) => ({ range: { data_start_time: { gte: at(minute) } } });
  await moveTo(at(302));
  await store.results.delete({ detectors: [web] }, after(302));
  await eventually(async () => expect(await one('c')).toMatchObject({ id, end: at(302), state: 'open' }));
  await driftwood.api('DELETE', '/_plugins/_anomaly_detection/detectors/results', { query: after(250) });
  await eventually(async () => expect(await refusal('GET', `/${id}`)).toMatch(/^404/));

  await driftwood.api('DELETE', `/app/detectors/${db.id}?results=false`);
  expect(await one('a')).toMatchObject({ id: shared.id, end: at(10), score: 80, anomaly_count: 1 });
  await tidyResults(store, 30 * DAY, Date.now() + 31 * DAY);
  await eventually(async () => {
    expect([
      await store.anomalies.count({ match_all: {} }),
      await store.incidents.find({ match_all: {} }),
    ]).toEqual([0, []]);
  });
  expect(driftwood.log).not.toMatch(/Incidents have to wait/);
});
