import { ClusterError, type Cluster } from '../../common/cluster';
import { intervalStart, MINUTE } from '../../common/duration';
import type { Row } from '../../common/row';
import { Random } from '../../server/engine/random';
import { DocumentReader } from '../../server/source/read/documents';
import { RowReader } from '../../server/source/read/read';
import { detect } from '../support/engine';
import { createIndex, indexDocuments, opensearch } from '../support/opensearch';
import { configFor, readAll, sourceFixture, T0 } from '../support/sources';

const { cluster, host, prefix, requests } = sourceFixture('read');
const index = `${prefix}-events`;
const indices = [index];
const range = { start: T0, end: T0 + 30 * MINUTE };

const random = new Random(1);
const pick = <T>(...values: T[]): T => values[random.below(values.length)];
const documents = Array.from({ length: 600 }, (_, i) => ({
  t: T0 + (i < 60 ? 7 * MINUTE : random.below(25 * MINUTE)),
  host: pick('a', 'b', '__proto__', '', undefined),
  tags: i % 2 ? 'x' : pick(['y', 'x'], ['x', 'y', 'x'], [], undefined),
  ports: pick<unknown>(80, [443, 80], [9, 10], undefined),
  ok: pick(true, false, undefined),
  ip: pick('10.0.0.1', '2001:db8::1'),
  born: pick(T0, T0 + 1),
  id: pick('9007199254740993', '9007199254740992', '7'),
  ratio: pick(0.1, 2.5),
  bytes: pick<unknown>(random.below(1000), [1, 2], undefined),
  note: pick('Disk full', 'All well'),
})).map((document) => ({ ...document, sent: ((document.t - T0) % (9 * MINUTE)) ** 2 }));

/** What the engine would make of the rows: for each interval and entity, the events and a field's statistics. */
function reduce(rows: Row[], keys: string[], metric = 'bytes') {
  const groups: Record<string, number[]> = {};
  for (const { time, count, fields, summaries } of rows) {
    const group = (groups[
      JSON.stringify([intervalStart(time, MINUTE), ...keys.map((key) => fields[key])])
    ] ??= [0, 0, 0, Infinity]);
    const value = fields[metric] as number | undefined;
    const summary =
      summaries?.[metric] ?? (value === undefined ? undefined : { count: 1, sum: value, min: value });
    group[0] += count;
    if (summary)
      group.splice(1, 3, group[1] + summary.count, group[2] + summary.sum, Math.min(group[3], summary.min));
  }
  return groups;
}

const total = (rows: Row[]) => rows.reduce((sum, row) => sum + row.count, 0);

beforeAll(async () => {
  const properties = {
    t: 'date',
    host: 'keyword',
    tags: 'keyword',
    ports: 'integer',
    ok: 'boolean',
    ip: 'ip',
    born: 'date',
    id: 'long',
    ratio: 'float',
    bytes: 'long',
  };
  const mappings = {
    properties: Object.fromEntries(Object.entries(properties).map(([name, type]) => [name, { type }])),
  };
  await opensearch('PUT', `/${index}`, {
    settings: { number_of_shards: 2, number_of_replicas: 0 },
    mappings,
  });
  await indexDocuments(index, documents);
});

