import fc from 'fast-check';
import type { Row } from '../../../common/row';
import {
  anomaliesOf,
  configOf,
  detect,
  drain,
  engineOf,
  poisson,
  range,
  rowAt,
  STEP,
} from '../../../test/support/engine';
import { Random } from '../random';

const RATE = { function: 'rate', field: 'n' };
const _ = undefined;

async function resultsOf(rows: Row[], settings = {}, analysis = {}) {
  return (await detect(configOf({ ...RATE, ...analysis }, settings), rows)).flatMap(({ series }) => series);
}
const increases = async (rows: Row[], settings = {}) =>
  (await resultsOf(rows, settings)).map(({ feature_data }) => feature_data[0]?.data);

/** Readings at an even pace, `per` of them in an interval. */
const readings = (values: Array<number | undefined>, per = 1, fields = {}, offset = 0): Row[] =>
  values.flatMap((n, i) => (n === undefined ? [] : rowAt((i + offset) / per, { n, ...fields })));

test.each<[string, number, Array<number | undefined>, Array<number | undefined>]>([
  ['a steady counter', 1, [500, 510, 530, 560], [_, 10, 20, 30]],
  ['a stall', 1, [5, 15, 15, 15, 25], [_, 10, 0, 0, 10]],
  ['a restart', 1, [500, 510, 0, 10, 20], [_, 10, _, 10, 10]],
  ['a restart within an interval', 4, [500, 510, 520, 530, 540, 550, 3, 13, 23, 33, 43, 53], [40, 40, 40]],
  ['two restarts', 1, [500, 510, 2, 12, 4, 14, 24], [_, 10, _, 10, _, 10, 10]],
  ['a burst right after a restart', 1, [2, 2, 0, 50], [_, 0, _, 24]],
  ['one stray zero', 1, [500, 510, 0, 530, 540], [_, 10, _, 10, 10]],
  ['one lost reading', 1, [0, 10, _, 30, 40], [_, 10, _, 10, 10]],
  ['a gap', 1, [0, 10, _, _, _, 900, 910], [_, 10, _, _, _, _, 10]],
  ['a gap that ends within an interval', 3, [0, 1, 2, ...Array(9), 900, 901, 902], [3, _, _, _, 3]],
  ['readings rarer than intervals', 1 / 4, [0, 40, 80], [_, _, _, _, 10, _, _, _, 10]],
  ['three and four readings in turn', 3.5, range(14).map((i) => i * 2), [7, 7, 7, 7]],
])('%s', async (_name, per, values, expected) => {
  const found = await increases(readings(values, per));
  expect(found.map((value) => value && Number(value.toFixed(3)))).toEqual(expected);
});

test('a restart is not filled in as if the interval were empty', async () => {
  const rows = readings([500, 510, 0, 10, _, 30]);
  expect(await increases(rows, { model: { imputation: 'zero' } })).toEqual([_, 10, _, 10, 0, 10]);
});

test('a reading that comes twice counts once', async () => {
  const rows = readings([0, 10, 30]);
  expect(await increases([...rows, ...rows])).toEqual([_, 10, 20]);
});

describe('several counters', () => {
  const hosts = (per: number, stagger: number, length = 12 * per) =>
    [7e6, 300, 40_000].flatMap((base, h) =>
      readings(
        range(length).map((i) => base + ((h + 1) * 12 * i) / per),
        per,
        { host: `h${h}` },
        h * stagger,
      ),
    );

  test.each([
    [1, 0],
    [1, 0.3],
    [4, 0],
    [4, 0.3],
  ])(
    'in one series are not scored, and the result says why (%d readings, %d apart)',
    async (per, stagger) => {
      const results = (await resultsOf(hosts(per, stagger))).slice(3);
      expect(results.map(({ error }) => error)).toEqual(
        Array(9).fill(expect.stringMatching(/^n falls again and again.* split by .* influencer/)),
      );
    },
  );

  test('in one series are named in the statistics, also beside a feature that has values', async () => {
    const engine = engineOf(configOf({ features: [{ function: 'count' }, RATE] }));
    engine.add(hosts(4, 0.3));
    await drain(engine);
    expect(engine.stats().unscored?.problem).toMatch(/^n falls again and again/);
  });

  test('are added up where an influencer tells them apart, also while one restarts', async () => {
    const rows = hosts(1, 0.3);
    for (const { fields } of rows) if (Number(fields.n) >= 7e6 + 60) fields.n = Number(fields.n) - 7e6 - 60;
    expect(await increases(rows, { influencers: ['host'] })).toEqual([_, ...Array(11).fill(72)]);
  });

  test('are followed apart where they are split', async () => {
    const results = await resultsOf(hosts(1, 0, 2), {}, { partition: ['host'] });
    expect(results.map(({ entity, feature_data }) => [entity?.[0].value, feature_data[0]?.data])).toEqual([
      ...[
        ['h0', _],
        ['h1', _],
        ['h2', _],
      ],
      ...[
        ['h0', 12],
        ['h1', 24],
        ['h2', 36],
      ],
    ]);
  });
});

test('restarts and a gap are quiet, and a stall is blamed on its host unless a rule hides it', async () => {
  const random = new Random(1);
  const rows = ['a', 'b', 'c'].flatMap((host, h) => {
    let n = 1e6;
    return range(400 * 5).flatMap((i) => {
      if (host !== 'b' || i < 380 * 5) n += poisson(random, 200);
      if (i % 401 === 57 * (h + 1)) n = random.below(200);
      return i >= 1500 && i < 1603 ? [] : rowAt(i / 5, { n, host });
    });
  });
  const run = async (rules: object[]) =>
    anomaliesOf(await detect(configOf({ ...RATE, rules }, { influencers: ['host'] }), rows));
  const anomalies = await run([]);
  expect(Math.min(...anomalies.map(({ interval }) => interval))).toBe(380);
  expect(anomalies.find(({ interval }) => interval === 380)?.record.influencers).toEqual([
    { field: 'host', values: ['b'] },
  ]);
  expect(await run([{ conditions: [{ applies_to: 'actual', operator: 'gt', value: 1500 }] }])).toEqual([]);
});

test('an interim result shows the pace so far, and moves no counter', async () => {
  const engine = engineOf(configOf(RATE));
  const rows = readings([0, 10, 20, 30, 50, 70, 90], 4);
  engine.add(rows);
  await drain(engine, rows[0].time + STEP);
  for (const results of [await engine.interim(), await engine.interim(), await drain(engine)])
    expect(results[0].series[0].feature_data[0].data).toBe(80);
});

test('a counter that only rises, read once an interval, gives its differences', async () => {
  const property = fc.asyncProperty(fc.array(fc.nat(1e9), { minLength: 1 }), async (steps) => {
    let n = 0;
    expect(await increases(readings(steps.map((step) => (n += step))))).toEqual([_, ...steps.slice(1)]);
  });
  await fc.assert(property, { numRuns: 20, seed: 1 });
});
