import fc from 'fast-check';
import { DAY, HOUR, MINUTE } from '../../../../common/duration';
import { range, START, STEP } from '../../../../test/support/engine';
import { alarmsOf, judge, LEARN, settingsOf, within } from '../../../../test/support/series';
import { CheckpointError } from '../../state/bytes';
import { Random } from '../../random';
import { SeriesModel } from './series_model';

const noise = (random: Random) => 100 + 5 * random.normal();

/** Stretches of values, with gaps, holes and the wildest numbers, under any settings. */
const histories = fc.record({
  seed: fc.nat(),
  features: fc.integer({ min: 1, max: 3 }),
  setup: fc.record({
    intervalMs: fc.constantFrom(1000, MINUTE, 7 * MINUTE, HOUR, 8 * HOUR, DAY, 30 * DAY),
    shingleSize: fc.constantFrom(1, 2, 8, 20),
    warmUp: fc.constantFrom(1, 32),
    recency: fc.constantFrom(2, 2560),
    kind: fc.constantFrom('count' as const, 'level' as const),
    direction: fc.constantFrom('both' as const, 'up' as const, 'down' as const),
    timeZone: fc.constantFrom('UTC', 'America/St_Johns'),
  }),
  stretches: fc.array(
    fc.record({
      length: fc.constantFrom(1, 3, 30, 110),
      gap: fc.constantFrom(0, 0, 2, 500),
      level: fc.oneof(fc.constantFrom(0, 1, 100, NaN, -5, 1e-30, 1e300), fc.double()),
      spread: fc.constantFrom(0, 0.1, 3),
    }),
    { minLength: 3, maxLength: 9 },
  ),
});

type History = typeof histories extends fc.Arbitrary<infer T> ? T : never;

function stepsOf({ seed, features, setup, stretches }: History) {
  const random = new Random(seed);
  let turn = -50;
  return stretches.flatMap(({ length, gap, level, spread }) => {
    turn += gap;
    return range(length).map(() => ({
      time: turn++ * setup.intervalMs,
      values: range(features).map((f) => (f === 1 ? noise(random) : level * (1 + spread * random.normal()))),
      outcome: { learn: random.next() > 0.03, report: random.next() > 0.1 },
    }));
  });
}

const RUNS = { seed: 4, numRuns: 40 };

test('every verdict is well formed, whatever the values', () => {
  fc.assert(
    fc.property(histories, (history) => {
      const model = new SeriesModel(settingsOf(history.features, history.setup));
      const seen = new Set<number>();
      for (const { time, values, outcome } of stepsOf(history)) {
        const verdict = model.assess(time, values);
        const { probability, grade, anomalous, attribution, expected, lower, upper } = verdict;
        const sound =
          probability > 0 &&
          probability <= 1 &&
          grade >= 0 &&
          grade < 1 &&
          grade > 0 === (verdict.alarm !== undefined) &&
          (grade === 0 || verdict.score > verdict.threshold) &&
          anomalous === (verdict.scorer !== undefined && verdict.closesAt! > time) &&
          (anomalous ? Math.abs(attribution!.reduce((a, b) => a + b) - 1) < 1e-9 : grade === 0) &&
          [...seen].every(
            (f) => lower[f] <= expected[f] && expected[f] <= upper[f] && Number.isFinite(upper[f] - lower[f]),
          );
        if (!sound) throw new Error(`At ${time}: ${JSON.stringify([values, verdict])}`);
        model.commit(time, values, verdict, outcome);
        values.forEach((value, f) => outcome.learn && !Number.isNaN(value) && seen.add(f));
      }
    }),
    RUNS,
  );
});

test('neither restoring nor assessing other values changes any later verdict', () => {
  fc.assert(
    fc.property(histories, (history) => {
      const settings = settingsOf(history.features, history.setup);
      const plain = new SeriesModel(settings);
      let disturbed = new SeriesModel(settings);
      stepsOf(history).forEach(({ time, values, outcome }, i) => {
        if (i % 37 === 5) disturbed = SeriesModel.restore(settings, disturbed.save());
        const [due, verdict] = [plain.assess(time, values), disturbed.assess(time, values)];
        if (JSON.stringify(verdict) !== JSON.stringify(due)) expect(verdict).toEqual(due);
        if (i % 3 === 0) disturbed.assess(time + HOUR, [1e6, NaN, 0].slice(0, values.length));
        plain.commit(time, values, due, outcome);
        disturbed.commit(time, values, verdict, outcome);
      });
      expect(Buffer.compare(disturbed.save(), plain.save())).toBe(0);
    }),
    { ...RUNS, numRuns: RUNS.numRuns / 2 },
  );
});