describe('pushed down, raw and from a file', () => {
  test.each([[[]], [['host', 'ok']], [['tags']], [['ports', 'ip']], [['born']], [['note']]])(
    'agree when split on %j',
    async (partition: string[]) => {
      const config = configFor({ indices }, ['mean:bytes', 'count'], { partition });
      const [pushed, raw] = [
        await readAll(cluster, config, range),
        await readAll(cluster, config, range, true),
      ];
      const reader = new DocumentReader(config);
      const expected = reduce(
        documents.map((document) => reader.row(document)!),
        partition,
      );
      expect([pushed.plan, raw.plan]).toEqual(['pushed_down', 'raw']);
      expect(reduce(pushed.rows, partition)).toEqual(expected);
      expect(reduce(raw.rows, partition)).toEqual(expected);
    },
  );

  test.each([
    'sum:bytes',
    'metric:bytes',
    'value_count:ports',
    'distinct_count:tags',
    'info_content:ip',
    'rare',
  ])('give the engine the same results for %s', async (feature) => {
    const config = configFor(
      { indices },
      [feature],
      { by: 'host', use_null: true },
      { influencers: ['ok'], model: { warm_up: 8, shingle_size: 2 } },
    );
    const [pushed, raw] = [
      await readAll(cluster, config, range),
      await readAll(cluster, config, range, true),
    ];
    const results = await detect(config, pushed.rows);
    expect([pushed.plan, results.length]).toEqual(['pushed_down', 25]);
    expect(await detect(config, raw.rows)).toEqual(results);
  });

  const share = (...where: object[]) => ({ function: 'share', where });
  test.each<[object, string]>([
    [{ function: 'ratio', field: 'bytes', denominator: 'ports' }, 'pushed_down'],
    [{ function: 'count', where: [{ field: 'tags', in: ['y'] }] }, 'pushed_down'],
    [share({ field: 'host', in: ['a', '', 5], not: true }), 'pushed_down'],
    [share({ field: 'ports', in: ['443', 9, 9.5, 'http'] }), 'pushed_down'],
    [share({ field: 'ports', gt: 9.5, lte: 80 }, { field: 'ok', in: [true, 'yes'] }), 'pushed_down'],
    [share({ field: 'ratio', lte: 0.1 }), 'pushed_down'],
    [share({ field: 'id', in: ['9007199254740993'] }), 'pushed_down'],
    [share({ field: 'note', in: ['Disk full'] }, { field: 'absent', gt: 0, not: true }), 'pushed_down'],
    [share({ field: 'ratio', gte: 0.100000001 }), 'raw'],
    [share({ field: 'ports', gte: 443, lt: 1e12 }), 'raw'],
    [share({ field: 'ip', in: ['10.0.0.1', 'nonsense'] }), 'raw'],
    [share({ field: 'born', gt: T0 }), 'raw'],
    [{ function: 'rate', field: 'sent' }, 'raw'],
  ])('give the same results for %j, read %s', async (feature, plan) => {
    const config = configFor({ indices }, [feature], {}, { influencers: ['ok'], model: { warm_up: 8 } });
    const [usual, raw] = [await readAll(cluster, config, range), await readAll(cluster, config, range, true)];
    const reader = new DocumentReader(config);
    const results = await detect(
      config,
      documents.map((document) => reader.row(document)!),
    );
    const values = results.map(({ series }) => series[0].feature_data[0]?.data);
    expect([usual.plan, new Set(values).size > 1]).toEqual([plan, true]);
    expect(await detect(config, usual.rows)).toEqual(results);
    expect(await detect(config, raw.rows)).toEqual(results);
  });

  test('agree on floats and on numbers beyond 2^53', async () => {
    const config = configFor({ indices }, ['min:ratio'], { partition: ['id', 'ratio'] });
    const [pushed, raw] = [
      await readAll(cluster, config, range),
      await readAll(cluster, config, range, true),
    ];
    expect(reduce(pushed.rows, ['id', 'ratio'], 'ratio')).toEqual(reduce(raw.rows, ['id', 'ratio'], 'ratio'));
    expect(new Set(pushed.rows.map(({ fields }) => fields.id))).toEqual(
      new Set(['9007199254740993', '9007199254740992', 7]),
    );
  });

  test.each([false, true])('do not depend on the page size (raw: %s)', async (raw) => {
    const keys = ['host', 'tags', 'ok'];
    const read = (source: object) =>
      readAll(cluster, configFor({ indices, ...source }, ['sum:bytes'], { partition: keys }), range, raw);
    const [whole, paged, chunked] = [
      await read({}),
      await read({ page_size: 20 }),
      await read({ chunk_ms: 4 * MINUTE }),
    ];
    expect(total(whole.rows)).toBe(documents.length);
    expect(reduce(paged.rows, keys)).toEqual(reduce(whole.rows, keys));
    expect(reduce(chunked.rows, keys)).toEqual(reduce(whole.rows, keys));
    expect(Math.max(...paged.pages.map(({ rows }) => rows.length))).toBeLessThanOrEqual(20);
    expect(chunked.pages).toHaveLength(8);
    const times = documents.map(({ t }) => t);
    expect(Math.min(...paged.pages.map((page) => page.earliest ?? Infinity))).toBe(Math.min(...times));
    expect(Math.max(...paged.pages.map((page) => page.latest ?? 0))).toBe(Math.max(...times));
  });

  test.each([false, true])('take one request for a short, unaligned range (raw: %s)', async (raw) => {
    const reader = new RowReader(
      cluster,
      configFor({ indices }, ['value_count:tags'], { partition: ['host'] }),
      { raw },
    );
    await reader.plan();
    requests.length = 0;
    const [start, end] = [T0 + 90_000, T0 + 200_000];
    const rows = [];
    for await (const page of reader.read({ start, end })) rows.push(...page.rows);
    expect(requests).toHaveLength(1);
    expect(total(rows)).toBe(documents.filter(({ t }) => t >= start && t < end).length);
  });
});

