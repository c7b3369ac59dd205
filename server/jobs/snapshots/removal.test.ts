import fc from 'fast-check';
import { DAY, HOUR } from '../../../common/duration';
import { expiredOf } from './removal';

const every = (hours: number, count: number) =>
  Array.from({ length: count }, (_, n) => ({ number: n + 1, time: n * hours * HOUR, retain: false }));

function keptHours(snapshots: ReturnType<typeof every>, options?: object, active?: number): number[] {
  const expired = expiredOf(snapshots, options, active);
  return snapshots.filter((each) => !expired.includes(each)).map(({ time }) => time / HOUR);
}

test("all of the last day stay, then each day's first, then none", () => {
  expect(keptHours(every(12, 9), { retention_days: 3 })).toEqual([24, 48, 72, 84, 96]);
  expect(keptHours(every(12, 9), { retention_days: 2, daily_after_days: 2 })).toEqual([48, 60, 72, 84, 96]);
  expect(keptHours(every(4, 200))).toHaveLength(16);
});

test('the active one and those that are retained outlast any setting', () => {
  const snapshots = every(12, 9).map((each) => ({ ...each, retain: each.number === 2 }));
  expect(keptHours(snapshots, { retention_days: 0 }, 4)).toEqual([12, 36, 96]);
});

test('expiring twice deletes nothing more, and never the newest', () => {
  const gaps = fc.array(fc.integer({ min: 1, max: 2 * DAY }), { minLength: 1, maxLength: 60 });
  fc.assert(
    fc.property(gaps, fc.nat(12), (steps, retention_days) => {
      let time = 0;
      const snapshots = steps.map((step, n) => ({ number: n + 1, time: (time += step), retain: false }));
      const expired = expiredOf(snapshots, { retention_days });
      const kept = snapshots.filter((each) => !expired.includes(each));
      expect(kept.at(-1)).toBe(snapshots.at(-1));
      expect(expiredOf(kept, { retention_days })).toEqual([]);
    }),
    { seed: 1 },
  );
});
