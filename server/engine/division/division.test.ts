import type { DetectorConfig } from '../../../common/detector';
import { evenBounds, ownerIn, type Ranges } from '../../../common/ranges';
import type { IntervalResult } from '../../../common/result';
import type { Row } from '../../../common/row';
import { configOf, drain, range, rowAt, START, STEP } from '../../../test/support/engine';
import { DetectorEngine } from '../detector_engine';
import { Random } from '../random';
import { MemoryShelf } from '../state/memory_shelf';
import { joined, split } from './checkpoints';
import { divisibilityOf } from './divisible';
import { finalResults, tallyOf, type Tally } from './tally';

const model = { warm_up: 16, shingle_size: 4, prune_window_ms: 20 * STEP };
const at = (interval: number): number => START + interval * STEP;

/** Hosts in two zones. Two come late, one leaves, and faults hit ever harder across the ranges. */
function traffic(): Row[] {
  const random = new Random(5);
  return range(90).flatMap((t) =>
    range(14).flatMap((h) => {
      if ((h >= 12 && t < 30) || (h === 3 && t > 25)) return [];
      const factor = t === 50 && h % 5 === 0 ? 1.4 : t === 66 && h % 3 === 1 ? 9 : 1;
      return range(2).map((user) =>
        rowAt(t, {
          ...(h !== 6 && { host: `h${h}` }),
          zone: `z${h % 2}`,
          user: `u${user}`,
          bytes: (100 + 3 * random.normal()) * (user === 0 ? factor : 1),
        }),
      );
    }),
  );
}

/** Runs whole until `first`, in three partitions until `last`, and whole again until 90. */
async function divided(config: DetectorConfig, rows: Row[], [first, last]: number[], maxEntities?: number) {
  const options = { shelf: new MemoryShelf(), maxEntities };
  const within = (from: number, to: number) => rows.filter(({ time }) => time >= at(from) && time < at(to));
  const before = DetectorEngine.create(config, options);
  before.add(within(0, first));
  const results = await drain(before, at(first));
  const { head } = await before.checkpoint();
  const hosts = before.profiles().series.map(({ entity }) => entity[entity.length - 1].value);
  const bounds = evenBounds('text', hosts, 3);
  const ranges: Ranges = { field: 'host', searched: 'host', ordering: 'text', bounds };
  const { parts, totals } = split(config, head, ranges);
  const [tallies, ordinary, heads]: [Tally[], IntervalResult[], Uint8Array[]] = [[], [], []];
  for (const [p, part] of parts.entries()) {
    const engine = DetectorEngine.restore(config, part, options);
    engine.onRound = (round) => tallies.push(JSON.parse(JSON.stringify(tallyOf(config, round, 'host'))));
    engine.add(within(first, last).filter(({ fields }) => ownerIn(ranges)(String(fields.host ?? '')) === p));
    ordinary.push(...(await drain(engine, at(last))));
    heads.push((await engine.checkpoint()).head);
  }
  for (const result of finalResults(config, tallies, totals)) {
    const same = ordinary.filter(({ bucket }) => bucket.data_start_time === result.bucket.data_start_time);
    result.series.push(...same.flatMap(({ series }) => series.filter(({ record }) => !record)));
    results.push(result);
  }
  const after = DetectorEngine.restore(config, joined(config, heads, totals), options);
  after.add(within(last, 90));
  results.push(...(await drain(after, at(90))));
  return { results, engine: after, parts };
}

function inOrder(results: IntervalResult[]): unknown {
  const sorted = results.map(({ bucket, series, influencers }) => ({
    bucket,
    series: [...series].sort((a, b) => a.series_id.localeCompare(b.series_id)),
    influencers: [...influencers].sort((a, b) =>
      `${a.field}${a.value}`.localeCompare(`${b.field}${b.value}`),
    ),
  }));
  return JSON.parse(JSON.stringify(sorted));
}

test('a detector that is divided and joined again gives the results and rescales of a whole one', async () => {
  const config = configOf(
    [
      { function: 'mean', field: 'bytes', partition: ['host'], use_null: true },
      { function: 'sum', field: 'bytes', partition: ['zone'], by: 'host' },
    ],
    { model, influencers: ['host', 'zone', 'user'] },
  );
  const rows = traffic();
  const whole = DetectorEngine.create(config, { shelf: new MemoryShelf() });
  whole.add(rows);
  const expected = await drain(whole, at(90));
  const { results, engine, parts } = await divided(config, rows, [10, 70]);

  expect(parts).toHaveLength(3);
  expect(new Set(expected[66].influencers.map(({ field }) => field))).toEqual(
    new Set(['host', 'zone', 'user']),
  );
  expect(inOrder(results)).toEqual(inOrder(expected));
  expect(engine.takeRescales()).toEqual(whole.takeRescales());
  const unsized = (of: DetectorEngine) => ({ ...of.stats(), bytes: 0, peak_bytes: 0 });
  expect(unsized(engine)).toEqual(unsized(whole));
});

test.each([6, 7, 8, 11, 12])(
  'partitions together take on just the %i entities that are allowed',
  async (most) => {
    const config = configOf({ function: 'mean', field: 'bytes', partition: ['host'] }, { model });
    const rows = range(90).flatMap((t) =>
      range(t < 5 ? 6 : 30).map((h) => rowAt(t, { host: `${h % 6}-${h}`, bytes: t % 7 })),
    );
    const { results, engine } = await divided(config, rows, [3, 90], most);

    expect(results[89].series).toHaveLength(most);
    expect(engine.stats()).toMatchObject({
      model_count: most,
      entities_left_out: 30 - most,
      intervals_left_short: 85,
    });
  },
);

test.each<[object | object[], RegExp]>([
  [{ function: 'count', over: 'user', partition: ['host'] }, /population/],
  [{ function: 'rare', by: 'user', partition: ['host'] }, /rare/],
  [{ function: 'time_of_day', by: 'host' }, /times and places/],
  [{ function: 'count', by: 'host', exclude_frequent: 'by' }, /exclude_frequent/],
  [[{ function: 'count', by: 'host' }, { function: 'count' }], /no split field in common/],
])('%j stays whole', (analyses, reason) => {
  expect(divisibilityOf(configOf(analyses)).obstacle).toMatch(reason);
});

test('categories stay whole, and series go by the fields that all analyses share', () => {
  const logs = configOf({ function: 'count', by: 'mlcategory' }, { categorization: { field: 'message' } });
  expect(divisibilityOf(logs).obstacle).toMatch(/categories/);
  const analyses = [
    { function: 'count', partition: ['zone'], by: 'host' },
    { function: 'count', partition: ['host'] },
  ];
  expect(divisibilityOf(configOf(analyses))).toEqual({ fields: ['host'] });
});
