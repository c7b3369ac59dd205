import { MINUTE } from '../../common/duration';
import { checkSource, checkSourceSettings } from '../../server/source/advice/check';
import { previewRows } from '../../server/source/advice/preview';
import { countsPerInterval, entityCount } from '../../server/source/advice/probes';
import { createIndex, indexDocuments } from '../support/opensearch';
import { configFor, readAll, sourceFixture, T0 } from '../support/sources';

const { cluster, prefix: index } = sourceFixture('tree');
const range = { start: T0, end: T0 + 10 * MINUTE };

const t = { max: { field: 't' } };
const minutes = { field: 't', fixed_interval: '1m' };
const byTime = (aggs: object, settings: object = minutes) => ({
  buckets: { date_histogram: settings, aggs: { t, ...aggs } },
});
const byLine = (aggs: object, size = 10) => ({ line: { terms: { field: 'line', size }, aggs } });
const composite = (sources: object[], aggs: object = {}, size = 1000) => ({
  all: { composite: { size, sources }, aggs: { t, ...aggs } },
});
const speed = { speed: { avg: { field: 'speed' } } };

function treeConfig(aggregations: object, features = ['mean:speed'], analysis = {}, source = {}, rest = {}) {
  return configFor(
    { indices: [index], aggregations, count_field: 'doc_count', ...source },
    features,
    analysis,
    rest,
  );
}

async function flat(...parts: Parameters<typeof treeConfig>) {
  const { rows } = await readAll(cluster, treeConfig(...parts), range);
  return rows.map(({ time, fields }) => ({ t: time - T0, ...fields }));
}

beforeAll(async () => {
  await createIndex(index, {
    t: 'date',
    line: 'keyword',
    speed: 'double',
    odometer: 'long',
    late: 'boolean',
    at: 'geo_point',
  });
  const documents = [0, 1, 2, 3, 4, 7, 8].flatMap((minute) =>
    ['tram', 'bus'].flatMap((line, l) =>
      [0, 1].map((n) => ({
        t: T0 + minute * MINUTE + 1000 * l + n,
        line,
        speed: 10 * l + 2 * n + minute,
        odometer: minute * minute * (l + 1),
        late: n === 1,
        at: '0,0',
      })),
    ),
  );
  await indexDocuments(index, documents);
});

test('a date histogram with terms gives a row for each innermost bucket', async () => {
  const config = treeConfig(byTime(byLine(speed)), ['mean:speed'], { by: 'line' });
  expect((await previewRows(cluster, config)).slice(0, 2)).toEqual([
    { t: T0 + 1001, line: 'bus', speed: 11, doc_count: 2 },
    { t: T0 + 1001, line: 'tram', speed: 1, doc_count: 2 },
  ]);
  expect(await checkSource(cluster, config)).toEqual([]);
  expect(await entityCount(cluster, config)).toBe(2);
  expect((await countsPerInterval(cluster, config, range)).map(({ count }) => count)).toEqual(
    Array(7).fill(4),
  );
});

test('a composite aggregation is paged, and its rows are in time order', async () => {
  const tree = (size: number) =>
    composite(
      [
        { line: { terms: { field: 'line' } } },
        { minute: { date_histogram: { ...minutes, time_zone: 'UTC' } } },
      ],
      speed,
      size,
    );
  const rows = await flat(tree(1000), ['mean:speed'], { by: 'line' });
  expect(rows.slice(0, 2)).toEqual([
    { t: 1, line: 'tram', speed: 1, doc_count: 2 },
    { t: 1001, line: 'bus', speed: 11, doc_count: 2 },
  ]);
  expect(rows).toHaveLength(14);
  expect(await flat(tree(1), ['mean:speed'], { by: 'line' })).toEqual(rows);
  expect(await flat(tree(3), ['mean:speed'], { by: 'line' })).toEqual(rows);
});

test.each(['skip', 'insert_zeros'])(
  'a derivative is the same across chunk borders (gaps: %s)',
  async (gap_policy) => {
    const tree = byLine(
      byTime({
        km: { max: { field: 'odometer' } },
        driven: { derivative: { buckets_path: 'km', gap_policy } },
      }),
    );
    const whole = await flat(tree, ['mean:driven'], { by: 'line' });
    const tram = whole.filter((row: any) => row.line === 'tram').map((row: any) => row.driven);
    expect(tram).toEqual(
      gap_policy === 'skip' ? [undefined, 1, 3, 5, 7, undefined, 15] : [0, 1, 3, 5, 7, 49, 15],
    );
    expect(await flat(tree, ['mean:driven'], { by: 'line' }, { chunk_ms: MINUTE })).toEqual(whole);
  },
);

