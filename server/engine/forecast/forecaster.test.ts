import fc from 'fast-check';
import { DAY, HOUR, MINUTE } from '../../../common/duration';
import { range } from '../../../test/support/engine';
import { Random } from '../random';
import { Forecaster } from './forecaster';

/** A Monday. */
const START = Date.UTC(2026, 0, 5);

function trained(intervalMs: number, length: number, valueAt: (i: number) => number, noise = 1, seed = 1) {
  const random = new Random(seed);
  const forecaster = new Forecaster({ intervalMs, timeZone: 'UTC' });
  for (let i = 0; i < length; i++) {
    forecaster.learn(forecaster.next(START + i * intervalMs), valueAt(i) + noise * random.normal(), 1, 1e-9);
  }
  return forecaster;
}

const wave = (days: number) => 100 - 40 * Math.cos(2 * Math.PI * days);
const isLastOfMonth = (day: number) => new Date(START + (day + 1) * DAY).getUTCDate() === 1;

test.each<[string, number, number, number, (i: number) => number, number?]>([
  ['a trend', 5 * MINUTE, 500, 288, (i) => 100 + i / 4],
  ['a daily season', 10 * MINUTE, 6 * 144, 288, (i) => wave(i / 144)],
  ['a daily season on a trend', HOUR, 20 * 24, 72, (i) => wave(i / 24) + i / 8],
  ['a weekly season', HOUR, 29 * 24, 168, (i) => wave(i / 24) * ((i / 24) % 7 >= 5 ? 0.4 : 1)],
  [
    'office hours',
    5 * MINUTE,
    22 * 288,
    2016,
    (i) => (i % 2016 < 1440 && i % 288 >= 96 && i % 288 < 216 ? 150 : 50),
    8,
  ],
  ['a job every 15 minutes', MINUTE, 600, 120, (i) => (i % 15 === 4 ? 150 : 50)],
  ['a cycle of 13 intervals', 5 * MINUTE, 1000, 52, (i) => (i % 13 < 5 ? 100 : 50)],
  ['a backup of 5 minutes each week', 5 * MINUTE, 23 * 288, 2016, (i) => (i % 2016 === 1765 ? 150 : 50)],
  ['month ends', DAY, 130, 70, (i) => (isLastOfMonth(i) ? 500 : 100)],
  ['a lasting change of level', 5 * MINUTE, 1100, 288, (i) => (i < 1000 ? 100 : 180)],
  ['a season that has doubled', 10 * MINUTE, 12 * 144, 144, (i) => wave(i / 144) * (i > 1500 ? 2 : 1), 8],
  ['a season despite spikes', 10 * MINUTE, 8 * 144, 144, (i) => wave(i / 144) + (i % 331 === 100 ? 1e6 : 0)],
  ['a season despite two days at 0', HOUR, 24 * 24, 48, (i) => (i >= 440 && i < 488 ? 0 : wave(i / 24)), 8],
])('it forecasts %s', (_, intervalMs, length, horizon, valueAt, tolerance = 5) => {
  const forecasts = trained(intervalMs, length, valueAt).predict(START + length * intervalMs, horizon);
  const errors = forecasts.map(({ mean }, step) => Math.abs(mean - valueAt(length + step)));
  expect(Math.max(...errors)).toBeLessThan(tolerance);
});

test('the spread is that of the noise, and grows with the horizon where errors last', () => {
  const [plain] = trained(5 * MINUTE, 2000, () => 100, 10).predict(START + 2000 * 5 * MINUTE, 1);
  expect(Math.abs(plain.spread - 10)).toBeLessThan(2);
  const random = new Random(2);
  let level = 0;
  const wandering = trained(5 * MINUTE, 4000, () => (level = 0.95 * level + 3 * random.normal()), 0);
  const forecasts = wandering.predict(START + 4000 * 5 * MINUTE, 100);
  const [first, last] = [forecasts[0], forecasts[99]].map(({ spread, unrest }) => spread / unrest);
  expect(Math.abs(first - 3)).toBeLessThan(0.6);
  // 3 / sqrt(1 - 0.95²) is 9.6.
  expect(Math.abs(last - 9.6)).toBeLessThan(3);
});

test('a forecast changes nothing, stays finite, and begins with the next interval', () => {
  const levels = fc.array(fc.constantFrom(0, 1, -50, 1e6, 1e30), { minLength: 1, maxLength: 6 });
  fc.assert(
    fc.property(fc.nat(), fc.constantFrom(MINUTE, HOUR, DAY), levels, (seed, intervalMs, steps) => {
      const length = 60 * steps.length;
      const forecaster = trained(intervalMs, length, (i) => steps[Math.floor(i / 60)], 1, seed);
      const before = JSON.stringify(forecaster.state);
      const forecasts = forecaster.predict(START + length * intervalMs, 200);
      expect(JSON.stringify(forecaster.state)).toBe(before);
      expect(forecasts[0]).toEqual(forecaster.next(START + length * intervalMs));
      expect(range(200).every((i) => Number.isFinite(forecasts[i].mean + forecasts[i].spread))).toBe(true);
    }),
    { seed: 1, numRuns: 30 },
  );
});
