import { Random } from '../../server/engine/random';
import { csvOf, readings, START } from '../../test/support/files';
import { detectFile } from './detect_file';
import type { DetectInput } from './options';

const MINUTE = 60_000;

async function detect(content: string | object[], options: DetectInput = {}) {
  const notes: string[] = [];
  const text = typeof content === 'string' ? content : csvOf(content);
  const detection = await detectFile(Buffer.from(text), options, (note) => notes.push(note.text));
  return { ...detection, results: [...detection.results], notes: notes.join('\n') };
}

function shuffled<T>(items: T[]): T[] {
  const random = new Random(3);
  return items
    .map((item) => [random.next(), item] as const)
    .sort(([a], [b]) => a - b)
    .map(([, item]) => item);
}

test('finds a spike with nothing given, and says what it inferred', async () => {
  const { results, notes } = await detect(readings(600, [500]));
  expect(
    results.find((result) => result.data_start_time === START + 5000 * MINUTE)?.record?.sentence,
  ).toMatch(/^average value was .*, usually /);
  expect(results.every(({ anomaly_grade }) => anomaly_grade > 0)).toBe(true);
  expect(notes).toMatch(/Time field: timestamp.*\n.*avg:value.*\n.*Interval: 10m/);
});

test('the order of rows and of columns makes no difference', async () => {
  const rows = readings(300, [250]).flatMap((row, i) =>
    ['a', 'b'].flatMap((host) => [0.1, 0.7].map((x) => ({ ...row, host, x: x * (i % 7) }))),
  );
  const options = { category_field: ['HOST'], all: true };
  const { results } = await detect(rows, options);
  expect(results).toHaveLength(600);
  const turned = shuffled(rows).map((row) => Object.fromEntries(Object.entries(row).reverse()));
  expect((await detect(turned, options)).results).toEqual(results);
});

describe('the interval', () => {
  const timesOf = (count: number, gap: (random: Random, i: number) => number) => {
    const random = new Random(5);
    let time = START;
    return Array.from({ length: count }, (_, i) => Math.round((time += gap(random, i))));
  };
  const chance = (mean: number) => (random: Random) => -mean * Math.log(1 - random.next());
  const valued = (times: number[]) => times.map((time, i) => ({ time, value: i % 5 }));
  const events = (times: number[]) => times.map((time) => ({ time, what: 'login' }));
  const inSeconds = (times: number[]) => times.map((time) => Math.floor(time / 1000));
  const steady = timesOf(100, () => 5 * MINUTE);

  test.each([
    ['jitter', valued(timesOf(100, (random) => MINUTE + 1500 * random.normal())), 1],
    [
      'gaps',
      valued(timesOf(100, (random, i) => 5 * MINUTE * (i === 50 ? 300 : random.next() < 0.3 ? 2 : 1))),
      5,
    ],
    ['duplicates', valued([...steady, ...steady, ...steady]), 5],
    ['an odd period', valued(timesOf(100, () => 7 * MINUTE)), 7],
    ['a reading each second', valued(timesOf(100, () => 1000)), 1 / 60],
    ['working days', valued(timesOf(100, (_, i) => 1440 * MINUTE * (i % 5 ? 1 : 3))), 1440],
    ['uneven readings', valued(timesOf(100, (random) => MINUTE * (5 + 10 * random.next()))), 10],
    ['events', events(timesOf(20_000, chance(10_000))), 5],
    ['events in whole seconds', events(inSeconds(timesOf(20_000, chance(500)))), 1 / 6],
    [
      'events in whole minutes',
      events(timesOf(20_000, chance(40_000)).map((time) => time - (time % MINUTE))),
      30,
    ],
    ['events with values', valued(timesOf(20_000, chance(2000))), 1],
    ['few events', events(timesOf(300, chance(90 * MINUTE))), 60],
  ])('suits %s', async (_, rows, minutes) => {
    expect((await detect(rows, { warm_up: 10_000 })).config.interval_ms).toBe(minutes * MINUTE);
  });

  test('is that of each entity, which is suggested if it is not given', async () => {
    const rows = (lag: number) =>
      [0, 1, 2, 3, 4].flatMap((h) =>
        steady.map((time) => ({ time: time + h * lag, host: `h${h}`, value: 1 })),
      );
    expect((await detect(rows(MINUTE), { category_field: ['host'] })).config.interval_ms).toBe(5 * MINUTE);
    expect((await detect(rows(0), { feature: ['avg:value'] })).notes).toMatch(
      /each "host" apart, set `category_field`/,
    );
  });
});

