import { gzipSync } from 'node:zlib';
import { type Driftwood, startDriftwood } from '../support/driftwood';
import { hostSeries, METRIC_EXPORTS } from '../support/metric_exports';
import { createIndex, hasModule, indexDocuments, opensearch } from '../support/opensearch';

const MANY = [
  'time,value,padding',
  ...Array.from({ length: 12_000 }, (_, i) => `${1_700_000_000 + i},${i},${'x'.repeat(60)}`),
].join('\n');

let driftwood: Driftwood;

const send = (path: string, text: string | Buffer) =>
  driftwood.request('POST', `/api/driftwood/app/import${path}`, text, {
    'content-type': 'application/octet-stream',
  });
const named = (stem: string) => `${driftwood.prefix}_${stem}`;
const target = async (index: string) => (await driftwood.api('GET', `/app/import/${index}`)).value;
const sources = async (index: string, sort: string) =>
  (await opensearch('GET', `/${index}/_search?sort=${sort}`)).hits.hits.map((hit: any) => hit._source);

beforeAll(async () => {
  driftwood = await startDriftwood();
});
afterAll(() => driftwood?.cleanUp());

test('a CSV keeps its types, under names that an index can hold', async () => {
  const csv = 'When;_id;load;load.max;__proto__\n13.04.2024 10:00;a;1,5;2;=1+1\n13.04.2024 10:05;b;;3;<b>\n';
  const index = named('csv');
  const { body } = await send('?time_zone=Europe/Berlin', csv);
  expect(body.value).toMatchObject({
    format: 'csv',
    rows: 2,
    time_field: 'When',
    head: [[Date.UTC(2024, 3, 13, 8), 'a', 1.5, 2, '=1+1'], expect.anything()],
  });
  expect(await target(index)).toEqual({ exists: false, documents: 0 });
  expect((await send(`/${index}?time_zone=Europe/Berlin`, csv)).body).toEqual({
    index,
    time_field: 'When',
    documents: 2,
    left_out: 0,
  });
  expect(await sources(index, 'When')).toEqual([
    { When: '2024-04-13T08:00:00.000Z', id: 'a', load_2: 1.5, 'load.max': 2, proto___: '=1+1' },
    { When: '2024-04-13T08:05:00.000Z', id: 'b', 'load.max': 3, proto___: '<b>' },
  ]);
});

test('NDJSON and logs are read too', async () => {
  await send(`/${named('json')}`, '{"at":"1969-12-31T23:00:00Z","cpu":{"load":0.5},"tags":["a","b"]}\n');
  expect(await sources(named('json'), 'at')).toEqual([
    { at: '1969-12-31T23:00:00.000Z', 'cpu.load': 0.5, tags: ['a', 'b'] },
  ]);
  await send(
    `/${named('log')}`,
    '2024-05-01 10:00:00 INFO Started the server\n2024-05-01 10:00:07 WARN Disk is nearly full\n',
  );
  expect((await sources(named('log'), 'timestamp'))[1]).toEqual({
    timestamp: '2024-05-01T10:00:07.000Z',
    level: 'WARN',
    message: 'WARN Disk is nearly full',
  });
});

test.each(['a workbook', 'Prometheus', 'gzip'])('%s is imported as its rows', async (kind) => {
  const { body } = await send(`/${named(kind.slice(-4))}`, METRIC_EXPORTS[kind](hostSeries({ count: 5 })));
  expect(body).toMatchObject({ documents: 15, left_out: 0 });
});

test('units in cells go into the mapping, and a file may not unpack to more than a plain one has', async () => {
  const index = named('units');
  await send(`/${index}`, 'time,took\n2024-05-01,612 ms\n2024-05-02,2.4 s');
  expect((await sources(index, 'time')).map(({ took }) => took)).toEqual([612, 2400]);
  expect((await opensearch('GET', `/${index}/_mapping`))[index].mappings.properties.took.meta).toEqual({
    unit: 'ms',
  });
  const { body } = await send('', Buffer.concat(Array(101).fill(gzipSync(Buffer.alloc(2 ** 20, 'a')))));
  expect(body.problem.problem).toMatch(/^unpacks to more than 100 MB/);
});

test('an existing index or alias, a pattern and our own prefix are refused', async () => {
  const index = named('precious');
  await createIndex(index, { time: 'date' });
  await indexDocuments(index, [{ time: 5 }]);
  await opensearch('PUT', `/${index}/_alias/${index}_alias`);
  for (const name of [index, `${index}_alias`, `${index}*`, `${driftwood.prefix}-results-2`]) {
    const { status, body } = await send(`/${name}`, 'time,value\n2024-05-01T10:00:00Z,1\n');
    expect([status, body.error.field]).toEqual([400, 'index']);
  }
  expect(await sources(index, 'time')).toEqual([{ time: 5 }]);
});

test('an unreadable row is named and nothing is written, unless it may be skipped', async () => {
  const rows = Array.from({ length: 30 }, (_, i) =>
    i === 20 ? 'soon,1' : `2024-05-01T10:${10 + i}:00Z,${i}`,
  );
  const [csv, index] = [['time,value', ...rows].join('\n'), named('holes')];
  expect((await send('', csv)).body.problem).toEqual({
    field: 'skip_unreadable',
    problem: expect.stringContaining('line 22'),
  });
  expect((await send(`/${index}`, csv)).status).toBe(400);
  expect((await target(index)).exists).toBe(false);
  expect((await send(`/${index}?skip_unreadable=true`, csv)).body).toMatchObject({
    documents: 29,
    left_out: 1,
  });
});

(hasModule('ingest-common') ? test : test.skip)(
  'a row that OpenSearch refuses takes the new index away again',
  async () => {
    const index = named('refused');
    const pipeline = { processors: [{ script: { source: "if (ctx.value == 7000) ctx.value = 'many'" } }] };
    await opensearch('PUT', `/_ingest/pipeline/${index}`, pipeline);
    await opensearch('PUT', `/_index_template/${index}`, {
      index_patterns: [index],
      template: { settings: { default_pipeline: index } },
    });
    try {
      const { body } = await send(`/${index}`, MANY);
      expect(body.error.reason).toMatch(/refused line 7002, so nothing was imported/);
      expect((await target(index)).exists).toBe(false);
    } finally {
      await opensearch('DELETE', `/_index_template/${index}`);
      await opensearch('DELETE', `/_ingest/pipeline/${index}`);
    }
  },
);

test('a file of many requests arrives whole', async () => {
  await send(`/${named('large')}`, MANY);
  expect(await target(named('large'))).toEqual({ exists: true, documents: 12_000 });
});
