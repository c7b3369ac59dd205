import fc from 'fast-check';
import type { DetectorConfig } from '../../common/detector';
import type { IntervalResult } from '../../common/result';
import type { Row } from '../../common/row';
import {
  anomaliesOf,
  configOf,
  drain,
  engineOf,
  letters,
  logNormal,
  range,
  rowAt,
  START,
  STEP,
  zipf,
} from '../../test/support/engine';
import { DetectorEngine } from './detector_engine';
import { obtain } from './entity';
import { MemoryShelf } from './state/memory_shelf';
import { Random } from './random';

const INTERVALS = 60;
const model = { warm_up: 16, shingle_size: 4, prune_window_ms: 12 * STEP };

const METRICS = configOf(
  [
    { features: [{ function: 'count' }, { function: 'mean', field: 'bytes' }], partition: ['host'] },
    { function: 'sum', field: 'bytes', by: 'host' },
    { function: 'varp', field: 'bytes' },
    { function: 'metric', field: 'bytes', over: 'user' },
    { function: 'value_count', field: 'bytes', by: 'host', over: 'user', exclude_frequent: 'over' },
    { function: 'rare', by: 'host' },
    { function: 'ratio', field: 'bytes', denominator: 'seconds' },
  ],
  { model, influencers: ['user', 'host'] },
);

const EVENTS = configOf(
  [
    { function: 'median', field: 'bytes' },
    { function: 'rate', field: 'sent', partition: ['host'] },
    { function: 'share', where: [{ field: 'bytes', gt: 12 }] },
    { function: 'distinct_count', field: 'path', over: 'user' },
    { function: 'info_content', field: 'path', partition: ['host'] },
    { function: 'rare', by: 'path', over: 'user' },
    { function: 'freq_rare', by: 'path', over: 'user' },
    { function: 'time_of_day', by: 'host' },
    { function: 'lat_long', field: 'place', by: 'host' },
  ],
  { model: { ...model, imputation: 'previous' }, influencers: ['user'] },
);

const LOGS = configOf(
  [
    { function: 'count', by: 'mlcategory' },
    { function: 'rare', by: 'mlcategory' },
  ],
  { model, categorization: { field: 'message' }, influencers: ['mlcategory', 'user'] },
);

/** Hosts that come and go, a gap, and a burst from one user. */
function traffic(seed: number): Row[] {
  const random = new Random(seed);
  return range(INTERVALS).flatMap((t) => {
    const burst = t === 45 ? 150 : 0;
    return range(t === 30 ? 0 : 20 + random.below(10) + burst).map((i) => {
      const odd = i < burst;
      const host = odd ? '__proto__' : random.below(60) ? `h${zipf(random, 3)}` : `visitor${random.below(9)}`;
      const time = t + random.next();
      return rowAt(time, {
        sent: (time % 25) ** 2,
        seconds: 2,
        host: odd && i % 2 ? 'h0' : host,
        user: odd ? 'mallory' : `u${zipf(random, 30)}`,
        bytes: random.below(20) ? logNormal(random, odd ? 9000 : 10, 0.5) : undefined,
        path: odd ? letters(random, 9) : `/${zipf(random, 6)}`,
        place: `${odd ? -33 : 48 + random.next()},${11 + random.next()}`,
        message: odd ? `Disk ${i} failed badly` : `${['Opened file', 'Closed the session'][i % 2]} ${i}`,
      });
    });
  });
}

async function plainRun(config: DetectorConfig, rows: Row[]): Promise<IntervalResult[]> {
  const engine = engineOf(config, { maxEntities: 6 });
  engine.add(rows);
  return drain(engine);
}

/** Interval by interval and as text, which is quick and shows the first difference. */
function expectSame(results: IntervalResult[], expected: IntervalResult[]): void {
  expect(results).toHaveLength(INTERVALS);
  results.forEach((result, t) => expect(JSON.stringify(result)).toBe(JSON.stringify(expected[t])));
}

