/** Ordinary files, with no option given: each has one planted fault, which is to be the first alarm. */
import { DAY, MINUTE } from '../../common/duration';
import { Random } from '../../server/engine/random';
import { csvOf, START } from '../../test/support/files';
import { ACCESS_LOGS, APPLICATION_LOGS, logEvents, OUTAGE } from '../../test/support/log_exports';
import { FAULT, hostSeries, METRIC_EXPORTS, wideTable } from '../../test/support/metric_exports';
import { detectFile } from './detect_file';
import { resultTable } from './output';
import { summaryOf } from './summary';

async function detect(content: string | Buffer, options = {}) {
  const notes: string[] = [];
  const detection = await detectFile(Buffer.from(content), options, ({ text }) => notes.push(text));
  const [results, table] = [[...detection.results], [...resultTable(detection)].slice(1)];
  return { ...detection, results, table, notes: notes.join('\n'), summary: summaryOf(detection).join('\n') };
}

const iso = (time: number) => new Date(time).toISOString();
const HOSTS = hostSeries({ faulty: true });
const [, { points: SPIKY }] = HOSTS;
const EVENTS = logEvents({ faulty: true });
const CALM = logEvents({ perMinute: 2 });
const BURST = [...CALM, ...CALM.slice(0, 40).map((event, i) => ({ ...event, time: OUTAGE.start + i }))];

/** A level with a little noise, four times as high in the row `spike`. */
function level(count: number, spike: number, row: (i: number, value: number) => object) {
  const random = new Random(2);
  return csvOf(
    Array.from({ length: count }, (_, i) =>
      row(i, Math.round((i === spike ? 4 : 1) * (1000 + 30 * random.normal()))),
    ),
  );
}

function counter(restart: number) {
  let total = 9e6;
  return level(200, 170, (i, value) => ({
    time: iso(START + i * 5 * MINUTE),
    http_requests_total: (total = (i === restart ? 0 : total) + value),
  }));
}

const usDay = (time: number) =>
  new Date(time).toLocaleDateString('en-US', { timeZone: 'UTC', dateStyle: 'short' });
const MONTHLY = level(192, 170, (i, revenue) => ({ month: iso(Date.UTC(2010, i)).slice(0, 10), revenue }));
const [DAY_80, OUTAGE_AT] = [START + 80 * DAY, OUTAGE.start];

test.each<[string, string | Buffer, number, RegExp]>([
  ['a new error in a log', APPLICATION_LOGS['Java traces'](EVENTS), OUTAGE_AT, /Database refused connection/],
  [
    'failing requests in an access log',
    ACCESS_LOGS['the common format'](EVENTS),
    OUTAGE_AT,
    /error rate.*502.*until 03:00/,
  ],
  ['a burst in journald', APPLICATION_LOGS.journald(BURST), OUTAGE_AT, /count was 4\d/],
  ['a long table', METRIC_EXPORTS.Splunk(HOSTS).toString().replace('host', 'metric'), FAULT.at, /web-2/],
  ['a wide table', wideTable({ faulty: true }), FAULT.at, /queue_23/],
  ['sadf', METRIC_EXPORTS.sadf(HOSTS), FAULT.at, /%iowait/],
  [
    'units in cells',
    csvOf(
      SPIKY.map(({ time, value }, i) => ({
        Time: iso(time),
        'p95 latency': value > 33 ? `${(value * 0.03).toFixed(2)} s` : `${Math.round(value * 30)} ms`,
        memory: i % 3 ? `${1000 + (i % 23)} MiB` : '1.00 GiB',
      })),
    ),
    FAULT.at,
    /p95 latency was 1\.\d+ s/,
  ],
  ['search hits', METRIC_EXPORTS['search hits'](HOSTS), FAULT.at, /web-2.*load/],
  ['batches of OTLP', METRIC_EXPORTS.OTLP(HOSTS), FAULT.at, /queue\.depth/],
  ['a counter that restarts', counter(150), FAULT.at, /increase of http_requests_total/],
  ['calendar months', MONTHLY, Date.UTC(2024, 2), /^2024-03-01 /],
  [
    '90 days',
    level(90, 80, (i, orders) => ({ date: iso(START + i * DAY).slice(0, 10), orders })),
    DAY_80,
    /orders/,
  ],
  ['Prometheus', METRIC_EXPORTS.Prometheus(HOSTS), FAULT.at, /web-2.*node_load1/],
  ["InfluxDB's CSV", METRIC_EXPORTS['InfluxDB as annotated CSV'](HOSTS), FAULT.at, /web-2/],
  [
    'Zeek',
    ACCESS_LOGS.Zeek(
      logEvents().map((e) =>
        e.time > OUTAGE.start && e.time < OUTAGE.end ? { ...e, bytes: 30 * e.bytes } : e,
      ),
    ),
    OUTAGE_AT,
    /response_body_len/,
  ],
  [
    'a report with a row of totals',
    `# All Web Site Data\n\n${level(200, 80, (i, users) => ({ 'Day Index': usDay(START + i * DAY), Users: `"${(users + 900).toLocaleString('en')}"` }))},"385,112"\n`,
    DAY_80,
    /Users/,
  ],
  ['gzip', METRIC_EXPORTS.gzip(HOSTS), FAULT.at, /web-2/],
  ['a workbook', METRIC_EXPORTS['a workbook'](HOSTS), FAULT.at, /web-2/],
  [
    'weeks that start on Monday',
    level(100, 80, (i, sales) => ({ week: iso(START + i * 7 * DAY), sales })),
    START + 560 * DAY,
    /sales/,
  ],
  [
    'quarters',
    level(60, 50, (i, sales) => ({ quarter: `${2010 + (i >> 2)}-Q${1 + (i % 4)}`, sales })),
    Date.UTC(2022, 6),
    /sales/,
  ],
])('%s', async (_, content, at, line) => {
  const { results, table } = await detect(content);
  const isFault = ({ data_start_time: start }) => start >= at && start <= at + 3 * MINUTE;
  expect(table.filter((_, r) => isFault(results[r])).join('\n')).toMatch(line);
  expect(
    results.filter(({ data_start_time: start }) => start < at || start > at + 20 * MINUTE).length,
  ).toBeLessThanOrEqual(1);
});

