import fc from 'fast-check';
import { whereKey, type Explanation } from '../../../common/causes';
import { DAY, HOUR, MINUTE } from '../../../common/duration';
import { explained } from '../../../test/support/explained';
import {
  INCIDENT,
  incidentLogs,
  INTERVAL_MS,
  normalLogs,
  PLANTED,
} from '../../../test/support/planted_faults';
import { FAULTY_PLACE, webLogs, type WebFault, type WebLog } from '../../../test/support/web_logs';
import { Random } from '../random';

const [ZONE, VERSION] = Object.keys(FAULTY_PLACE);
const MEAN = { function: 'mean', field: 'event.duration' };
const COUNT = { function: 'count' };
const normal = [...normalLogs(2, 3)];

const placesOf = ({ causes }: Explanation) => causes.map(({ where }) => where);
const withFaults = (...faults: Array<Partial<WebFault>>) => [...normal, ...incidentLogs({ faults }, 2)];
const ask = (logs: WebLog[], feature: object, options = {}) =>
  explained(logs, INCIDENT, feature, { intervalMs: INTERVAL_MS, ...options });
const copies = (count: number) => (request: WebLog) => Array(count).fill(request);

test.each(PLANTED)('$name', async ({ faults, feature, direction, causes }) => {
  const found = await ask(withFaults(...faults), feature, { direction });
  expect(placesOf(found).map(whereKey).sort()).toEqual(causes.map(whereKey).sort());
  if (faults.length > 0) expect(found.verdict).toBe(causes.length > 0 ? 'located' : 'spread_evenly');
});

test('gives the shares and levels that the documents have', async () => {
  const logs = withFaults({});
  const { causes, compared_with: periods } = await ask(logs, MEAN);
  const during = (spans: typeof periods) =>
    logs.filter(({ '@timestamp': time }) => spans.some(({ start, end }) => time >= start && time < end));
  const there = (all: WebLog[]) =>
    all.filter((log) => log[ZONE] === 'eu-west-1b' && log[VERSION] === '2.4.1');
  const total = (all: WebLog[]) => all.reduce((sum, log) => sum + log[MEAN.field], 0);
  const [now, before] = [during([INCIDENT]), during(periods)];
  const above = (all: WebLog[]) => total(all) - (all.length * total(before)) / before.length;
  const excess = (pick: typeof there) => above(pick(now)) / now.length - above(pick(before)) / before.length;
  expect(causes).toEqual([
    {
      where: FAULTY_PLACE,
      share: total(there(now)) / total(now),
      usual_share: total(there(before)) / total(before),
      explains: expect.closeTo(excess(there) / excess((all) => all), 9),
      documents: there(now).length,
      actual: total(there(now)) / there(now).length,
      usual: total(there(before)) / there(before).length,
    },
  ]);
});

test('finds no change in healthy logs, and none of the times to compare with in the first ones', async () => {
  expect(await ask(withFaults(), MEAN)).toMatchObject({ verdict: 'unchanged', symptoms: [] });
  expect(await ask([...incidentLogs({ faults: [{}] }, 2)], MEAN)).toMatchObject({ verdict: 'unknown' });
});

describe('with names that say nothing', () => {
  const blind = (logs: WebLog[]) =>
    logs.map((log) => ({
      '@timestamp': log['@timestamp'],
      a: log[ZONE],
      b: log[VERSION],
      c: log['service.name'],
      d: `k${log['http.response.status_code']}`,
      e: log['trace.id'],
      f: Math.floor(log['@timestamp'] / HOUR),
      [MEAN.field]: log[MEAN.field],
    }));
  const timeOut = (share: number) => (request: WebLog, random: Random) => [
    random.next() < share ? { ...request, [MEAN.field]: 5e9, 'http.response.status_code': 504 } : request,
  ];
  const retries = (request: WebLog) => [
    request,
    ...copies(6)({ ...request, 'http.response.status_code': 429 }),
  ];

  test.each([
    ['time-outs', MEAN, timeOut(0.6), 'k504'],
    ['retries', COUNT, retries, 'k429'],
  ])(
    '%s are a symptom, though they hold the change more tightly than the place',
    async (_, feature, effect, value) => {
      const found = await ask(blind(withFaults({ effect })), feature);
      expect(placesOf(found)).toEqual([{ a: 'eu-west-1b', b: '2.4.1' }]);
      expect(found.symptoms).toContainEqual(expect.objectContaining({ field: 'd', value }));
      expect(found.left_out).toContainEqual({ field: 'e', reason: 'identifier' });
    },
  );

  test('an outcome that was always slow is no place, even where there is no other', async () => {
    const random = new Random(1);
    const logs = withFaults({ where: {}, effect: timeOut(0.05) }).flatMap((log) =>
      timeOut(0.002)(log, random),
    );
    expect(await ask(blind(logs), MEAN)).toMatchObject({
      verdict: 'spread_evenly',
      symptoms: [{ field: 'd', value: 'k504' }],
    });
  });

  test('a new release is a place', async () => {
    const effect = (request: WebLog, random: Random) => [
      random.next() < 0.1 ? { ...request, [VERSION]: '3', [MEAN.field]: 6 * request[MEAN.field] } : request,
    ];
    expect(placesOf(await ask(blind(withFaults({ where: {}, effect })), MEAN))).toEqual([{ b: '3' }]);
  });

  test('the hour is not', async () => {
    const found = await ask(blind(withFaults({ where: {}, effect: copies(8) })), COUNT);
    expect(found).toMatchObject({ verdict: 'spread_evenly', symptoms: [] });
  });
});

