import { detectorSchema } from '../../common/detector';
import { evenBounds, mayOverlap, ownerIn, stemsOf, type Ranges } from '../../common/ranges';
import type { Row } from '../../common/row';
import { clusterOf } from '../../server/source/client';
import { narrowed, rangeFilter, rangesOn, trialOf } from '../../server/source/read/range_filter';
import { RowReader } from '../../server/source/read/read';
import { configOn } from '../support/jobs';
import {
  createIndex,
  deleteIndices,
  indexDocuments,
  openSearchClient,
  uniqueName,
} from '../support/opensearch';

const index = uniqueName('ranges');
const cluster = () => clusterOf(openSearchClient());
const VALUES: Record<string, unknown[]> = {
  path: [
    'GET',
    'GET /a',
    'GET /b',
    'GET /c',
    'GET,x',
    ['GET', 'z'],
    ['z', 'a'],
    '',
    'é',
    '\uffee',
    '😀',
    null,
  ],
  title: ['Alpha', 'Beta one', 'Beta two', 'Gamma', 'longer than the sub-field keeps', 'Delta', null],
  folded: ['Alpha', 'ALPHA', 'beta', 'Gamma', 'delta', 'Zeta', null],
  id: [-5, 2, 9, 10, 100, [1000, 3], '9007199254740993', '9007199254740995', null],
  address: [
    '9.0.0.1',
    '10.0.0.2',
    '10.0.0.10',
    '200.1.1.1',
    ['200.0.0.1', '9.9.9.9'],
    '::1',
    '2001:db8::1',
    null,
  ],
};

const configBy = (field: string) => detectorSchema.parse(configOn(index, {}, [field]));

beforeAll(async () => {
  await createIndex(index, {
    time: 'date',
    value: 'double',
    path: 'keyword',
    title: { type: 'text', fields: { keyword: { type: 'keyword', ignore_above: 20 } } },
    folded: { type: 'keyword', normalizer: 'lowercase' },
    id: 'long',
    address: 'ip',
    hidden: { type: 'keyword', index: false, doc_values: false },
  });
  const fieldsOf = (n: number) => Object.entries(VALUES).map(([name, all]) => [name, all[n % all.length]]);
  await indexDocuments(
    index,
    Array.from({ length: 24 }, (_, n) => ({ time: 100_000, value: n, ...Object.fromEntries(fieldsOf(n)) })),
  );
});

afterAll(() => deleteIndices(index));

describe.each([false, true])('read raw: %s', (raw) => {
  test.each(Object.keys(VALUES))('the partitions of %s together own every row once', async (field) => {
    const config = configBy(field);
    const read = async (of: typeof config): Promise<Row[]> => {
      const rows: Row[] = [];
      for await (const page of new RowReader(cluster(), of, { raw }).read({ start: 0, end: 200_000 }))
        rows.push(...page.rows);
      return rows;
    };
    const valueOf = ({ fields }: Row): string => String(fields[field] ?? '');
    const whole = await read(config);
    const way = (await rangesOn(cluster(), config, field)) as Ranges;
    const ranges = { ...way, bounds: evenBounds(way.ordering, [...new Set(whole.map(valueOf))], 12) };
    expect(ranges.bounds.length).toBeGreaterThan(2);
    expect(await trialOf(cluster(), config, ranges)).toBeUndefined();

    const owned: Row[] = [];
    for (let p = 0; p <= ranges.bounds.length; p++) {
      for (const row of await read(narrowed(config, rangeFilter(ranges, p)))) {
        if (ownerIn(ranges)(valueOf(row)) === p) owned.push(row);
        else
          expect([valueOf(row), mayOverlap(valueOf(row), stemsOf(ranges, p))]).toEqual([valueOf(row), true]);
      }
    }
    const texts = (rows: Row[]) => rows.map((row) => JSON.stringify(row)).sort();
    expect(texts(owned)).toEqual(texts(whole));
  });
});

test.each([
  ['value', /not a keyword, a whole number or an IP address/],
  ['hidden', /not an indexed field/],
])('%s cannot be read in ranges', async (field, reason) => {
  expect(await rangesOn(cluster(), configBy(field), field)).toEqual({
    obstacle: expect.stringMatching(reason),
  });
});
