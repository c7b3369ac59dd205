import type { Detector } from '../../common/detector';
import { HOUR, MINUTE } from '../../common/duration';
import { type Driftwood, startDriftwood } from '../support/driftwood';
import { deleteIndices, indexDocuments } from '../support/opensearch';
import { plantDetector, plantResults, type Planted } from '../support/planted_results';
import { until } from '../support/until';

const START = Math.floor(Date.now() / HOUR) * HOUR - 48 * HOUR;
const at = (minutes: number) => START + minutes * MINUTE;
const ALL = { from: at(0), to: at(2000) };
const ODD = ['<img src=x onerror=alert(1)>', '=1+1', '__proto__', 'a*"b\\.|(', 'Ünï', ''];

let driftwood: Driftwood;
let single: Detector;
let hosts: Detector;

const view = (name: string, query: object) => driftwood.api('POST', `/app/views/${name}`, query);

beforeAll(async () => {
  driftwood = await startDriftwood();
  single = await plantDetector(driftwood, 'single', MINUTE);
  hosts = await plantDetector(driftwood, 'hosts', MINUTE, true);
  const special: Record<number, Partial<Planted>> = {
    300: { value: 900 },
    301: { value: -50 },
    500: { imputed: true },
    1000: { value: 40, score: 30 },
    1001: { value: 70, score: 80, since: at(1000), users: ['ann'] },
    1002: { value: 30, score: 10, since: at(1000) },
    1500: { value: 20, score: 5 },
  };
  const minutes = [...Array(2000).keys()].filter((minute) => minute < 700 || minute >= 760);
  await plantResults(
    driftwood,
    single,
    minutes.map((minute) => ({ time: at(minute), value: 10, ...special[minute] })),
  );
  await plantResults(driftwood, single, [{ time: at(5), value: 99, score: 99 }], 'a-task');
  await plantResults(driftwood, hosts, [
    { host: 'worst', time: at(59), value: 90, score: 60, users: ['ann', 'bob'] },
    { host: 'worst', time: at(60), value: 95, score: 90, since: at(59), users: ['ann'] },
    ...[10, 20, 30].map((minute) => ({
      host: 'often',
      time: at(minute),
      value: 30,
      score: 26,
      users: ['bob'],
    })),
    ...ODD.map((host, i) => ({ host, time: at(130), value: 20, score: 10 + i, users: [host] })),
    { host: 'quiet', time: at(130), value: 10 },
  ]);
});
afterAll(() => driftwood?.cleanUp());

describe('series', () => {
  test('a reduced range keeps its highest and lowest value and its worst anomaly', async () => {
    const { step_ms, features, markers, grades } = await view('series', {
      detector: single.id,
      ...ALL,
      steps: 10,
    });
    const { points } = features[0];
    expect(step_ms).toBe(4 * HOUR);
    expect(points.length).toBeLessThanOrEqual(11);
    expect(Math.max(...points.map(({ max }) => max))).toBe(900);
    expect(Math.min(...points.map(({ min }) => min))).toBe(-50);
    expect(markers).toContainEqual(expect.objectContaining({ score: 80, actual: 70, typical: 10 }));
    expect(Math.max(...grades.map(({ grade }) => grade))).toBe(0.3);
  });

  test('a range so long that it is searched in slices has each step once', async () => {
    const { features } = await view('series', {
      detector: single.id,
      from: at(-199_000),
      to: at(201_000),
      steps: 2000,
    });
    const times = features[0].points.map(({ time }) => time);
    expect(times.slice(1).map((time, i) => time - times[i])).toEqual(Array(times.length - 1).fill(4 * HOUR));
    expect(times[0] <= at(0) && times.at(-1) > at(1759)).toBe(true);
  });

  test('a short range has each interval, with its band, gaps and imputed points', async () => {
    const { points } = (await view('series', { detector: single.id, from: at(400), to: at(800) }))
      .features[0];
    expect(points).toHaveLength(340);
    expect(points[0]).toEqual({
      time: at(400),
      value: 10,
      min: 10,
      max: 10,
      expected: 10,
      lower: 7,
      upper: 13,
    });
    expect(points.filter(({ imputed }) => imputed).map(({ time }) => time)).toEqual([at(500)]);
  });

  test('of entities it draws the one asked for, else the one that filters leave, else the worst', async () => {
    const host = async (query: object) =>
      (await view('series', { detector: hosts.id, ...ALL, ...query })).subject?.entity[0].value;
    const [quiet] = (await view('entities', { detector: hosts.id, search: 'QUI' })).subjects;
    expect(await host({})).toBe('worst');
    expect(await host({ series_id: quiet.series_id })).toBe('quiet');
    expect(await host({ filters: [{ name: 'host', values: ['quiet'] }] })).toBe('quiet');
    expect(await host({ filters: [{ name: 'host', values: ['worst'], negate: true }] })).toBe('often');
    expect(await host({ series_id: 'none' })).toBeUndefined();
  });
});