describe('normal times', () => {
  const days = (faults: WebFault[]) => [
    ...webLogs({ start: INCIDENT.start - 3 * DAY, end: INCIDENT.end, perMinute: 6, faults }),
  ];
  const storm = { ...INCIDENT, where: { [ZONE]: 'eu-west-1a' }, effect: copies(4) };
  const before = (ms: number) => ({ start: INCIDENT.start - ms, end: INCIDENT.end - ms });

  test("a daily job is not blamed for a fault at the job's time", async () => {
    const job = (request: WebLog) => [
      request,
      ...copies(2)({ ...request, 'user.name': 'backup', [ZONE]: 'eu-west-1d' }),
    ];
    const jobs = [0, 1, 2, 3].map((day) => ({ ...before(day * DAY), where: {}, effect: job }));
    expect(placesOf(await ask(days([...jobs, storm]), COUNT))).toEqual([storm.where]);
  });

  test("nor is last night's release", async () => {
    const effect = (request: WebLog) => [{ ...request, [VERSION]: '3' }];
    const release = {
      start: INCIDENT.start - 12 * HOUR,
      end: Infinity,
      where: { [VERSION]: '2.4.1' },
      effect,
    };
    expect(placesOf(await ask(days([release, storm]), COUNT))).toEqual([storm.where]);
  });

  test('the same fault an hour ago and yesterday is not taken for normal', async () => {
    const earlier = [before(45 * MINUTE), before(135 * MINUTE), before(DAY)];
    const found = await ask(days([storm, ...earlier.map((span) => ({ ...storm, ...span }))]), COUNT);
    expect(found.causes).toMatchObject([{ where: storm.where, usual_share: expect.closeTo(0.25, 1) }]);
    for (const span of earlier) expect(found.compared_with).not.toContainEqual(span);
  });
});

test('a slow path that gains traffic raises the mean, though no request is slower', async () => {
  const exporting = (log: WebLog) => ({ ...log, 'url.path': '/export', [MEAN.field]: 20 * log[MEAN.field] });
  const every = (log: WebLog) => (log['@timestamp'] >= INCIDENT.start ? 5 : 50);
  const logs = withFaults().flatMap((log, i) => (i % every(log) === 0 ? [log, exporting(log)] : log));
  expect(placesOf(await ask(logs, MEAN))).toEqual([{ 'url.path': '/export' }]);
});

test('visitors who each make many requests are seldom blamed when more of them come', async () => {
  let blamed = 0;
  for (let seed = 1; seed <= 20; seed++) {
    const random = new Random(seed);
    const faults = [
      {
        ...INCIDENT,
        where: {},
        effect: (log: WebLog) => [log, { ...log, 'client.ip': `10.1.0.${random.below(250)}` }],
      },
    ];
    const visits = webLogs({
      start: INCIDENT.start - 3 * HOUR,
      end: INCIDENT.end,
      perMinute: 0.4,
      seed,
      faults,
    });
    const logs = [...visits].flatMap((log) => copies(1 + random.below(40))(log));
    blamed += Number((await ask(logs, COUNT)).causes.length > 0);
  }
  expect(blamed).toBeLessThanOrEqual(2);
});

test('one huge request names no place, but one reading of a host does', async () => {
  const logs = withFaults();
  logs.push({ ...logs.pop(), [MEAN.field]: 1e12 });
  expect(await ask(logs, MEAN)).toMatchObject({
    verdict: 'unknown',
    reason: expect.stringContaining('too few'),
    causes: [],
  });

  const random = new Random(3);
  const readings = Array.from({ length: 200 }, (_, i) => ({
    '@timestamp': Math.floor(i / 20) * MINUTE,
    host: `h${i % 20}`,
    cpu: (i === 187 ? 95 : 30) + random.normal(),
  }));
  const found = await explained(
    readings,
    { start: 9 * MINUTE, end: 10 * MINUTE },
    { function: 'mean', field: 'cpu' },
  );
  expect(placesOf(found)).toEqual([{ host: 'h7' }]);
});

test('any rows give finite shares and at most three values, in whatever order they come', async () => {
  const row = fc.record({
    '@timestamp': fc.nat(5).map((minute) => minute * MINUTE),
    a: fc.constantFrom('x', '__proto__', ''),
    constructor: fc.constantFrom('p', 'q', undefined),
    c: fc.subarray(['1', '2']),
    n: fc.integer({ min: -5, max: 50 }),
    d: fc.nat(2),
  });
  const feature = fc.constantFrom<object>(
    COUNT,
    { function: 'ratio', field: 'n', denominator: 'd' },
    { function: 'share', where: [{ field: 'n', gt: 20 }] },
    ...['sum', 'mean', 'min', 'max', 'median', 'varp', 'distinct_count'].map((name) => ({
      function: name,
      field: 'n',
    })),
  );
  let located = 0;
  const property = fc.asyncProperty(
    fc.array(row, { minLength: 20, maxLength: 80 }),
    feature,
    async (rows, given) => {
      const burst = Array(60).fill({ ...rows[0], '@timestamp': 5 * MINUTE, n: 500 });
      const run = (all: WebLog[]) =>
        explained(
          all.sort((a, b) => a['@timestamp'] - b['@timestamp']),
          { start: 5 * MINUTE, end: 6 * MINUTE },
          given,
          { fields: ['a', 'constructor', 'c'] },
        );
      const found = await run([...rows, ...burst]);
      expect(placesOf(await run([...rows, ...burst].reverse()))).toEqual(placesOf(found));
      expect(JSON.stringify(found)).not.toContain('null');
      for (const { where, share, usual_share, explains } of found.causes) {
        expect([1, 2, 3]).toContain(Object.keys(where).length);
        expect([share, usual_share, explains].every((part) => part >= 0 && part <= 1)).toBe(true);
        located++;
      }
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 200 });
  expect(located).toBeGreaterThan(10);
});
