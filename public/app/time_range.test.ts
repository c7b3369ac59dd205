import { HOUR } from '../../common/duration';
import { resolveRange } from './time_range';

const NOW = Date.UTC(2026, 2, 1, 12);

test.each([
  ['now-2h', 'now'],
  ['2026-03-01T15:30:00+05:30', '2026-03-01T12:00:00.000Z'],
  [String(NOW - 2 * HOUR), '2026-03-01T11:00:00Z||+1h'],
])('%s to %s is the last two hours', (from, to) => {
  expect(resolveRange({ from, to }, NOW)).toEqual({ from: NOW - 2 * HOUR, to: NOW });
});

test.each([
  ['now', 'now-1h'],
  ['', 'now'],
  ['yesterday 5', 'now'],
  ['now-1x', 'now'],
])('%j to %j is no range', (from, to) => {
  expect(resolveRange({ from, to }, NOW)).toBeUndefined();
});
