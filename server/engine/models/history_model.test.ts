import fc from 'fast-check';
import { DAY } from '../../../common/duration';
import { configOf, drain, engineOf, range, rowAt, START, STEP } from '../../../test/support/engine';
import { DetectorEngine } from '../detector_engine';
import { MemoryShelf } from '../state/memory_shelf';
import { historyAt } from './history_model';

const forecaster = (analysis: object, settings: object = {}) =>
  configOf(analysis, {
    source: { indices: ['x'], time_field: 'time' },
    forecast: { horizon: 4 },
    model: { warm_up: 32 },
    ...settings,
  });
const MEAN = { function: 'mean', field: 'v' };

async function resultsOf(config: any, rows: any[], until?: number) {
  const engine = engineOf(config);
  engine.add(rows);
  return (await drain(engine, until)).flatMap(({ series }) => series);
}

test('gives the values so far once there are 32, and never an anomaly', async () => {
  const results = await resultsOf(
    forecaster(MEAN),
    range(200).map((n) => rowAt(n, { v: n === 190 ? 1e6 : 1 })),
  );
  expect(results.findIndex((result) => historyAt(result))).toBe(31);
  expect(historyAt(results[31])).toMatchObject({ start: START, values: new Float64Array(32).fill(1) });
  expect(results.filter(({ record }) => record)).toEqual([]);
});

test.each([
  ['is a gap in a mean', MEAN, {}, NaN],
  ['is 0 in a count', { function: 'count' }, {}, 0],
  ['is imputed if asked', MEAN, { imputation: 'previous' }, 39],
])('an empty interval %s', async (_, analysis, model, expected) => {
  const config = forecaster(analysis, { model: { warm_up: 32, ...model } });
  const rows = range(40).map((n) => rowAt(n, { v: n }));
  const results = await resultsOf(config, rows, START + 41 * STEP);
  expect(historyAt(results[40])?.values[40]).toBe(expected);
});

test('a series that has ended is not forecast for ever', async () => {
  const rows = range(40).map((n) => rowAt(n, { v: n }));
  const results = await resultsOf(forecaster(MEAN), rows, START + 100 * STEP);
  expect(results.findLastIndex((result) => historyAt(result))).toBe(39 + 31);
});

test('each history is the last 1,000 days, wherever the model was saved or time was skipped', async () => {
  const config = forecaster(MEAN, { interval_ms: DAY });
  const day = fc.integer({ min: 40, max: 1400 });
  const property = fc.asyncProperty(day, fc.nat(50), async (cut, skipped) => {
    const valueAt = (n: number) => (n >= cut && n < cut + skipped ? NaN : n);
    const rows = range(1500).map((n) => rowAt(n, { v: n }, 1, DAY));
    const shelf = new MemoryShelf();
    const first = engineOf(config, { shelf });
    first.add(rows.slice(0, cut));
    const before = await drain(first);
    const second = DetectorEngine.restore(config, await first.checkpoint(), { shelf });
    second.skip(START + (cut + skipped) * DAY);
    second.add(rows.slice(cut + skipped));
    const after = await drain(second);
    for (const { series } of [before[35], before[cut - 1], after[0], after[after.length - 1]]) {
      const end = (series[0].data_end_time - START) / DAY;
      const days = range(end).slice(-1000);
      expect(historyAt(series[0])?.start).toBe(START + days[0] * DAY);
      expect(Array.from(historyAt(series[0])?.values ?? [])).toEqual(days.map(valueAt));
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 12 });
});