test('single buckets, pipelines, scripted metrics and members of a result become fields', async () => {
  const tree = byTime(
    {
      trams: { filter: { term: { line: 'tram' } }, aggs: { tram_speed: { max: { field: 'speed' } } } },
      spread: { stats: { field: 'speed' } },
      width: {
        bucket_script: { buckets_path: { a: 'spread.min', b: 'spread.max' }, script: 'params.b - params.a' },
      },
      top: { percentiles: { field: 'speed', percents: [100] } },
      lines: { cardinality: { field: 'line' } },
      'tally.of': {
        scripted_metric: {
          init_script: 'state.n = 0',
          map_script: "if (doc['late'].value) state.n++",
          combine_script: 'state.n',
          reduce_script: "['late': states[0]]",
        },
      },
      unused: { terms: { field: 'line' } },
    },
    { field: 't', interval: '60s' },
  );
  const features = [
    'sum:trams',
    'max:tram_speed',
    'mean:spread.avg',
    'mean:width',
    'median:top',
    'sum:tally.of.late',
    'distinct_count:lines',
  ];
  const [row] = (await readAll(cluster, treeConfig(tree, features), range)).rows;
  expect({ ...row.fields }).toEqual({
    trams: 2,
    tram_speed: 2,
    'spread.avg': 6,
    width: 12,
    top: 12,
    'tally.of.late': 2,
    lines: 2,
    doc_count: 4,
  });
  expect(row.aggregations).toEqual({ f6: 2 });
  expect((await flat(byTime({ at: { geo_centroid: { field: 'at' } } }), ['lat_long:at']))[0]).toMatchObject({
    at: '0,0',
  });
});

test('keys may be scripts or booleans, and the count an aggregation', async () => {
  const kind = {
    terms: { script: "doc['line'].value == 'tram' ? 'rail' : 'road'" },
    aggs: { late: { terms: { field: 'late' }, aggs: { n: { sum: { field: 'speed' } } } } },
  };
  const config = treeConfig(
    byTime({ kind }, { field: 't', calendar_interval: 'minute' }),
    ['count'],
    { by: 'kind', partition: ['late'] },
    { count_field: 'n' },
  );
  const { rows } = await readAll(cluster, config, { start: T0, end: T0 + MINUTE });
  expect(rows.map(({ fields, count }) => [fields.kind, fields.late, count])).toEqual([
    ['rail', false, 0],
    ['rail', true, 2],
    ['road', false, 10],
    ['road', true, 12],
  ]);
});

test('terms that drop values, and influencers that are not in the tree, give warnings', async () => {
  const config = treeConfig(
    byTime(byLine(speed, 1)),
    ['mean:speed'],
    { by: 'line' },
    {},
    { influencers: ['driver'] },
  );
  expect(await checkSource(cluster, config)).toEqual([
    expect.stringContaining('influencer driver'),
    expect.stringContaining('line left out values beyond its size of 1'),
  ]);
});

test('a search with too many buckets is split', async () => {
  const ranges = Array.from({ length: 9500 }, (_, from) => ({ from, to: from + 1 }));
  const rows = await flat(byTime({ band: { range: { field: 'speed', ranges } } }), ['count'], { by: 'band' });
  expect(rows).toHaveLength(28);
});

const minuteSource = { minute: { date_histogram: minutes } };

test.each<[string, object, object?, object?]>([
  ['needs exactly one date_histogram aggregation', byLine(speed)],
  ['exactly one top-level aggregation', { ...byTime(speed), ...speed }],
  [
    'buckets.aggs: needs a max aggregation on the time field',
    { buckets: { date_histogram: minutes, aggs: { latest: t, ...speed } } },
  ],
  ['time_zone: must be UTC', byTime(speed, { ...minutes, time_zone: 'Europe/Oslo' })],
  ['field: must be the time field, t', byTime(speed, { ...minutes, field: undefined })],
  [
    'calendar_interval: must be a week or a smaller unit',
    byTime(speed, { field: 't', calendar_interval: '1M' }),
  ],
  ['fixed_interval: is required', byTime(speed, { field: 't' })],
  [
    'interval_ms: the bucket span (1m) must be a multiple',
    byTime(speed, { field: 't', fixed_interval: '45s' }),
  ],
  ['frequency_ms: the frequency (90s) must be a multiple', byTime(speed), {}, { frequency_ms: 90_000 }],
  [
    'needs exactly one date_histogram source',
    composite([minuteSource, { again: { date_histogram: minutes } }], speed),
  ],
  [
    'order: must not be descending',
    composite([{ minute: { date_histogram: { ...minutes, order: 'desc' } } }], speed),
  ],
  [
    'does not work in a composite',
    composite([minuteSource], { ...speed, change: { derivative: { buckets_path: 'speed' } } }),
  ],
  [
    'depends on where a search starts',
    byTime({ ...speed, sum: { cumulative_sum: { buckets_path: 'speed' } } }),
  ],
  ['features.0.field: no aggregation is named "speed"', byTime({ pace: speed.speed })],
  [
    'makes buckets beside "line"',
    byTime({ ...byLine(speed), late: { terms: { field: 'late' }, aggs: speed } }),
  ],
  ['a global aggregation ignores the filter', { everything: { global: {}, aggs: byTime(speed) } }],
  ['source.count_field: is required', byTime(speed), { count_field: undefined }],
  ['source.script_fields: cannot be combined', byTime(speed), { script_fields: { one: { script: '1' } } }],
])('refuses: %s', (message, tree, source = {}, rest = {}) => {
  expect(() => checkSourceSettings(treeConfig(tree, ['mean:speed'], {}, source, rest))).toThrow(message);
});

test('an aggregation that OpenSearch cannot run is named', async () => {
  await expect(
    checkSource(cluster, treeConfig(byTime({ speed: { avg: { field: 'line' } } }))),
  ).rejects.toThrow(/^source.aggregations: OpenSearch cannot run.*\[line]/);
});
