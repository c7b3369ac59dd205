import { HOUR } from '../../../common/duration';
import type { Row } from '../../../common/row';
import { anomaliesOf, configOf, detect, poisson, range, rowAt, zipf } from '../../../test/support/engine';
import { Random } from '../random';

const SEEDS = [1, 2, 3];
const hourly = { interval_ms: HOUR };
const at = (hours: number, fields: Row['fields']): Row => rowAt(hours, fields, 1, HOUR);

/** Forty people, each with their own hours, on the working days of four weeks. */
function logins(random: Random): Row[] {
  return range(40).flatMap((user) => {
    const middle = 11 + 4 * random.next();
    return range(28).flatMap((day) =>
      range(day % 7 < 5 ? 1 + poisson(random, 2) : 0).map(() =>
        at(24 * day + Math.min(21, Math.max(7, middle + 2 * random.normal())), { user: `u${user}` }),
      ),
    );
  });
}

describe('times', () => {
  test.each(SEEDS)('a login at 3 a.m. comes out on top (seed %i)', async (seed) => {
    const rows = [...logins(new Random(seed)), at(24 * 24 + 3, { user: 'u7' })];
    const [top, ...others] = anomaliesOf(
      await detect(configOf({ function: 'time_of_day', by: 'user' }, hourly), rows),
    );
    expect(top).toMatchObject({ label: 'u7', record: { actual: [3 * 3600] } });
    expect(top.record.score).toBeGreaterThanOrEqual(75);
    expect(top.record.sentence).toMatch(/^an event of user “u7” came at 03:00, far from .* at 1\d:\d\d$/);
    expect(others.length).toBeLessThanOrEqual(3);
  });

  test('a stranger is judged by the hours of the population, in the time zone', async () => {
    const rows = [...logins(new Random(1)), at(24 * 24 + 2, { user: 'stranger' })];
    const settings = { ...hourly, model: { time_zone: 'Asia/Kolkata' } };
    const [top] = anomaliesOf(
      await detect(configOf({ function: 'time_of_day', over: 'user' }, settings), rows),
    );
    expect(top).toMatchObject({ label: 'stranger', record: { actual: [7.5 * 3600] } });
    expect(top.record.score).toBeGreaterThanOrEqual(75);
  });

  test('Saturday noon is unusual for the week, but not for the day', async () => {
    const rows = [...logins(new Random(1)), at(24 * 26 + 12, { user: 'u7' })];
    const find = async (name: string) =>
      anomaliesOf(await detect(configOf({ function: name }, { ...hourly, influencers: ['user'] }), rows));
    expect(await find('time_of_day')).toEqual([]);
    expect(await find('time_of_week')).toMatchObject([
      {
        record: {
          actual: [60 * 3600],
          sentence: expect.stringContaining('on a Saturday at 12:00'),
          influencers: [{ field: 'user', values: ['u7'] }],
        },
      },
    ]);
  });

  test('sparse events at random times are no less likely than their records say', async () => {
    const random = new Random(1);
    const rows = range(2000).map(() => at(24 * 60 * random.next(), { user: random.below(50) }));
    const analyses = ['time_of_day', 'time_of_week'].map((name) => ({ function: name, by: 'user' }));
    const anomalies = anomaliesOf(await detect(configOf(analyses, hourly), rows));
    // About 3,000 intervals are judged, so 0.6 are expected at this probability.
    expect(anomalies.filter(({ record }) => record.probability < 2e-4).length).toBeLessThanOrEqual(1);
  });
});

