import fc from 'fast-check';
import { formatByteSize, parseByteSize } from './byte_size';
import { describeDuration, formatDuration, intervalStart, parseDuration } from './duration';
import { duration, instant, whole } from './spellings';
import { parse } from './validation';
import { matchesWildcard } from './wildcard';

test('durations take every unit, and M is a month', () => {
  const spellings = ['250', '250ms', '90s', '5m', '1.5h', '2D', '1w', '1M', '1y'];
  expect(spellings.map(parseDuration)).toEqual([250, 250, 9e4, 3e5, 54e5, 1728e5, 6048e5, 2592e6, 31536e6]);
  expect(['', '-1s', '5 minutes', '1e3', '9999999999999999y'].map(parseDuration)).toEqual(
    Array(5).fill(undefined),
  );
  expect(() => parse(duration, 'soon', 'timeout')).toThrow('timeout: must be a duration such as');
});

test('a formatted duration parses to itself', () => {
  fc.assert(
    fc.property(fc.nat(), fc.constantFrom(1, 1000, 60_000), (count, unit) => {
      expect(parseDuration(formatDuration(count * unit))).toBe(count * unit);
    }),
    { seed: 1 },
  );
  expect([1000, 36e5, 54e5, 2592e5].map(describeDuration)).toEqual([
    '1 second',
    '1 hour',
    '90 minutes',
    '3 days',
  ]);
});

test('intervals are aligned to the epoch, before it too', () => {
  expect([intervalStart(119_999, 60_000), intervalStart(-1, 60_000)]).toEqual([60_000, -60_000]);
});

test('sizes', () => {
  expect(['10', '1kb', '1.5GB', '2m', 'big'].map(parseByteSize)).toEqual([
    10,
    1024,
    1610612736,
    2097152,
    undefined,
  ]);
  expect([0, 1536, 2 ** 30].map(formatByteSize)).toEqual(['0b', '1.5kb', '1gb']);
});

test('times without a zone are UTC', () => {
  const spellings = [86_400_000, '86400000', '1970-01-02', '1970-01-02T00:00', '1970-01-02T05:30:00+05:30'];
  expect(spellings.map((time) => parse(instant, time))).toEqual(Array(5).fill(86_400_000));
  for (const time of ['yesterday', '1970-13-01', 1e17])
    expect(() => parse(instant, time)).toThrow('must be epoch');
});

test('numbers may be strings, but not blank ones', () => {
  expect(parse(whole(0), '12')).toBe(12);
  expect(() => parse(whole(0), '', 'size')).toThrow('size: must be a number');
  expect(() => parse(whole(0, 9), '12', 'size')).toThrow('size: must be at most 9');
});

test('wildcards match as a regular expression would', () => {
  const text = (...letters) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 8 });
  fc.assert(
    fc.property(text('a', 'b', '*'), text('a', 'b'), (pattern, value) => {
      expect(matchesWildcard(pattern, value)).toBe(
        new RegExp(`^${pattern.replaceAll('*', '.*')}$`).test(value),
      );
    }),
    { seed: 1, numRuns: 2000 },
  );
});
