import moment from 'moment-timezone';
import { DAY, HOUR, MINUTE } from '../../common/duration';
import { formatBytes, formatLength, formatNumber, formatSentence, formatShort } from './format';

test.each([
  [0, '0', '0'],
  [-0, '0', '0'],
  [0.012345, '0.0123', '0.01235'],
  [99.96, '100', '99.96'],
  [-1234.5, '-1,235', '-1.235K'],
  [12_345_678, '12.35M', '12.35M'],
  [2e-7, '2e-7', '2e-7'],
  [3e21, '3e21', '3e21'],
])('%d reads as %s, and on an axis as %s', (value, full, short) => {
  expect([formatNumber(value), formatShort(value)]).toEqual([full, short]);
});

test('lengths have at most two units', () => {
  const lengths = [0, 250, 90_000, HOUR, 2 * DAY + 3 * HOUR + MINUTE];
  expect(lengths.map(formatLength)).toEqual(['0 s', '250 ms', '1 min 30 s', '1 h', '2 d 3 h']);
  expect(formatBytes(1536)).toBe('1.5 KB');
});

test("a sentence's time of day names its zone only where the reader's differs", () => {
  const sentence = 'errors was 9, usually 3 at 14:00';
  moment.tz.setDefault('Asia/Kolkata');
  expect(formatSentence(sentence, Date.UTC(2026, 0), 'UTC')).toBe(`${sentence} (UTC time)`);
  expect(formatSentence(sentence, Date.UTC(2026, 0), 'Asia/Colombo')).toBe(sentence);
  expect(formatSentence('errors was 9', Date.UTC(2026, 0), 'UTC')).toBe('errors was 9');
  moment.tz.setDefault();
});
