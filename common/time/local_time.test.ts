import fc from 'fast-check';
import { DAY, MINUTE } from '../duration';
import { localTime } from './local_time';

const CHANGES = [Date.UTC(2026, 2, 29, 1), Date.UTC(2026, 10, 1, 4, 30), Date.UTC(2026, 3, 4, 15)];

test.each([
  'UTC',
  'Europe/Berlin',
  'America/St_Johns',
  'Australia/Lord_Howe',
  'Asia/Kathmandu',
  'Europe/London',
])('shows the wall clock of %s, also around changes', (timeZone) => {
  const format = new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short', timeStyle: 'medium' });
  const minutes = fc.oneof(
    fc.integer({ min: -2, max: 2 }),
    fc.integer({ min: -DAY / MINUTE, max: DAY / MINUTE }),
  );
  fc.assert(
    fc.property(fc.constantFrom(...CHANGES), minutes, (change, after) => {
      const time = change + after * MINUTE;
      expect(localTime(time, timeZone)).toBe(Date.parse(`${format.format(time).replace(' ', 'T')}Z`));
    }),
    { seed: 1 },
  );
});
