import fc from 'fast-check';
import moment from 'moment-timezone';
import { DAY, HOUR } from '../../common/duration';
import { roundTimes, tickLabel } from './time_steps';

afterAll(() => moment.tz.setDefault());

const clock = (times: number[]) => times.map((time) => moment(time).format('HH:mm'));

test('at UTC+05:30 the times are round on the local clock', () => {
  moment.tz.setDefault('Asia/Kolkata');
  const from = Date.UTC(2026, 2, 1, 12);
  const times = roundTimes({ from, to: from + 12 * HOUR }, 4);
  expect(clock(times)).toEqual(['15:00', '18:00', '21:00', '00:00', '03:00', '06:00']);
  expect(times.map(tickLabel).slice(2, 4)).toEqual(['21:00', 'Mar 2']);
});

test('a change of the clocks shifts nothing after it', () => {
  moment.tz.setDefault('Europe/Berlin');
  const from = moment('2026-03-28T18:00').valueOf();
  expect(clock(roundTimes({ from, to: from + 23 * HOUR }, 4))).toEqual([
    '18:00',
    '00:00',
    '06:00',
    '12:00',
    '18:00',
  ]);
});

test('the times rise, cover the span and stay near the number asked for', () => {
  const zones = fc.constantFrom('UTC', 'Asia/Kathmandu', 'America/Santiago', 'Australia/Lord_Howe');
  const lengths = fc
    .double({ min: 3, max: Math.log10(4000 * DAY), noNaN: true })
    .map((power) => Math.round(10 ** power));
  fc.assert(
    fc.property(
      zones,
      fc.integer({ min: 1.6e12, max: 1.9e12 }),
      lengths,
      fc.integer({ min: 2, max: 96 }),
      (zone, from, length, most) => {
        moment.tz.setDefault(zone);
        const times = roundTimes({ from, to: from + length }, most);
        expect(times.every((time, i) => i === 0 || time > times[i - 1])).toBe(true);
        expect(times[0] <= from && times[1] > from).toBe(true);
        expect(times.at(-1)! >= from + length && times.at(-2)! < from + length).toBe(true);
        expect(times.length).toBeLessThanOrEqual(most + 4);
      },
    ),
    { seed: 1, numRuns: 200 },
  );
});
