import fc from 'fast-check';
import { featureSchema } from '../../../common/analysis';
import { FUNCTION_NAMES, type FunctionName } from '../../../common/functions';
import type { FieldValue, Row } from '../../../common/row';
import { letters, range } from '../../../test/support/engine';
import { Random } from '../random';
import { informationOf } from './information';
import { kilometresBetween, markOfPlace, placeOfMark, vectorOf } from './place';
import { COMPUTATIONS } from './table';
import type { Tally } from './tally';

function tallyOf(
  name: FunctionName,
  rows: Array<Partial<Row>>,
  aggregation?: object,
  where?: object[],
): Tally {
  const feature = featureSchema.parse({
    id: 'f',
    name: 'f',
    function: name,
    field: 'x',
    denominator: 'y',
    aggregation,
    where,
  });
  const tally = COMPUTATIONS[name].tallies(feature)();
  for (const row of rows) tally.add({ time: 0, count: 1, fields: {}, ...row });
  return tally;
}

const rowsOf = (values: Array<FieldValue | undefined>) => values.map((x) => ({ fields: { x } }));

test.each<[FunctionName, number[]]>([
  ['count', [8]],
  ['value_count', [7]],
  ['distinct_count', [6]],
  ['min', [-1]],
  ['max', [8]],
  ['mean', [2.75]],
  ['median', [2]],
  ['varp', [10.6875]],
  ['sum', [11]],
  ['metric', [-1, 2.75, 8]],
])('%s ignores what is no number', (name, expected) => {
  expect(tallyOf(name, rowsOf([2, '2', 8, -1, 'many', '', Infinity, undefined])).values()).toEqual(expected);
});

test.each<[FunctionName, number]>([
  ['count', 4],
  ['mean', 4],
  ['median', 2],
  ['sum', 12],
])('%s of rows that stand for several events', (name, expected) => {
  expect(tallyOf(name, [{ count: 3, fields: { x: 2 } }, { fields: { x: 10 } }]).values()).toEqual([expected]);
});

test('values that OpenSearch has aggregated are added where they are totals, and else averaged', () => {
  const rows = [3, 5, undefined].map((f) => ({ aggregations: { f } }));
  expect(tallyOf('aggregation', rows, { sum: {} }).values()).toEqual([8]);
  expect(tallyOf('aggregation', rows, { percentiles: {} }).values()).toEqual([4]);
  expect(tallyOf('distinct_count', rows).values()).toEqual([8]);
  expect(tallyOf('median', rows).values()).toEqual([4]);
});

test.each<[Array<Row['fields']>, number[]]>([
  [
    [
      { x: 1, y: 2 },
      { x: 0, y: 6 },
    ],
    [0.125, 8],
  ],
  [
    [{ x: 3 }, { y: 4 }],
    [0.75, 4],
  ],
  [[{ y: 4 }], [0, 4]],
  [[{ x: 1, y: -4 }], [-0.25, 4]],
  [[{ x: 1, y: 0 }], []],
  [[{ x: 1 }], []],
])('the ratio of %j, and its weight', (rows, expected) => {
  expect(
    tallyOf(
      'ratio',
      rows.map((fields) => ({ fields })),
    ).values(),
  ).toEqual(expected);
});

test.each<[object[], number]>([
  [[{ field: 'x', in: [503] }], 2],
  [[{ field: 'x', in: ['503', 'down'] }], 3],
  [[{ field: 'x', in: [true] }], 1],
  [[{ field: 'x', gte: 200, lt: 503 }], 1],
  [[{ field: 'x', gt: 200 }], 2],
  [[{ field: 'x', lte: 1 }], 0],
  [[{ field: 'x', in: [200], not: true }], 7],
  [
    [
      { field: 'x', gte: 200 },
      { field: 'x', in: [503], not: true },
    ],
    1,
  ],
])('%j holds for %d of 8 documents', (where, matching) => {
  const rows = rowsOf([200, 503, '503', 'down', 'Down', true, '', undefined]);
  expect(tallyOf('count', rows, undefined, where).values()).toEqual(matching ? [matching] : []);
  expect(tallyOf('share', rows, undefined, where).values()).toEqual([matching / 8, 8]);
});

test('the median takes a document with several values by their mean', () => {
  const several = { fields: { x: '1,9' }, summaries: { x: { count: 2, sum: 10, min: 1, max: 9 } } };
  expect(tallyOf('median', [several, ...rowsOf([0, 100])]).values()).toEqual([5]);
});

test('sums lose their rounding error, and nothing else', () => {
  const sum = (...values: number[]) => tallyOf('sum', rowsOf(values)).values()[0];
  expect([sum(0.1, 0.2), sum(0.1, 0.2, -0.3), sum(1e-30, 2e-30)]).toEqual([0.3, 0, 3e-30]);
  expect([sum(2 ** 52, 1), sum(Math.PI)]).toEqual([2 ** 52 + 1, Math.PI]);
  expect(tallyOf('varp', rowsOf([1e9 + 1, 1e9 + 2, 1e9 + 3, 1e9 + 4])).values()).toEqual([1.25]);
});

test.each(FUNCTION_NAMES)('%s is the same in any order, and when saved and merged', (name) => {
  const value = fc.oneof(
    fc.double({ min: -1e6, max: 1e6, noNaN: true }).filter((x) => Math.abs(x) > 1e-6),
    fc.string(),
    fc.tuple(fc.integer({ min: -99, max: 99 }), fc.nat(200)).map(String),
  );
  const row = fc.record({
    time: fc.nat(1e7),
    count: fc.integer({ min: 1, max: 5 }),
    fields: fc.record({ x: value, y: fc.nat(9) }),
  });
  const property = fc.property(fc.array(row), fc.array(row), (first, second) => {
    const merged = tallyOf(name, [...second].reverse());
    merged.merge(JSON.parse(JSON.stringify(tallyOf(name, first).save())));
    expect(merged.values()).toEqual(tallyOf(name, [...first, ...second]).values());
  });
  fc.assert(property, { numRuns: 50, seed: 1 });
});

test('random names hold far more information than numbered ones', () => {
  const random = new Random(1);
  const noise = informationOf(new Set(range(100).map(() => letters(random, 30))));
  expect(noise / ((100 * 30 * Math.log2(26)) / 8)).toBeCloseTo(1, 1);
  expect(informationOf(new Set(range(100).map((i) => `images-${i}.static.content.cache`)))).toBeLessThan(
    noise / 8,
  );
});

test('places keep four decimals, and distances cross the date line', () => {
  expect(placeOfMark(markOfPlace('-33.86881, 151.20929'))).toEqual([-33.8688, 151.2093]);
  expect(['91,0', '1,2,3', ',', 'x', 5].map(markOfPlace)).toEqual(Array(5).fill(NaN));
  expect(kilometresBetween(vectorOf([0, 179.5]), vectorOf([0, -179.5]))).toBeCloseTo(111.2, 1);
});