test('a checkpoint of other settings, or a damaged one, is refused', () => {
  const saved = new SeriesModel(settingsOf(1)).save();
  expect(() => SeriesModel.restore(settingsOf(1, { intervalMs: HOUR }), saved)).toThrow(CheckpointError);
  expect(() => SeriesModel.restore(settingsOf(2), saved)).toThrow(CheckpointError);
  expect(() => SeriesModel.restore(settingsOf(1), saved.subarray(1))).toThrow(CheckpointError);
});

test('scoring starts after the warm-up, and confidence grows', () => {
  const verdicts = judge(400, (i, random) => (i === 100 ? 1000 : noise(random)));
  expect(verdicts.findIndex(({ scored }) => scored)).toBe(128);
  expect(verdicts[100]).toMatchObject({ probability: 1, score: 0, grade: 0 });
  expect(verdicts[128].confidence).toBeLessThan(0.9);
  expect(verdicts[399].confidence).toBeGreaterThan(0.9);
});

test.each([
  ['both', [300, 400]],
  ['up', [300]],
  ['down', [400]],
] as const)('direction %s', (direction, alarms) => {
  const value = (i: number, random: Random) =>
    noise(random) + (within(i, 300, 5) ? 60 : within(i, 400, 5) ? -60 : 0);
  expect(alarmsOf(judge(500, value, { direction }))).toEqual(alarms);
});

test.each([
  ['is less unlikely', 10, { 300: 143, 400: 165, 500: 300 }, [[300, 400, 500], [400, 500], [500]]],
  ['is within 4%', 0.3, { 400: 103, 500: 200 }, [[400, 500], [500], [500]]],
])('higher sensitivity reports a change that %s', (_, sigma, special: Record<number, number>, due) => {
  const alarms = (['high', 'normal', 'low'] as const).map((sensitivity) =>
    alarmsOf(
      judge(1520, (i, random) => special[i - 1000] ?? 100 + sigma * random.normal(), { sensitivity }),
      1290,
    ).map((i) => i - 1000),
  );
  expect(alarms).toEqual(due);
});

test('neither the probability nor the forecast depends on the sensitivity', () => {
  const special: Record<number, number> = { 300: 1035, 350: 965, 400: 2000 };
  const [high, normal, low] = (['high', 'normal', 'low'] as const).map((sensitivity) =>
    judge(500, (i, random) => special[i] ?? 1000 + 5 * random.normal(), { sensitivity }).map(
      ({ probability, expected }, i) => [probability, i in special || expected],
    ),
  );
  expect(high).toEqual(normal);
  expect(low).toEqual(normal);
});

test('a stuck sensor stays anomalous while it is not learned', () => {
  const verdicts = judge(
    900,
    (i, random) => (i < 300 ? noise(random) : 200),
    {},
    (i) => ({ learn: i < 300, report: true }),
  );
  expect(verdicts.slice(300).every(({ anomalous }) => anomalous)).toBe(true);
  expect(verdicts[899].expected[0]).toBeCloseTo(100, -1);
});

test('a hidden result does not use up the alarm', () => {
  const verdicts = judge(
    320,
    (i, random) => (i < 300 ? noise(random) : 200),
    {},
    (i) => ({ learn: true, report: i >= 302 }),
  );
  expect(alarmsOf(verdicts)).toEqual([300, 301, 302]);
});

test('an incident that turns far worse raises a second alarm', () => {
  const verdicts = judge(320, (i, random) => (i < 300 ? noise(random) : i < 305 ? 150 : 900));
  expect(alarmsOf(verdicts)).toEqual([300, 305]);
  expect(verdicts[305].incidentStart).toBe(START + 300 * STEP);
});

test('a series too sparse for a shingle is scored on its level', () => {
  const model = new SeriesModel(settingsOf(1));
  const random = new Random(1);
  const verdicts = range(201).map((i) => {
    const [time, values] = [START + 5 * i * STEP, [i === 200 ? 170 : noise(random)]];
    const verdict = model.assess(time, values);
    model.commit(time, values, verdict, LEARN);
    return verdict;
  });
  expect(alarmsOf(verdicts)).toEqual([200]);
  expect(verdicts[200].attribution).toEqual([1]);
});

test('a missing feature still has an expected value, and takes no blame', () => {
  const verdicts = judge(301, (i, random) => (i === 300 ? [NaN, 200] : [noise(random), noise(random)]));
  expect(verdicts[300].attribution).toEqual([0, 1]);
  expect(verdicts[300].expected[0]).toBeCloseTo(100, -1);
});

test('an ordinary value at the wrong place in a long cycle is noticed', () => {
  const cycle = [0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 0, 0];
  const verdicts = judge(1600, (i, random) => 100 + 50 * (i === 1502 ? 0 : cycle[i % 13]) + random.normal());
  const [alarm] = alarmsOf(verdicts, 200);
  expect(within(alarm, 1502, 4)).toBe(true);
  expect(verdicts[alarm].incidentStart).toBe(START + 1502 * STEP);
});
