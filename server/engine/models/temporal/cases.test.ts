import { DAY, HOUR, MINUTE } from '../../../../common/duration';
import {
  anomaliesOf,
  configOf,
  detect,
  poisson,
  range,
  rowAt,
  START,
  STEP,
} from '../../../../test/support/engine';
import { alarmsOf, judge, within } from '../../../../test/support/series';
import { Random } from '../../random';

const berlin = new Intl.DateTimeFormat('en-GB', {
  timeZone: 'Europe/Berlin',
  hour: 'numeric',
  hourCycle: 'h23',
});

describe.each([
  { seed: 1, scale: 1, events: 200, intervalMs: HOUR },
  { seed: 2, scale: 1e-4, events: 50, intervalMs: 30 * MINUTE },
  { seed: 3, scale: 1e7, events: 20_000, intervalMs: 15 * MINUTE },
])('seed $seed, scale $scale', ({ seed, scale, events, intervalMs }) => {
  const day = DAY / intervalMs;

  test('an outage is flagged on its first empty interval, and the recovery is not', () => {
    const verdicts = judge(600, (i, random) => (within(i, 400, 6) ? 0 : poisson(random, events)), {
      seed,
      kind: 'count',
    });
    expect(alarmsOf(verdicts)).toEqual([400]);
    expect(verdicts.flatMap(({ anomalous }, i) => (anomalous ? i : []))).toEqual(
      range(6).map((i) => 400 + i),
    );
    expect(verdicts[405].incidentStart).toBe(START + 400 * STEP);
    expect(verdicts[405].expected[0] / events).toBeCloseTo(1, 1);
  });

  test('one host of 20 falls silent', async () => {
    const random = new Random(seed);
    const rows = range(230).flatMap((i) =>
      range(20).flatMap((host) =>
        host === 7 && within(i, 200, 6) ? [] : rowAt(i, { host }, poisson(random, events)),
      ),
    );
    const anomalies = anomaliesOf(await detect(configOf({ function: 'count', partition: ['host'] }), rows));
    expect(anomalies.filter(({ anomaly_grade }) => anomaly_grade > 0)).toMatchObject([
      { label: '7', interval: 200, feature_data: [{ data: 0 }] },
    ]);
  });

  test.each([
    [0, 288],
    [0.003, 100],
    [0.01, 500],
  ])('growth in 3%% steps with one drop is one incident (noise %d, a step every %d)', (noise, every) => {
    const load = (i: number) => 10_000 * scale * (1 + i / 20_000) * 1.03 ** Math.floor(i / every);
    const verdicts = judge(
      2200,
      (i, random) => load(i) * (1 + noise * random.normal()) * (within(i, 1850, 12) ? 0.5 : 1),
      { seed },
    );
    expect(alarmsOf(verdicts)).toEqual([1850]);
  });

  test('after six weeks a Saturday at 30% is quiet, and a Tuesday at 30% is flagged', () => {
    const verdicts = judge(
      52 * day,
      (i, random) => {
        const date = Math.floor(i / day);
        const rhythm = 1 - 0.6 * Math.cos((2 * Math.PI * i) / day);
        return 1000 * scale * rhythm * (date % 7 > 4 || date === 50 ? 0.3 : 1) * (1 + 0.05 * random.normal());
      },
      { seed, intervalMs },
    );
    const [alarm, ...others] = alarmsOf(verdicts, 42 * day);
    // At midnight the drop is small beside the day's noise.
    expect([within(alarm, 50 * day, 3), others]).toEqual([true, []]);
    expect(verdicts[alarm].season).toBe('weekly');
  });

  test.each([Date.UTC(2026, 2, 29), Date.UTC(2026, 9, 25)])(
    'a clock change is quiet with the zone set (%d)',
    (change) => {
      const outage = 11 * day + (10 * day) / 24;
      const run = (timeZone: string) =>
        judge(
          13 * day,
          (i, random, time) => {
            const open = within(Number(berlin.format(time)), 8, 10);
            return within(i, outage, day / 24) ? 0 : poisson(random, open ? 10 * events : events);
          },
          { seed, intervalMs, timeZone, kind: 'count', start: change - 10 * DAY },
        );
      expect(alarmsOf(run('Europe/Berlin'), 3 * day)).toEqual([outage]);
      expect(alarmsOf(run('UTC'), 3 * day)[0]).toBeLessThan(11 * day);
    },
  );

  test('a burst of 50 is flagged on hosts with 3 events an hour, and little else', () => {
    const hosts = range(20).map((host) =>
      judge(300, (i, random) => (i === 290 ? 50 : poisson(random, 0.1)), {
        seed: 100 * seed + host,
        kind: 'count',
        intervalMs: 2 * MINUTE,
      }),
    );
    for (const verdicts of hosts) expect(verdicts[290].grade).toBeGreaterThan(0.5);
    expect(hosts.flatMap((verdicts) => alarmsOf(verdicts)).length).toBeLessThanOrEqual(21);
  });

  test('an unflagged 118 is expected to be near 100', () => {
    const verdicts = judge(402, (i, random) => scale * (i === 400 ? 118 : 100 + 8 * random.normal()), {
      seed,
    });
    expect(verdicts[400].grade).toBe(0);
    for (const { expected } of verdicts.slice(400))
      expect(Math.abs(expected[0] / scale - 100)).toBeLessThan(4);
  });

  test('two features part ways, each within its range', () => {
    const verdicts = judge(
      700,
      (i, random) => {
        const load = i === 600 ? 0.8 : random.normal();
        return [
          100 + 20 * load + 2 * random.normal(),
          scale * (50 + 9 * (i === 600 ? -load : load) + random.normal()),
        ];
      },
      { seed },
    );
    expect(alarmsOf(verdicts)).toEqual([600]);
  });

  test('a spike in one of five features gets most of the attribution beside far larger ones', () => {
    const value = (i: number, f: number, random: Random) =>
      scale * (f === seed ? 1 : 1e6) * (i === 400 && f === seed ? 150 : 100 + 5 * random.normal());
    const { grade, attribution } = judge(401, (i, random) => range(5).map((f) => value(i, f, random)), {
      seed,
    })[400];
    expect(grade).toBeGreaterThan(0);
    expect(attribution![seed]).toBeGreaterThan(0.8);
    expect(attribution!.reduce((a, b) => a + b)).toBeCloseTo(1, 9);
  });

  test.each([0, 40])('a level shift is reported once and becomes normal (daily swing %d)', (swing) => {
    const level = (i: number) => (i < 1000 ? 100 : 180) + swing * Math.sin((2 * Math.PI * i) / 288);
    const verdicts = judge(
      2000,
      (i, random) => scale * (level(i) + 3 * random.normal() + (i === 1900 ? 40 : 0)),
      { seed },
    );
    expect(alarmsOf(verdicts)).toEqual([1000, 1900]);
    expect(verdicts.slice(1060, 1900).some(({ anomalous }) => anomalous)).toBe(false);
    expect(Math.abs(verdicts[1400].expected[0] / scale - level(1400))).toBeLessThan(5);
  });

  test.each([
    { last: 3, culprit: 0, due: 1 },
    { last: 5, culprit: 1, due: 4 },
  ])('2 2 $last among 1 2 3 and 2 4 5 is blamed on an earlier value', ({ last, culprit, due }) => {
    const at = 150 * seed;
    let triple: number[] = [];
    const verdicts = judge(
      at + 30,
      (i, random) => {
        if (i % 3 === 0) triple = i === at ? [2, 2, last] : random.next() < 0.5 ? [1, 2, 3] : [2, 4, 5];
        return scale * triple[i % 3];
      },
      { seed, intervalMs },
    );
    expect(alarmsOf(verdicts)).toEqual([at + 2]);
    const time = START + (at + culprit) * intervalMs;
    expect(verdicts[at + 2]).toMatchObject({ incidentStart: time, past: { time, values: [2 * scale] } });
    expect(verdicts[at + 2].past!.expected[0] / scale).toBeCloseTo(due, 3);
  });
});
