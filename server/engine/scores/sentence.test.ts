import { sentenceOf } from './sentence';

const base = { feature: 'errors', time: Date.UTC(2026, 0, 6, 13), timeZone: 'Europe/Berlin' };

test('names the time as far as the rhythm depends on it', () => {
  const when = (season?: 'daily' | 'weekly') => sentenceOf({ ...base, actual: 412, expected: 100.2, season });
  expect(when('weekly')).toBe('errors was 412, 4.1 times the 100 expected on a Tuesday at 14:00');
  expect(when('daily')).toBe('errors was 412, 4.1 times the 100 expected at 14:00');
  expect(when()).toBe('errors was 412, 4.1 times the 100 expected');
});

test.each([
  [0, 200, 'was 0, below the 200 expected'],
  [50, 0, 'was 50, above the 0 expected'],
  [5000, 10_000, 'was 5,000, 50% below the 10,000 expected'],
  [130, 100, 'was 130, 30% above the 100 expected'],
  [-12.345, 3, 'was -12.3, below the 3 expected'],
  [-1, -20, 'was -1, above the -20 expected'],
  [3e-9, 1e-9, 'was 3e-9, 3 times the 1e-9 expected'],
  [2.5e21, 100, 'was 2.5e21, above the 100 expected'],
  [1, 1e6, 'was 1, below the 1,000,000 expected'],
  [99.91, 99.94, 'was 99.91, below the 99.94 expected'],
  [2, 2, 'was 2, as expected, but the pattern around it was unusual'],
  [NaN, 2, 'had no value'],
])('%d against %d', (actual, expected, words) => {
  expect(sentenceOf({ ...base, actual, expected })).toBe(`errors ${words}`);
});