describe('incidents', () => {
  test('consecutive intervals are one incident, shown by its peak', async () => {
    const reply = await view('incidents', { scope: { detectors: [single.id] }, ...ALL });
    expect(reply).toMatchObject({
      total: 2,
      severities: { critical: 1, major: 0, minor: 0, warning: 1, low: 0 },
      incidents: [
        { start: at(1500), intervals: 1 },
        { start: at(1000), end: at(1003), intervals: 3, grade: 0.3, peak: { record: { score: 80 } } },
      ],
    });
  });

  test('an incident that a range cuts keeps its whole length', async () => {
    const { incidents } = await view('incidents', {
      scope: { detectors: [single.id] },
      from: at(1002),
      to: at(1003),
    });
    expect(incidents).toMatchObject([{ start: at(1000), end: at(1003), peak: { record: { score: 10 } } }]);
  });

  test('pages by severity hold every incident once', async () => {
    const pages = await Promise.all(
      [0, 5, 10].map((offset) => view('incidents', { ...ALL, order: 'severity', offset, size: 5 })),
    );
    const all = pages.flatMap(({ incidents }) => incidents);
    expect(all.map(({ peak }) => peak.record.score)).toEqual([90, 80, 26, 26, 26, 15, 14, 13, 12, 11, 10, 5]);
    expect(new Set(all.map(({ id }) => id)).size).toBe(pages[0].total);
  });

  test('real time and historical runs stay apart', async () => {
    const total = async (history?: string) =>
      (await view('incidents', { scope: { history, min_score: 95 }, ...ALL })).total;
    expect([await total(), await total('a-task'), await total('latest')]).toEqual([0, 1, 0]);
  });
});

describe('marks', () => {
  test('are one for each anomaly, at its worst interval within the span', async () => {
    const times = async (query: object) =>
      (await view('marks', { detector: single.id, ...ALL, ...query })).times;
    expect([await times({}), await times({ from: at(1002) })]).toEqual([
      [at(1001), at(1500)],
      [at(1002), at(1500)],
    ]);
  });

  test('come from the newest analysis only where real time has no results, and are the worst of too many', async () => {
    const detector = await plantDetector(driftwood, 'marked', MINUTE);
    const path = `/app/detectors/${detector.id}`;
    await indexDocuments(detector.source.indices[0], [{ at: at(-5), load: 1 }]);
    await driftwood.api('POST', `${path}/history`, { from: at(-5), until: at(-4) });
    const { task_id } = await until(async () =>
      (await driftwood.api('GET', path)).history.find(({ open }) => !open),
    );
    const anomalies = (score: number, minutes: number[]) =>
      minutes.map((minute) => ({ time: at(minute), value: 90, score }));
    await plantResults(driftwood, detector, [{ time: at(10), value: 10 }, ...anomalies(50, [20])]);
    const many = Array.from({ length: 2000 }, (_, i) => 100 + i);
    await plantResults(
      driftwood,
      detector,
      [...anomalies(60, [5, 10, 19, 21]), ...anomalies(10, many)],
      task_id,
    );
    const marks = (to: number) => view('marks', { detector: detector.id, from: at(0), to: at(to) });
    expect(await marks(100)).toMatchObject({ name: 'marked', times: [5, 20, 21].map(at), more: false });
    const { times, more } = await marks(3000);
    expect([times.length, times.slice(0, 3), more]).toEqual([2000, [5, 20, 21].map(at), true]);
    await driftwood.api('DELETE', path);
  });
});

describe('lanes', () => {
  const edges = [0, 60, 120, 2000].map(at);
  const names = ({ lanes }) => lanes.map(({ key, subject }) => subject?.entity[0].value ?? key);
  const ofHosts = (query: object) =>
    view('lanes', { scope: { detectors: [hosts.id] }, edges, by: 'series', ...query });

  test('are ranked by severity or by occurrence, and paged', async () => {
    const first = await ofHosts({ size: 2 });
    expect([names(first), first.total]).toEqual([['worst', 'often'], 8]);
    expect(names(await ofHosts({ order: 'occurrence', size: 1 }))).toEqual(['often']);
    expect(names(await ofHosts({ offset: 2, size: 6 }))).toEqual([...ODD].reverse());
    expect(names(await ofHosts({ offset: 20 }))).toEqual([]);
  });

  test.each([
    ['series', (key: string) => ({ series_id: key })],
    ['detector', (key: string) => ({ detectors: [key] })],
    [{ field: 'user' }, (key: string) => ({ filters: [{ name: 'user', values: [key] }] })],
  ])('by %j, each cell counts the incidents that it opens', async (by, narrow) => {
    const scope = by === 'series' ? { detectors: [hosts.id] } : {};
    const { overall, lanes } = await view('lanes', { scope, edges, by });
    expect(lanes.length).toBeGreaterThan(1);
    for (const lane of [overall, ...lanes]) {
      for (const { index, incidents: count, score } of lane.cells) {
        const query = {
          scope: { ...scope, ...(lane !== overall && narrow(lane.key)) },
          from: edges[index],
          to: edges[index + 1],
        };
        const { incidents } = await view('incidents', { ...query, order: 'severity', size: 100 });
        expect([incidents.length, incidents[0].peak.record.score]).toEqual([count, score]);
      }
    }
  });

  test.each(['<IMG', '=1+', '__proto', '*"b\\.|(', '*', 'üNÏ'])('the search %s is text', async (search) => {
    const found = ODD.filter((name) => name.toLowerCase().includes(search.toLowerCase()));
    expect(names(await ofHosts({ search, by: { field: 'user' } }))).toEqual(found);
    expect(names(await ofHosts({ search }))).toEqual(found);
  });
});