describe('custom aggregations', () => {
  const features = [
    { filter: { term: { ok: true } }, aggs: { inner: { sum: { field: 'ratio' } } } },
    { percentiles: { field: 'born', percents: [100] } },
    { filter: { term: { ok: false } } },
    {
      scripted_metric: {
        init_script: 'state.n = 0',
        map_script: 'state.n++',
        combine_script: 'state.n',
        reduce_script: 'int n = 0; for (s in states) n += s ?: 0; n',
      },
    },
  ];
  const valuesOf = (rows: Row[]) =>
    rows
      .filter((row) => row.aggregations)
      .map(({ time, fields, aggregations }) =>
        JSON.stringify([intervalStart(time, MINUTE), fields.tags, aggregations]),
      )
      .sort();

  test('give one value for each interval and entity, however fine the rows are', async () => {
    const config = configFor({ indices }, features, { partition: ['tags'] });
    const { rows } = await readAll(cluster, config, range);
    expect(rows.map((row) => row.aggregations!.f3)).toEqual(rows.map((row) => row.count));
    expect(rows.reduce((sum, row) => sum + row.aggregations!.f2!, 0)).toBe(
      documents.filter(({ ok }) => ok === false).length,
    );
    const finer = { ...config, influencers: ['host'], source: { ...config.source, page_size: 50 } };
    expect(valuesOf((await readAll(cluster, finer, range)).rows)).toEqual(valuesOf(rows));
    expect(valuesOf((await readAll(cluster, finer, range, true)).rows)).toEqual(valuesOf(rows));
  });
});

describe('indices', () => {
  const [millis, nanos, bare] = ['millis', 'nanos', 'bare'].map((name) => `${prefix}-mixed-${name}`);
  const count = async (source: object, raw = false) =>
    total((await readAll(cluster, configFor(source), range, raw)).rows);

  beforeAll(async () => {
    await createIndex(millis, {
      t: { type: 'date', format: 'dd/MM/yyyy HH:mm' },
      code: 'long',
      only: 'long',
    });
    await createIndex(nanos, { t: 'date_nanos', code: 'keyword' });
    await createIndex(bare, { other: 'long' });
    await indexDocuments(millis, [
      { t: '03/03/2025 00:01', code: 404, only: 1 },
      { t: '03/03/2025 00:03', code: 500, only: 2 },
    ]);
    await indexDocuments(nanos, [{ t: '2025-03-03T00:01:59.999999999Z', code: '404' }]);
    await indexDocuments(bare, [{ other: 1 }]);
    await opensearch('PUT', `/${millis}/_alias/${prefix}-alias`);
  });

  test.each([false, true])('may differ in their types (raw: %s)', async (raw) => {
    const config = configFor({ indices: [`${prefix}-mixed-*`], page_size: 1 }, ['count'], {
      partition: ['code', 'only'],
    });
    const { rows } = await readAll(cluster, config, range, raw);
    expect(Object.keys(reduce(rows, ['code', 'only'])).sort()).toEqual([
      `[${T0 + MINUTE},"404",1]`,
      `[${T0 + MINUTE},"404",null]`,
      `[${T0 + 3 * MINUTE},"500",2]`,
    ]);
  });

  test('are named by lists, patterns, exclusions and aliases', async () => {
    expect(await count({ indices: [`${millis},${nanos}`] })).toBe(3);
    expect(await count({ indices: [`+${prefix}-mixed*`, `-${millis}`] })).toBe(1);
    expect(await count({ indices: [`${prefix}-alias`, `${prefix}-none-*`] })).toBe(2);
    expect(
      await count({ indices: [millis, `${prefix}-none`], indices_options: { ignore_unavailable: true } }),
    ).toBe(2);
    expect(await count({ indices: [`${prefix}-none-*`], indices_options: { allow_no_indices: true } })).toBe(
      0,
    );
  });

  test('may be a data stream', async () => {
    const stream = `${prefix}-stream`;
    await opensearch('PUT', `/_index_template/${stream}`, {
      index_patterns: [stream],
      data_stream: { timestamp_field: { name: 't' } },
    });
    try {
      await indexDocuments(stream, [{ t: T0 }, { t: T0 + 1 }]);
      expect([await count({ indices: [stream] }), await count({ indices: [stream] }, true)]).toEqual([2, 2]);
    } finally {
      await opensearch('DELETE', `/_data_stream/${stream}`);
      await opensearch('DELETE', `/_index_template/${stream}`);
    }
  });

  test('that are missing are an error, also when they go between two reads', async () => {
    await expect(count({ indices: [`${prefix}-none`] })).rejects.toThrow(
      `source.indices: the index ${prefix}-none does not exist`,
    );
    const passing = `${prefix}-passing`;
    await indexDocuments(passing, [{ t: new Date(T0).toJSON() }]);
    const reader = new RowReader(cluster, configFor({ indices: [`${passing}*`] }));
    await reader.plan();
    await opensearch('DELETE', `/${passing}`);
    await expect(reader.read(range).next()).rejects.toThrow(`no open index matches ${passing}*`);
    await indexDocuments(passing, [{ t: new Date(T0).toJSON() }]);
    expect((await reader.read(range).next()).value.rows).toHaveLength(1);
  });

  test('fail the search when one shard fails', async () => {
    const query = { script: { script: "doc['only'].value > 0" } };
    await expect(count({ indices: [millis, nanos], query })).rejects.toThrow(/No field found for \[only]/);
  });

  test('may limit the page size', async () => {
    await opensearch('PUT', `/${millis}/_settings`, { max_result_window: 1 });
    expect(await count({ indices: [millis] }, true)).toBe(2);
  });
});

