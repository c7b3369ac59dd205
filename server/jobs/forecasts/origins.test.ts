import { configOf, range, STEP } from '../../../test/support/engine';
import { isOrigin } from './origins';

const config = configOf(
  { function: 'count' },
  { source: { indices: ['x'], time_field: 'time' }, model: { warm_up: 32 }, forecast: { horizon: 24 } },
);
const origins = (run: any, now: number): number[] =>
  range(1001).filter((n) => n <= now && isOrigin(config, run, n * STEP, now * STEP + 1));

test('real time forecasts from the last stored interval on, but not for all of a long downtime', () => {
  const run = { kind: 'live', started_at: 500 * STEP + 1 };
  expect(origins(run, 502)).toEqual([500, 501, 502]);
  expect(origins(run, 1000)).toEqual(range(11).map((n) => 990 + n));
});

test('a backtest forecasts over two horizons, up to its end', () => {
  const run = { kind: 'historical', feed_end: 1000 * STEP };
  expect(origins(run, 1000)).toEqual(range(48).map((n) => 953 + n));
  expect(origins({ ...run, entities: true }, 1000)).toEqual(range(8).map((n) => 958 + 6 * n));
});