describe('features', () => {
  test.each([
    ['rate:total', 'increase of total', 40],
    ['ratio:kB/s/total', 'kB/s / total', 8 / 220],
    ['count:status=500..599:up', 'count with status 500 to 599', 2],
    ['count:unit=a:b', 'count with unit a:b', 2],
    ['share:status>=404&unit!=c,d:unit=fraction', 'share with status 404 or more and unit not c or d', 0.25],
    ['share:status=..404', 'share with status 404 or less', 0.5],
  ])('%s', async (feature, name, value) => {
    const rows = [200, 200, 200, 200, 200, 404, 500, 503].map((status, i) => ({
      time: START + i * 15_000,
      status,
      total: i * 10,
      'kB/s': 2,
      unit: i % 2 ? 'c' : 'a:b',
    }));
    const { results } = await detect(rows, { feature: [feature], interval: '1m', all: true });
    expect(results[1].feature_data).toMatchObject([{ feature_name: name, data: expect.closeTo(value, 9) }]);
  });

  const TABLE = 'time,user_id,status,Bytes Sent,user\n2026-03-13,1,200,5,a\n2026-03-13,2,404,7,a';
  const valuesOf = async (options, text = TABLE) =>
    (await detect(text, { all: true, ...options })).results[0].feature_data.map(({ feature_id, data }) => [
      feature_id,
      data,
    ]);

  test('are the columns that measure something, or else a count', async () => {
    const readings = TABLE.replace('status', 'port');
    expect(await valuesOf({}, readings)).toEqual([['avg:Bytes Sent', 6]]);
    expect((await detect(readings)).notes).toContain('as they are ids or codes: port and user_id');
    expect(await valuesOf({}, 'time,port\n2026-03-13,22')).toEqual([['count', 1]]);
  });

  test('may be written in any letter case', async () => {
    expect(
      await valuesOf({
        feature: ['SUM:bytes_sent', 'Count', 'distinct_count:USER', 'count:user', 'max:status:up'],
      }),
    ).toEqual([
      ['sum:Bytes Sent', 12],
      ['count', 2],
      ['distinct_count:user', 1],
      ['value_count:user', 2],
      ['max:status', 404],
    ]);
  });

  test('report only their direction', async () => {
    const atSpike = async (options) =>
      (await detect(readings(400, [350]), options)).results.some(({ record }) => record!.actual[0] > 200);
    expect([await atSpike({ direction: 'up' }), await atSpike({ feature: ['avg:value:down'] })]).toEqual([
      true,
      false,
    ]);
  });
});

describe('a time far from the rest', () => {
  const withStray = (timestamp: string) => [
    ...readings(150),
    { timestamp, value: 1 },
    ...readings(300).slice(150),
  ];

  test.each([
    ['1970-01-01T00:00:00Z', /^from: line 152 has the time 1970.* intervals of 10m before the rest/],
    ['2206-03-02T00:00:00Z', /^until: line 152 has the time 2206.* after the rest/],
  ])('is refused with its line: %s', async (time, message) => {
    await expect(detect(withStray(time))).rejects.toThrow(message);
    expect((await detect(withStray(time), { from: '2026-01-01', until: '2027-01-01' })).intervals).toBe(300);
  });

  test('is named, and read, if it is not so far', async () => {
    expect((await detect(withStray('2026-01-20T00:00:00Z'))).notes).toMatch(
      /Line 152 has the time 2026-01-20/,
    );
  });
});