const move = fc.record({
  /** In intervals: how far to advance, and how far beyond that rows are given. */
  advance: fc.nat(60).map((quarters) => quarters / 4),
  ahead: fc.nat(12).map((quarters) => quarters / 4),
  budget: fc.constantFrom(0, 100_000, Infinity),
  interim: fc.boolean(),
  restore: fc.boolean(),
});

describe.each([
  ['metrics', METRICS],
  ['events', EVENTS],
  ['logs', LOGS],
])('%s', (_, config) => {
  test('results do not depend on order, chunks, cuts, budget, interim views or restores', async () => {
    const property = fc.asyncProperty(
      fc.nat(),
      fc.array(move, { minLength: 6, maxLength: 9 }),
      async (seed, moves) => {
        const rows = traffic(seed);
        const expected = await plainRun(config, rows);
        expect(anomaliesOf(expected).length).toBeGreaterThan(0);

        const random = new Random(seed);
        let waiting = rows
          .map((row) => ({ row, order: random.next() }))
          .sort((a, b) => a.order - b.order)
          .map(({ row }) => row);
        const options = { shelf: new MemoryShelf(), maxEntities: 6 };
        let [engine, until] = [DetectorEngine.create(config, options), START];
        const results: IntervalResult[] = [];
        for (const { advance, ahead, budget, interim, restore } of moves) {
          until = Math.min(until + advance * STEP, START + INTERVALS * STEP);
          const given = (row: Row): boolean => row.time < until + ahead * STEP;
          engine.add(waiting.filter(given));
          waiting = waiting.filter((row) => !given(row));
          engine.memoryBudget = budget;
          if (interim) await engine.interim();
          results.push(...(await drain(engine, until)));
          if (!restore) continue;
          const checkpoint = await engine.checkpoint();
          engine.release();
          engine = DetectorEngine.restore(config, checkpoint, options);
        }
        engine.add(waiting);
        results.push(...(await drain(engine)));
        expectSame(results, expected);
      },
    );
    await fc.assert(property, { numRuns: 3, seed: 1, endOnFailure: true });
  });
});

/** As OpenSearch would group the rows, with its own order of adding and its formula for the variance. */
function pushedDown(rows: Row[]): Row[] {
  const groups = new Map<string, Row[]>();
  const startOf = (row: Row): number => row.time - (row.time % STEP);
  for (const row of rows)
    obtain(groups, `${startOf(row)} ${row.fields.host} ${row.fields.user}`, () => []).unshift(row);
  return [...groups.values()].map((group) => {
    const values = group.flatMap(({ fields }) => (fields.bytes === undefined ? [] : [Number(fields.bytes)]));
    const [count, sum] = [values.length, values.reduce((a, b) => a + b, 0)];
    const variance = (values.reduce((a, b) => a + b * b, 0) - (sum * sum) / count) / count;
    const { host, user } = group[0].fields;
    const bytes = { count, sum, min: Math.min(...values), max: Math.max(...values), variance };
    const seconds = { count: group.length, sum: 2 * group.length, min: 2, max: 2 };
    return {
      time: startOf(group[0]),
      count: group.length,
      fields: { host, user },
      summaries: { bytes, seconds },
    };
  });
}

test('pushed-down rows give the results of raw ones', async () => {
  const property = fc.asyncProperty(fc.nat(), async (seed) => {
    const rows = traffic(seed);
    for (const { fields } of rows) fields.bytes &&= Math.round(Number(fields.bytes) * 1000) / 1000;
    expectSame(await plainRun(METRICS, pushedDown(rows)), await plainRun(METRICS, rows));
  });
  await fc.assert(property, { numRuns: 2, seed: 1, endOnFailure: true });
});

test('names and feature ids have no part in the numbers', async () => {
  const renamed = JSON.parse(JSON.stringify(METRICS).replaceAll('"f0.', '"other0.').replace('"test"', '"x"'));
  const [first, second] = [await plainRun(METRICS, traffic(1)), await plainRun(renamed, traffic(1))];
  expect(JSON.stringify(second).replaceAll('"other0.', '"f0.')).toBe(JSON.stringify(first));
});