test.each(Object.entries(METRIC_EXPORTS))('%s gives one measurement, for each host', async (_, write) => {
  const { config, stats } = await detect(write(hostSeries({ count: 20 })));
  expect([
    config.interval_ms,
    config.analyses.flatMap(({ features }) => features.map((f) => f.function)),
    stats.model_count,
  ]).toEqual([5 * MINUTE, ['mean'], 3]);
});

test.each([
  ...Object.entries(APPLICATION_LOGS).map(
    ([name, write]) => [name, write, ['volume', 'errors', 'messages']] as const,
  ),
  ...Object.entries(ACCESS_LOGS).map(
    ([name, write]) => [name, write, ['volume', 'errors', 'amounts']] as const,
  ),
])('%s gives events, with their failures counted', async (_, write, names) => {
  const events = EVENTS.filter(({ time }) => Math.abs(time - OUTAGE.start) < 5 * MINUTE);
  const { plan, results } = await detect(write(events), { all: true, interval: '1h' });
  expect(plan?.detectors.map(({ config }) => config.name).slice(0, 3)).toEqual(names);
  const rate = results
    .flatMap(({ feature_data }) => feature_data)
    .find(({ feature_id }) => feature_id === 'error_rate');
  expect(rate?.data).toBeCloseTo(events.filter(({ failed }) => failed).length / events.length);
});

test('a long table of counters and levels has each analysed in its own way', async () => {
  let total = 0;
  const rows = SPIKY.flatMap(({ time, value }, i) => [
    { time, metric: 'requests_total', value: (total += i === 150 ? 900 : 100 + (i % 5)) },
    { time, metric: 'load', value },
  ]);
  const { table, scoredSeries, unscoredSeries } = await detect(csvOf(rows));
  expect(table).toEqual([
    expect.stringMatching(/12:30 +requests_total .*increase of/),
    expect.stringMatching(/14:10 +load .*average/),
  ]);
  expect([scoredSeries, unscoredSeries]).toEqual([2, 0]);
});

test('a month is one interval, also when it is asked for, and in any zone', async () => {
  const { intervals, results } = await detect(MONTHLY, {
    interval: '1M',
    feature: ['sum:revenue'],
    time_zone: 'America/New_York',
  });
  expect(intervals).toBe(192);
  expect(
    results.map(({ data_start_time: start, data_end_time: end }) => [iso(start), iso(end)]),
  ).toContainEqual(['2024-03-01T05:00:00.000Z', '2024-04-01T04:00:00.000Z']);
});

test('chosen features are analysed alone, and may name the fields of an access log', async () => {
  const { config, plan } = await detect(ACCESS_LOGS['the common format'](CALM), {
    feature: ['count'],
    category_field: ['status'],
  });
  expect([plan, config.analyses]).toMatchObject([
    undefined,
    [{ features: [{ id: 'count' }], partition: ['status'] }],
  ]);
});

test('one column called value is always one average', async () => {
  const random = new Random(4);
  let time = START;
  const { config, notes } = await detect(
    csvOf(
      Array.from({ length: 60 }, (_, i) => ({ timestamp: (time += 1000 * random.below(900)), value: i * i })),
    ),
  );
  expect(config.analyses.flatMap(({ features }) => features.map(({ id }) => id))).toEqual(['avg:value']);
  expect(notes).toContain('value only rises');
});

test('the line that finds nothing says what was not scored', async () => {
  const late = { host: 'late', points: SPIKY.slice(-5) };
  const { summary, notes } = await detect(
    METRIC_EXPORTS.sadf([...hostSeries({ count: 200 }).slice(0, 2), late]),
  );
  expect(notes).toMatch(/the warm-up is \d+ intervals/);
  expect(summary.split('\n')[0]).toMatch(
    /^Found \d+ anomal.*Not scored: the first \d+ intervals.*1 series with too little data/,
  );
});

test('a log that ends within an interval has no drop at its end', async () => {
  const events = logEvents({ minutes: 61, perMinute: 60 }).filter(
    ({ time }) => time < START + 60 * MINUTE + 2000,
  );
  const { results } = await detect(csvOf(events.map(({ time }) => ({ time, what: 'login' }))), {
    interval: '1m',
  });
  expect(results.filter(({ data_start_time: start }) => start === START + 60 * MINUTE)).toEqual([]);
});

test('tells how far each stage is', async () => {
  const progress = jest.fn();
  await detectFile(Buffer.from(wideTable({ count: 700 })), { feature: ['count'] }, undefined, { progress });
  expect(progress.mock.calls).toEqual(
    expect.arrayContaining([
      ['Reading rows', 700],
      ['Loading', 700, 700],
    ]),
  );
});
