import { DAY, HOUR, MINUTE } from '../../../../common/duration';
import { poisson, range } from '../../../../test/support/engine';
import { alarmsOf, judge, type Setup, within } from '../../../../test/support/series';
import type { Random } from '../../random';

interface Scenario {
  length: number;
  value(i: number, random: Random): number | number[];
  setup?: Setup;
  /** One alarm starts in each, by this scorer if one is named, and none elsewhere from `quietFrom` on. */
  alarms: Array<[first: number, length: number, scorer?: string]>;
  quietFrom?: number;
}

const noisy = (level: number, random: Random, share = 0.04) => level * (1 + share * random.normal());
const wave = (days: number) => 900 - 600 * Math.cos(2 * Math.PI * days);
const MONDAY = Date.UTC(2025, 0, 6);
const isLastOfMonth = (day: number) => new Date(MONDAY + (day + 1) * DAY).getUTCDate() === 1;
const REPEATS = [1000, 1700, 2150, 3300, 3500, 4900, 5530, 6800];

const SCENARIOS: Record<string, Scenario> = {
  'rises only: a dip and its end are quiet': {
    length: 900,
    value: (i, random) => (within(i, 500, 12) ? 5 : i === 800 ? 400 : poisson(random, 100)),
    setup: { direction: 'up' },
    alarms: [[800, 1]],
  },
  'month ends go quiet; one that is missing, and a like peak on another day, do not': {
    length: 330,
    value: (i, random) => noisy((isLastOfMonth(i) && i !== 267) || i === 290 ? 5000 : 1000, random),
    setup: { intervalMs: DAY, warmUp: 21, start: MONDAY },
    alarms: [
      [267, 1],
      [290, 1],
    ],
    quietFrom: 60,
  },
  'a job every 15 minutes stops': {
    length: 3000,
    value: (i, random) => noisy(i % 15 === 0 && !within(i, 2500, 180) ? 500 : 50, random, 0.06),
    setup: { intervalMs: MINUTE },
    alarms: [[2505, 1]],
  },
  'a weekly backup is quiet from the third, but not on another day': {
    length: 3400,
    value: (i, random) => 12 + 2 * random.normal() + (within(i % 672, 588, 4) || within(i, 2900, 4) ? 78 : 0),
    setup: { intervalMs: 15 * MINUTE },
    alarms: [[2900, 1]],
    quietFrom: 1300,
  },
  'a slow leak': {
    length: 3000,
    value: (i, random) =>
      2000 + wave(i / 288) / 12 + 12 * random.normal() + (Math.max(i - 2700, 0) * 160) / 288,
    alarms: [[2700, 300]],
  },
  'the same fault on two nights running': {
    length: 2300,
    value: (i, random) => poisson(random, wave(i / 288) * (i > 1700 && within(i % 288, 24, 6) ? 10 : 1)),
    alarms: [
      [1752, 1],
      [2040, 1],
    ],
  },
  'an outage of two days, and a short one three days later': {
    length: 3800,
    value: (i, random) => (within(i, 2140, 576) || within(i, 3600, 12) ? 0 : poisson(random, wave(i / 288))),
    alarms: [
      [2140, 1],
      [3600, 1],
    ],
  },
  'a success rate falls from 99.5% to 96%': {
    length: 700,
    value: (i, random) => (within(i, 600, 12) ? 96 : 99.5) + 0.16 * random.normal(),
    alarms: [[600, 1]],
  },
  'a load that falls by as much is quiet': {
    length: 700,
    value: (i, random) => (within(i, 600, 12) ? 772 : 800) + 1.3 * random.normal(),
    alarms: [],
  },
  'a sensor sticks within its range': {
    length: 900,
    value: (i, random) => (within(i, 600, 144) ? 51.3 : 50 + 5 * random.normal()),
    alarms: [[605, 10, 'stuck']],
  },
  'nightly runs turn slower after six weeks': {
    length: 90,
    value: (i, random) => noisy(i < 45 ? 600 : 810, random, 0.02),
    setup: { intervalMs: DAY, warmUp: 21 },
    alarms: [[45, 1]],
    quietFrom: 30,
  },
  'weekly figures are scored after eight': {
    length: 30,
    value: (i, random) => noisy(i === 10 ? 900 : 600, random, 0.02),
    setup: { intervalMs: 7 * DAY, warmUp: 8 },
    alarms: [[10, 1]],
  },
  'the same spike at no fixed time is flagged every time': {
    length: 7000,
    value: (i, random) =>
      (25 + wave(i / 1440) / 120 + random.normal()) * (REPEATS.some((at) => within(i, at, 3)) ? 2 : 1),
    setup: { intervalMs: MINUTE },
    alarms: REPEATS.map((at) => [at, 1]),
  },
  'spikes that come all the time go quiet': {
    length: 3000,
    value: (_, random) => noisy(random.next() < 0.02 ? 300 : 100, random),
    alarms: [],
    quietFrom: 1500,
  },
  'few events stop': {
    length: 700,
    value: (i, random) => (i >= 600 ? 0 : poisson(random, 4)),
    setup: { kind: 'count' },
    alarms: [[601, 6, 'zeros']],
    quietFrom: 300,
  },
  'eight features move a little, together': {
    length: 700,
    value: (i, random) => range(8).map(() => 20 + random.normal() + (i === 600 ? 3.5 : 0)),
    alarms: [[600, 1, 'joint']],
  },
  'traffic doubles for good': {
    length: 25 * 24,
    value: (i, random) => poisson(random, wave(i / 24) * (i >= 370 ? 2 : 1)),
    setup: { intervalMs: HOUR, kind: 'count' },
    alarms: [[370, 1]],
  },
  'a service starts after days without events': {
    length: 2500,
    value: (i, random) => (i < 1500 ? 0 : poisson(random, 300)),
    setup: { kind: 'count' },
    alarms: [[1500, 1]],
  },
  'an office is closed at night and on weekends': {
    length: 35 * 24,
    value: (i, random) => (i % 168 < 120 && within(i % 24, 8, 10) ? poisson(random, 100) : 0),
    setup: { intervalMs: HOUR, kind: 'count' },
    alarms: [],
    quietFrom: 7 * 24,
  },
};

describe.each([1, 2])('seed %d', (seed) => {
  test.each(Object.entries(SCENARIOS))('%s', (_, { length, value, setup, alarms, quietFrom }) => {
    const verdicts = judge(length, value, { ...setup, seed });
    const raised = alarmsOf(verdicts, quietFrom).map((at, n) => {
      const [first, span, scorer] = alarms[n] ?? [];
      return within(at, first, span)
        ? [first, span, ...(scorer ? [verdicts[at].scorer] : [])]
        : [at, verdicts[at].scorer];
    });
    expect(raised).toEqual(alarms);
  });
});
