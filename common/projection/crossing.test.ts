import { HOUR } from '../duration';
import { compareCrossings, crossingOf } from './crossing';
import { describeCrossing } from './wording';

/** A Monday. */
const START = Date.UTC(2026, 2, 2);
const STEPS = Array.from({ length: 240 }, (_, i) => ({
  time: START + i * HOUR,
  value: 50 + i / 2,
  lower: 50 + i / 4,
  upper: 50 + i,
}));
const crossing = (value: number, direction: 'above' | 'below' = 'above') =>
  crossingOf(STEPS, HOUR, { value, direction }, 49);

test.each([
  [40, 'above', 'is already at or above 40%'],
  [52, 'above', 'reaches 52% on Monday at 05:00, between Monday at 03:00 and Monday at 09:00'],
  [90, 'above', 'reaches 90% on Thursday morning, between Tuesday afternoon and March 8'],
  [150, 'above', 'reaches 150% on March 10, or as soon as early Friday, though possibly not within 10 days'],
  [200, 'above', 'is not expected to reach 200% within 10 days, but could from March 8'],
  [300, 'above', 'does not reach 300% within 10 days'],
  [10, 'below', 'does not fall to 10% within 10 days'],
  [49, 'below', 'is already at or below 49%'],
] as const)('a limit of %d, %s: %s', (value, direction, words) => {
  const subject = { name: 'disk', unit: 'percent', intervalMs: HOUR, timeZone: 'Europe/Berlin' };
  expect(describeCrossing(crossing(value, direction), { value, direction }, subject)).toBe(`disk ${words}`);
});

test('the soonest is ranked first', () => {
  const limits = [300, 90, 210, 40, 200, 52];
  expect(limits.sort((a, b) => compareCrossings(crossing(a), crossing(b)))).toEqual([
    40, 52, 90, 200, 210, 300,
  ]);
});