describe('fields without doc values', () => {
  const logs = `${prefix}-logs`;
  const long = 'word '.repeat(100);

  beforeAll(async () => {
    await createIndex(logs, {
      t: 'date',
      plain: 'text',
      at: 'geo_point',
      items: { type: 'nested' },
      hits: 'long',
    });
    await indexDocuments(logs, [
      {
        t: T0,
        log: { message: long },
        plain: 'x',
        at: [13.4, 52.5],
        items: [{ price: 2 }, { price: 4 }],
        hits: 5,
      },
      { t: T0 + 1, 'log.message': 'Disk-7 FULL', at: 'POINT (2.35 48.85)' },
    ]);
  });

  const rowsOf = async (...parts: Parameters<typeof configFor>) =>
    (await readAll(cluster, configFor({ indices: [logs], ...parts[0] }, parts[1], parts[2], parts[3]), range))
      .rows;

  test('are read from the source', async () => {
    expect((await rowsOf({}, ['lat_long:at'])).map(({ fields }) => fields.at)).toEqual([
      '52.5,13.4',
      '48.85,2.35',
    ]);
    expect(
      (await rowsOf({}, ['info_content:log.message'])).map(({ fields }) => fields['log.message']),
    ).toEqual([long, 'Disk-7 FULL']);
    expect((await rowsOf({}, ['sum:items.price']))[0].summaries).toMatchObject({
      'items.price': { count: 2, sum: 6 },
    });
    expect((await rowsOf({ count_field: 'hits' })).map(({ count }) => count)).toEqual([5, 1]);
    await expect(rowsOf({}, ['count'], { by: 'plain' })).rejects.toThrow(
      'analyses.0.by: "plain" is a text field',
    );
  });

  test('get tokens from an analyzer of the cluster, also past its token limit', async () => {
    const tokensBy = async (analyzer: unknown) =>
      (
        await rowsOf(
          {},
          ['count'],
          { by: 'mlcategory' },
          { categorization: { field: 'log.message', analyzer } },
        )
      ).map((row) => row.tokens);
    expect(await tokensBy('standard')).toEqual([Array(100).fill('word'), ['disk', '7', 'full']]);
    await indexDocuments(
      logs,
      ['a', 'b', 'c'].map((letter) => ({ t: T0 + 2, 'log.message': letter.repeat(4000) })),
    );
    const letters = await tokensBy({ tokenizer: { type: 'ngram', min_gram: 1, max_gram: 1 } });
    expect(letters.map((tokens) => tokens?.length)).toEqual([500, 11, 4000, 4000, 4000]);
  });
});

test('after a time-out, the next attempt covers less', async () => {
  let isSlow = true;
  const slow: Cluster = {
    request: (request) =>
      isSlow && request.path.endsWith('_search')
        ? Promise.reject(new ClusterError('late', 0, { type: 'timeout' }))
        : cluster.request(request),
  };
  const reader = new RowReader(slow, configFor({ indices }));
  await expect(reader.read(range).next()).rejects.toThrow('late');
  isSlow = false;
  const pages = reader.read(range);
  expect((await pages.next()).value.completeUntil).toBe(T0 + 3 * MINUTE);
  await pages.return(undefined);
});

describe.each(['request', 'requestBytes'] as const)("the client's %s", (way) => {
  test('names the innermost reason of a failure', async () => {
    const body = { query: { script: { script: 'nothing' } } };
    await expect(host[way]({ method: 'POST', path: `/${index}/_search`, body })).rejects.toMatchObject({
      status: 400,
      message: expect.stringContaining('cannot resolve symbol [nothing]'),
    });
    await expect(host[way]({ method: 'HEAD', path: `/${prefix}-none` })).rejects.toMatchObject({
      status: 404,
    });
    await expect(host[way]({ method: 'GET', path: '/_plugins/_none/x/y/z' })).rejects.toThrow(
      'no handler found',
    );
  });

  test('sends lines as bytes', async () => {
    const body = new TextEncoder().encode('{"index":{}}\n{"a":1}\n');
    const reply = await host[way]({
      method: 'POST',
      path: `/${prefix}-bulk/_bulk`,
      body,
      query: { refresh: undefined },
    });
    expect(way === 'request' ? reply : JSON.parse(Buffer.from(reply as Uint8Array).toString())).toMatchObject(
      { errors: false },
    );
  });
});