test.each([
  [{ interval: '5' }, /^interval: needs a unit/],
  [{ interval: '1500ms' }, /^interval: must be a whole number of seconds/],
  [
    { interval: '1s', feature: ['count'] },
    /^interval: the times from line 2 to line 41 span .* nearly all empty/,
  ],
  [{ feature: ['p99:value'] }, /^feature: "p99" is not a function; write one of avg, /],
  [{ feature: ['avg'] }, /^feature: avg needs a column/],
  [{ feature: ['avg:valeu'] }, /^feature: the file has no column "valeu".*"value"/],
  [{ feature: ['ratio:value'] }, /^feature: ratio needs two columns/],
  [{ feature: ['ratio:value/host'] }, /^feature: "host" does not hold numbers/],
  [{ feature: ['share'] }, /^feature: share needs a condition/],
  [{ feature: ['share:host'] }, /^feature: "host" is not a condition/],
  [{ feature: ['count:value>high'] }, /^feature: "high" is not a number/],
  [{ feature: ['count:value=9..1'] }, /^feature: the range 9..1 is empty/],
  [{ feature: ['avg:value:unit=5'] }, /^feature: must be a unit/],
  [{ feature: ['avg:host'] }, /^feature: "host" does not hold numbers/],
  [{ feature: ['avg:value', 'mean:value'] }, /^feature: "average value" is used twice$/],
  [{ category_field: ['hots'] }, /^category_field: the file has no column "hots"/],
  [{ time_zone: 'Mars/Olympus' }, /^time_zone: must be a time zone/],
  [{ from: '2030-01-01' }, /no readable row in the period/],
  [{ job: {}, feature: ['count'] }, /^feature: does not go with `job`/],
])('refuses %j', async (options, message) => {
  const days = Array.from({ length: 40 }, (_, day) => ({
    time: START + day * 1440 * MINUTE,
    host: 'a',
    value: day,
  }));
  await expect(detect(days, options)).rejects.toThrow(message);
});

test('a word among numbers is named with its line', async () => {
  const text = `${csvOf(readings(5))}2026-03-03,about 5`;
  await expect(detect(text)).rejects.toThrow('line 7 has "about 5" in "value", which is not a number');
  expect((await detect(text, { skip_unreadable: true })).rows).toBe(5);
});

describe('a job', () => {
  const jobOf = (detector: object, analysis = {}, rest = {}) => ({
    analysis_config: { bucket_span: '10m', detectors: [detector], ...analysis },
    data_description: { time_field: 'Timestamp' },
    ...rest,
  });

  test('gives records whose scores allow for a worse anomaly that came later', async () => {
    const rows = readings(700, [400]).map((row, i) => (i === 600 ? { ...row, value: 1e5 } : row));
    const { results } = await detect(rows, { job: jobOf({ function: 'high_mean', field_name: 'Value' }) });
    const [early, late] = [400, 600].map(
      (i) => results.find((r) => r.data_start_time === START + i * 10 * MINUTE)!.record!,
    );
    expect(early.score).toBeLessThan(early.initial_score);
    expect(late.score).toBe(late.initial_score);
  });

  test('finds a rare kind of message in a log', async () => {
    const lines = readings(400).map(
      ({ timestamp }, i) =>
        `${timestamp} ${i === 390 ? 'FATAL disk controller lost' : `INFO served request ${i} in time`}`,
    );
    const job = jobOf(
      { function: 'rare', by_field_name: 'mlcategory' },
      { categorization_field_name: 'message' },
    );
    const { results, templates } = await detect(lines.join('\n'), { job });
    expect(results.map(({ entity }) => templates.get(entity![0].value))).toEqual([
      'FATAL disk controller lost',
    ]);
  });

  test('reads a place from nested JSON', async () => {
    const lines = readings(100).map(({ timestamp }, i) =>
      JSON.stringify({ timestamp, at: i === 90 ? { lat: -33.9, lon: 151.2 } : { lat: 48.1, lon: 11.6 } }),
    );
    const { results } = await detect(lines.join('\n'), {
      job: jobOf({ function: 'lat_long', field_name: 'at' }),
    });
    expect(results.map(({ record }) => record!.actual.map(Math.round))).toEqual([[-34, 151]]);
  });

  const feed = (settings) =>
    jobOf({ function: 'count' }, {}, { datafeed_config: { indices: ['x'], ...settings } });
  test.each([
    ['datafeed_config.query', feed({ query: { term: { a: 1 } } })],
    ['datafeed_config.script_fields', feed({ script_fields: { a: { script: '1' } } })],
    [
      'datafeed_config.runtime_mappings',
      feed({ runtime_mappings: { a: { type: 'long', script: 'emit(1)' } } }),
    ],
    [
      'custom_rules.scope',
      jobOf({
        function: 'count',
        by_field_name: 'value',
        custom_rules: [{ scope: { value: { filter_id: 'safe' } } }],
      }),
    ],
  ])('is refused by name for %s', async (name, job) => {
    await expect(detect(readings(5), { job })).rejects.toThrow(`job: ${name} needs a cluster`);
  });

  test('may have a datafeed that takes every document', async () => {
    const { notes } = await detect(readings(5), {
      job: feed({ query: { bool: { must: [{ match_all: {} }] } } }),
    });
    expect(notes).toContain("takes the place of the datafeed's indices");
  });
});
