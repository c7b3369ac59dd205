import fc from 'fast-check';
import { DAY, HOUR, MINUTE } from '../../../common/duration';
import { crossingOf } from '../../../common/projection/crossing';
import { localTime } from '../../../common/time/local_time';
import { SeriesModel } from '../models/temporal/series_model';
import { Random } from '../random';
import { accuracyOf, backtest } from './backtest';
import { project } from './project';

const START = Date.UTC(2026, 2, 2);
const FULL = { value: 90, direction: 'above' } as const;

function historyOf(length: number, valueAt: (i: number, random: Random) => number, rest = {}, seed = 1) {
  const random = new Random(seed);
  const values = Array.from({ length }, (_, i) => valueAt(i, random));
  return { start: START, intervalMs: HOUR, timeZone: 'UTC', counts: false, values, ...rest };
}

const wave = (i: number) => 100 + 30 * Math.sin((2 * Math.PI * i) / 24);

describe('a disk', () => {
  const outlookOf = (length: number, used: (i: number) => number) => {
    const history = historyOf(length, (i, random) => used(i) + 0.2 * random.normal());
    return crossingOf(project(history, 168).steps!, HOUR, FULL, history.values.at(-1));
  };

  test.each([24, 72, 168])('that is cleaned every %i hours is not about to fill', (period) => {
    expect(outlookOf(4 * 168 - 2, (i) => 50 + (33 * (i % period)) / period).outlook).toBe('clear');
  });

  test.each([
    ['steadily', (i: number) => 60 + 0.05 * i, 5],
    ['under a nightly sawtooth', (i: number) => 45.5 + 0.6 * (i % 24) + 0.05 * i, 24],
    ['again after one cleaning', (i: number) => 85 + 0.05 * i - (i > 450 ? 25 : 0), 5],
    // Three noisy values fix the new level only to about 0.2, which is four hours of filling.
    ['after a jump three hours ago', (i: number) => 45 + 0.05 * i + (i > 496 ? 15 : 0), 8],
  ])('that fills %s is full when it was forecast to be', (_, used, hours) => {
    const full =
      START + HOUR * Array.from({ length: 700 }, (_, i) => i).find((i) => i >= 500 && used(i) >= 90)!;
    const { expected, earliest, latest = Infinity } = outlookOf(500, used);
    expect(Math.abs(expected! - full)).toBeLessThanOrEqual(hours * HOUR);
    expect(earliest).toBeLessThanOrEqual(full);
    expect(latest).toBeGreaterThanOrEqual(full);
  });
});

test.each([
  ['noise', (_: number, random: Random) => random.normal()],
  [
    'a day with gaps',
    (i: number, random: Random) => (random.next() < 0.3 ? NaN : wave(i) + 3 * random.normal()),
  ],
  [
    'noise that grows with the level',
    (i: number, random: Random) => wave(i) ** 3 * Math.exp(0.1 * random.normal()),
  ],
])('the bounds hold about 95%% of %s', (_, valueAt) => {
  const { forecasts, accuracy } = backtest(historyOf(600, valueAt), 48, 6);
  expect(forecasts.map(([{ time }]) => (time - START) / HOUR)).toEqual([312, 360, 408, 456, 504, 552]);
  expect(accuracy!.coverage).toBeGreaterThan(0.91);
  expect(accuracy!.coverage).toBeLessThan(0.995);
});

test('the bounds of a random walk widen with the horizon', () => {
  let level = 1000;
  const steps = project(
    historyOf(500, (_, random) => (level += random.normal())),
    64,
  ).steps!;
  const [first, middle, last] = [3, 15, 63].map((step) => steps[step].upper - steps[step].lower);
  expect(middle).toBeGreaterThan(1.3 * first);
  expect(last).toBeGreaterThan(1.3 * middle);
});

test("the first step is the detector's expected value", () => {
  const history = historyOf(300, (i, random) => wave(i) + 3 * random.normal());
  const model = new SeriesModel({
    ...{ intervalMs: HOUR, shingleSize: 8, warmUp: 32, recency: 2560, timeZone: 'UTC', seed: 1 },
    sensitivity: 'normal',
    features: [{ direction: 'both', kind: 'level' }],
  });
  history.values.forEach((value, i) => {
    const time = START + i * HOUR;
    model.commit(time, [value], model.assess(time, [value]), { learn: true, report: true });
  });
  const next = START + 300 * HOUR;
  const [expected] = model.assess(next, [100]).expected;
  expect(project(history, 24).steps![0]).toMatchObject({ time: next, value: expect.closeTo(expected, 6) });
  model.release();
});

test('a day keeps to the wall clock when summer time starts, in the history or the horizon', () => {
  const timeZone = 'Europe/Berlin';
  const open = (time: number) => (Math.floor(localTime(time, timeZone) / HOUR) % 24 === 9 ? 100 : 10);
  for (const days of [26, 29]) {
    const history = historyOf(24 * days, (i, random) => open(START + i * HOUR) + random.normal(), {
      timeZone,
    });
    for (const { time, value } of project(history, 72).steps!)
      expect(Math.abs(value - open(time))).toBeLessThan(5);
  }
});

test('daily values keep their week and their trend', () => {
  const sales = (i: number) => 200 + i - (i % 7 > 4 ? 80 : 0);
  const history = historyOf(84, (i, random) => sales(i) + 3 * random.normal(), { intervalMs: DAY });
  const steps = project(history, 21).steps!.map((step, i) => ({ ...step, actual: sales(84 + i) }));
  expect(accuracyOf(steps)!.error).toBeLessThan(5);
});

test('a constant is forecast as itself', () => {
  for (const step of project(
    historyOf(400, () => 0.1),
    30,
  ).steps!) {
    expect(step).toMatchObject({ value: 0.1, lower: 0.1, upper: 0.1 });
  }
});

test.each([
  [/31 intervals have one, and 32 are needed/, historyOf(62, (i) => (i % 2 ? i : NaN)), 5],
  [/40 hours of data .* at most 80 intervals/, historyOf(40, wave), 81],
  [/no value for 4 days/, historyOf(196, (i) => (i < 100 ? wave(i) : NaN)), 24],
  [/too many gaps/, historyOf(2000, (i) => (i < 40 || i === 1999 ? wave(i) : NaN)), 2],
])('refuses with %s', (reason, history, horizon) => {
  expect(project(history, horizon)).toEqual({ refusal: expect.stringMatching(reason) });
});

test('any series gets a refusal, or finite steps within their bounds, and counts none below zero', () => {
  const value = fc.oneof(fc.nat(3), fc.constant(0), fc.constant(NaN), fc.double({ min: 0 }));
  const values = fc.array(value, { minLength: 50, maxLength: 150 });
  const interval = fc.constantFrom(7 * MINUTE, HOUR, 12 * HOUR, DAY, 30 * DAY);
  fc.assert(
    fc.property(
      values,
      interval,
      fc.integer({ min: 1, max: 60 }),
      fc.boolean(),
      (list, intervalMs, horizon, counts) => {
        const history = historyOf(list.length, (i) => (counts || i % 3 ? list[i] : -list[i]), {
          intervalMs,
          counts,
        });
        const { steps, refusal } = project(history, horizon);
        return (
          refusal !== undefined ||
          (steps.length === horizon &&
            steps.every(
              ({ lower, value, upper }) =>
                lower > (counts ? -1e-300 : -Infinity) &&
                lower <= value &&
                value <= upper &&
                upper < Infinity,
            ))
        );
      },
    ),
    { seed: 1, numRuns: 60 },
  );
});