test.each(SEEDS)('a card used on another continent comes out on top (seed %i)', async (seed) => {
  const random = new Random(seed);
  const rows = range(100).flatMap((card) => {
    const [north, east] = [42 + 12 * random.next(), 20 * random.next()];
    return range(60).map(() => {
      const [degrees, angle] = [Math.min(12, 0.05 / random.next()), 2 * Math.PI * random.next()];
      const place = `${north + degrees * Math.sin(angle)},${east + degrees * Math.cos(angle)}`;
      return at(720 * random.next(), { card, place });
    });
  });
  rows.push(at(700, { card: 7, place: '40.7128,-74.006' }), at(700, { card: 8, place: 'north,pole' }));
  const config = configOf({ function: 'lat_long', field: 'place', by: 'card' }, hourly);
  const [top, ...others] = anomaliesOf(await detect(config, rows));
  expect(top).toMatchObject({ label: '7', record: { actual: [40.7128, -74.006] } });
  expect(top.record.typical[0]).toBeGreaterThan(40);
  expect(top.record.score).toBeGreaterThanOrEqual(75);
  expect(top.record.sentence).toMatch(
    /^an event of card “7” was \d,\d{3} km from the usual place: at 40.71°N 74.01°W, usually at /,
  );
  expect(others.filter(({ record }) => record.score >= 50)).toEqual([]);
});

describe('rare values', () => {
  const RARE = configOf({ function: 'rare', by: 'process' }, { influencers: ['host'] });
  const usual = (intervals: number): Row[] =>
    range(intervals).flatMap((t) => range(5).map((process) => rowAt(t, { process, host: 'web' })));

  test('a new value is found after 20 intervals, and not before', async () => {
    const rows = [...usual(25), rowAt(10, { process: 'early' }), rowAt(10.5, { process: 'early' })];
    expect(anomaliesOf(await detect(RARE, rows))).toEqual([]);
    const [found] = anomaliesOf(await detect(RARE, [...usual(25), rowAt(20, { process: 'nc', host: 'db' })]));
    expect(found.record).toMatchObject({
      sentence: 'New process: “nc”, once',
      influencers: [{ field: 'host', values: ['db'] }],
    });
  });

  test('a value is less unusual with each sighting, until it is familiar', async () => {
    const rows = [...usual(600), ...range(12).map((i) => rowAt(300 + 20 * i, { process: 'cron' }))];
    const anomalies = anomaliesOf(await detect(RARE, rows));
    expect(anomalies.map(({ interval }) => interval).slice(0, 3)).toEqual([300, 320, 340]);
    expect(anomalies[1].record.score).toBeGreaterThanOrEqual(75);
    expect(anomalies.length).toBeLessThan(7);
  });

  test('where new values keep coming, one more is no news', async () => {
    const random = new Random(1);
    const rows = range(300).flatMap((t) => range(30).map(() => rowAt(t, { process: zipf(random, 5000) })));
    expect(anomaliesOf(await detect(RARE, rows))).toEqual([]);
  });

  test('in a population, a value that everybody takes up at once is not rare', async () => {
    const rows = range(100).flatMap((t) =>
      range(50).map((user) => rowAt(t, { user, page: t < 80 ? 'old' : 'new' })),
    );
    rows.push(rowAt(60, { user: 7, page: 'admin' }));
    const anomalies = anomaliesOf(
      await detect(configOf({ function: 'rare', by: 'page', over: 'user' }), rows),
    );
    expect(anomalies).toMatchObject([
      { label: '7', record: { causes: [{ entity: [{ value: 'admin' }, { value: '7' }] }] } },
    ]);
  });

  test.each([
    ['rare', 'crawler'],
    ['freq_rare', 'hammer'],
  ])('among long-tailed pages, %s puts the %s on top', async (name, culprit) => {
    const random = new Random(1);
    const rows = range(100).flatMap((t) =>
      range(200).map(() =>
        rowAt(t, { user: random.below(300), page: random.below(100) ? zipf(random, 40) : random.next() }),
      ),
    );
    rows.push(...range(100).map((page) => rowAt(80, { user: 'crawler', page: `/secret/${page}` })));
    rows.push(rowAt(90, { user: 'hammer', page: '/shell.php' }, 500));
    const anomalies = anomaliesOf(await detect(configOf({ function: name, by: 'page', over: 'user' }), rows));
    expect(anomalies[0].label).toBe(culprit);
    expect(anomalies[0].record.score).toBeGreaterThanOrEqual(75);
    expect(anomalies.length).toBeLessThanOrEqual(2);
  });
});
