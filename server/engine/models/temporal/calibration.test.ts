import { logNormal, poisson, range } from '../../../../test/support/engine';
import { alarmsOf, judge, within } from '../../../../test/support/series';
import type { Random } from '../../random';
import { NORMAL_THRESHOLD } from '../../scores/grade';

const normal = (random: Random) => 100 + 10 * random.normal();

function wandering(): (random: Random) => number {
  let level = 0;
  return (random) => 100 + (level = 0.95 * level + 3 * random.normal());
}

test.each<[string, 'count' | 'level', (random: Random) => number]>([
  ['normal', 'level', normal],
  ['wandering', 'level', wandering()],
  ['Poisson 0.01', 'count', (random) => poisson(random, 0.01)],
  ['Poisson 1', 'count', (random) => poisson(random, 1)],
  ['Poisson 200', 'count', (random) => poisson(random, 200)],
  ['log-normal 0.5', 'level', (random) => logNormal(random, 100, 0.5)],
  ['log-normal 1', 'level', (random) => logNormal(random, 100, 1)],
])('%s noise raises under 1 alarm in 2,000 and stays within its bounds', (_, kind, draw) => {
  const values: number[] = [];
  const verdicts = [1, 2, 3].flatMap((seed) =>
    judge(4000, (_i, random) => values[values.push(draw(random)) - 1], { seed, kind }),
  );
  const share = (holds: (verdict: (typeof verdicts)[0], i: number) => boolean) =>
    verdicts.filter((verdict, i) => verdict.scored && holds(verdict, i)).length /
    verdicts.filter(({ scored }) => scored).length;
  expect(share(({ grade }) => grade > 0)).toBeLessThan(1 / 2000);
  expect(share(({ probability }) => probability < 0.01)).toBeLessThan(0.02);
  expect(share(({ lower, upper }, i) => values[i] < lower[0] || values[i] > upper[0])).toBeLessThan(0.02);
});

test('the bounds of normal noise are about 2.6 standard deviations out', () => {
  const { lower, upper } = judge(2000, (_, random) => normal(random))[1999];
  expect(Math.abs(upper[0] - 126)).toBeLessThan(6);
  expect(Math.abs(lower[0] - 74)).toBeLessThan(6);
});

test('the probability keeps falling deep in the tail, and never reaches 0', () => {
  const probabilities = [6, 10, 50, 1e4, 1e12, 1e30].map(
    (sigmas) => judge(501, (i, random) => (i === 500 ? 100 + 10 * sigmas : normal(random)))[500].probability,
  );
  expect(probabilities[0]).toBeLessThan(10 ** -NORMAL_THRESHOLD);
  expect(probabilities[2]).toBeLessThan(probabilities[0] * 1e-4);
  probabilities.slice(1).forEach((probability, i) => expect(probability).toBeLessThan(probabilities[i]));
  expect(probabilities[5]).toBeGreaterThan(0);
});

test('a huge spike, or a first interval that is nearly empty, does not hide a later spike', () => {
  const special: Record<number, number> = { 0: 2, 300: 1e9, 500: 1100 };
  expect(alarmsOf(judge(520, (i, random) => special[i] ?? 1000 + 10 * random.normal()))).toEqual([300, 500]);
});

test('an outage every few days is reported every time', () => {
  const verdicts = judge(4400, (i, random) => (i >= 700 && i % 700 < 6 ? 0 : poisson(random, 200)), {
    kind: 'count',
  });
  expect(alarmsOf(verdicts)).toEqual(range(6).map((i) => 700 * (i + 1)));
});

test('a nightly job goes quiet on the third night though its start varies, and the same spike at noon is reported', () => {
  const spikes = [200, 491, 774, 1066, 1351, 1642, 1500];
  expect(alarmsOf(judge(1700, (i, random) => normal(random) + (spikes.includes(i) ? 300 : 0)))).toEqual([
    200, 491, 1500,
  ]);
});

test('a small lasting rise is found from several intervals together', () => {
  const verdicts = judge(700, (i, random) => normal(random) + (within(i, 600, 40) ? 20 : 0));
  const [alarm, ...others] = alarmsOf(verdicts);
  expect(within(alarm, 601, 39)).toBe(true);
  expect(others).toEqual([]);
  expect(verdicts[alarm].multiIntervalImpact).toBeGreaterThan(0);
  expect(verdicts[alarm].expected[0]).toBeLessThan(105);
});

test('a dip is found on a steep trend, and a spike far from 0', () => {
  expect(
    alarmsOf(
      judge(1300, (i, random) => 100 + i / 2 + (i === 1200 ? -120 : 5 * random.normal())),
      300,
    ),
  ).toEqual([1200]);
  expect(alarmsOf(judge(400, (i, random) => 1e9 + (i === 300 ? 12 : random.normal())))).toEqual([300]);
});

test('a single event where there are hardly any is no anomaly', () => {
  const verdicts = judge(400, (i) => Number(i === 5 || i === 350), { kind: 'count' });
  expect(verdicts.some(({ anomalous }) => anomalous)).toBe(false);
});