test('influencers are ranked across detectors', async () => {
  const { fields } = await view('influencers', ALL);
  expect(fields.find(({ name }) => name === 'user').values.slice(0, 2)).toEqual([
    { value: 'ann', score: 90, incidents: 2 },
    { value: 'bob', score: 60, incidents: 4 },
  ]);
  expect(fields.find(({ name }) => name === 'host').values[0].value).toBe('worst');
});

test('the listing counts recent incidents, and sparklines mark them', async () => {
  const span = { from: at(560), to: at(2000) };
  expect((await view('listing', span)).detectors).toMatchObject([
    { name: 'hosts', incidents: 0, last_anomaly: at(130), fields: ['host', 'user'], split: true },
    { name: 'single', incidents: 2, score: 80, status: { state: 'stopped', reason: 'Never started' } },
  ]);
  const [line] = (await view('sparklines', { detectors: [single.id], ...span })).sparklines;
  expect(line.name).toBe('load');
  expect(line.scores.filter((score) => score !== null)).toEqual([80, 5]);
  expect(line.values[0]).toBe(10);
});

test('coverage counts the intervals that were scored, of the runs that are asked for', async () => {
  const of = async (query: object, scope = {}) =>
    (await view('coverage', { scope: { detectors: [single.id], ...scope }, ...query })).detectors[0];
  expect(await of({ from: at(0), to: at(600) })).toMatchObject({ share: 1, learning: 0, anomalies: 0 });
  expect(await of({ from: at(700), to: at(820) })).toMatchObject({
    share: 0.5,
    scored: { from: at(760), to: at(820) },
  });
  expect(await of({ from: at(700), to: at(760) })).not.toHaveProperty('scored');
  expect(await of(ALL, { min_score: 50 })).toMatchObject({ anomalies: 1 });
  expect(await of({ ...ALL, all_runs: true }, { min_score: 50 })).toMatchObject({ anomalies: 2 });
  expect(await of(ALL, { history: 'latest' })).toMatchObject({
    share: 0,
    status: { reason: 'No historical analysis' },
  });
});

test('source documents are those of the entity and the interval, and a lost index is named', async () => {
  const [index] = hosts.source.indices;
  await indexDocuments(index, [
    { at: at(60), host: 'worst', load: 95 },
    { at: at(61), host: 'worst', load: 10 },
    { at: at(60), host: 'often', load: 11 },
  ]);
  const query = { detector: hosts.id, from: at(60), to: at(61), entity: [{ name: 'host', value: 'worst' }] };
  expect(await view('documents', query)).toMatchObject({
    total: 1,
    documents: [{ source: { load: 95 } }],
    filters: [{ query: { match_phrase: { host: 'worst' } } }],
  });
  expect(await view('extent', { detector: hosts.id })).toEqual({
    data: { earliest: at(60), latest: at(61), documents: 3 },
  });
  await deleteIndices(index);
  await expect(view('documents', query)).rejects.toThrow(index);
});

test.each([
  ['series', { detector: 'single', from: 5, to: 5 }, 400, 'to: must be after from'],
  ['series', { detector: 'nobody', ...ALL }, 404, 'No detector has the id nobody'],
  ['incidents', { ...ALL, offset: 9995 }, 400, 'offset: plus size must be at most 10000'],
  ['lanes', { edges: [2, 1], by: 'detector' }, 400, 'edges: must rise'],
  ['lanes', { edges: [1, 2], by: 'series' }, 400, 'by: series needs exactly one detector'],
])('%s refuses %j', async (name, query, status, reason) => {
  const reply = await driftwood.request('POST', `/api/driftwood/app/views/${name}`, query);
  expect([reply.status, reply.body.error.reason]).toEqual([status, expect.stringContaining(reason)]);
});

test('a deleted detector among several is passed over', async () => {
  expect((await view('incidents', { scope: { detectors: ['gone', single.id] }, ...ALL })).total).toBe(2);
  expect(await view('sparklines', { detectors: ['gone'], ...ALL })).toEqual({ sparklines: [] });
});

test('the widest range is answered', async () => {
  const span = { from: -8.64e15, to: 8.64e15 };
  expect((await view('incidents', span)).total).toBe(12);
  expect((await view('series', { detector: single.id, ...span })).markers).toHaveLength(1);
});
