import fc from 'fast-check';
import { instant } from '../spellings';
import { timeParser } from './time_format';
import { partsOf, TimeReader } from './time_reader';

test.each([
  [undefined, 1700000000, '2023-11-14T22:13:20.000Z'],
  [undefined, '1700000000123', '2023-11-14T22:13:20.123Z'],
  [undefined, '2024-02-29 07:05', '2024-02-29T07:05:00.000Z'],
  [undefined, '2024-02-29T07:05:09.123456789+05:30', '2024-02-29T01:35:09.123Z'],
  ['epoch', 1700000000.123, '2023-11-14T22:13:20.123Z'],
  ['epoch_ms', 5, '1970-01-01T00:00:00.005Z'],
  ["yyyy-MM-dd'T'HH:mm:ssX", '2024-03-01T00:00:00-08', '2024-03-01T08:00:00.000Z'],
  ['dd/MMM/yyyy:HH:mm:ss Z', '09/Sep/2024:10:00:00 +0200', '2024-09-09T08:00:00.000Z'],
  ['EEEE, MMMM d yy h:mm a z', 'Friday, March 1 24 12:30 AM PST', '2024-03-01T08:30:00.000Z'],
  ['yyyyMMddHHmmssSSS', '20240301102030405', '2024-03-01T10:20:30.405Z'],
  ["yyyy.MM.dd[ HH 'o''clock'] VV", "2024.07.01 12 o'clock Europe/Berlin", '2024-07-01T10:00:00.000Z'],
])('%s reads %s', (format, value, expected) => {
  expect(timeParser(format)(value)).toBe(Date.parse(expected));
});

test.each([
  '2023-02-29',
  '2024-13-01',
  '2024-01-01T24:01',
  '0001-01-01',
  '2024-01-01T10:00 Mars/Base',
  '',
  'soon',
  true,
  null,
  {},
  1e21,
])('%j is not a time', (value) => {
  expect(timeParser()(value)).toBeUndefined();
});

test.each(['yyyy-ww', "yyyy-MM-dd'T", 'yyyy-MM-dd[', 'HH:mm', 'yyyy-MM-dd hh:mm', 'yyyy-mm-dd HH:mm'])(
  'the pattern %s is refused',
  (pattern) => {
    expect(() => timeParser(pattern)).toThrow(/^source.time_format: /);
  },
);

test('reads any time that JavaScript writes', () => {
  const times = fc.integer({ min: 0, max: 4e12 });
  fc.assert(
    fc.property(
      times,
      (time) => timeParser()(new Date(time).toJSON()) === time && timeParser('epoch')(time / 1000) === time,
    ),
    { seed: 1 },
  );
});

test('any pattern is either refused by name or usable', () => {
  const patterns = fc
    .array(fc.constantFrom(..."yMdHmsSX'[]()\\*-".split(''), 'yyyy', 'dd'))
    .map((pieces) => `yyyy dd${pieces.join('')}`);
  fc.assert(
    fc.property(patterns, fc.string(), (pattern, text) => {
      try {
        expect(timeParser(pattern)(text)).not.toBeNaN();
      } catch (error) {
        expect(error).toHaveProperty('field', 'source.time_format');
      }
    }),
    { seed: 1, numRuns: 500 },
  );
});

describe('a declared format and a guessed one agree', () => {
  const guessed = (value, time_zone?) => new TimeReader({ time_zone }, 'dmy').read(value, partsOf(value));

  test.each([
    ['dd.MM.yy', '13.03.99', '1999-03-13T00:00:00Z'],
    ['dd.MM.yy', '13.03.68', '2068-03-13T00:00:00Z'],
    [undefined, '1773410700123456', '2026-03-13T14:05:00.123Z'],
    [undefined, 1773410700123456000, '2026-03-13T14:05:00.123Z'],
    [undefined, '2026-03-13T24:00', '2026-03-14T00:00:00Z'],
  ])('on %s %s', (format, value, expected) => {
    expect([timeParser(format)(value), guessed(value)]).toEqual(Array(2).fill(Date.parse(expected)));
  });

  test.each([
    ['came twice', 'Europe/Berlin', '2026-10-25 02:30', '2026-10-25T00:30:00Z'],
    ['came twice', 'America/New_York', '2026-11-01 01:30', '2026-11-01T05:30:00Z'],
    ['was skipped', 'Europe/Berlin', '2026-03-29 02:30', '2026-03-29T01:30:00Z'],
    ['was skipped', 'America/New_York', '2026-03-08 02:30', '2026-03-08T07:30:00Z'],
  ])('on a time that %s in %s', (_, zone, local, expected) => {
    expect([timeParser()(`${local} ${zone}`), guessed(local, zone)]).toEqual(
      Array(2).fill(Date.parse(expected)),
    );
  });

  test('that a day does not exist, and so does a request', () => {
    const day = '2026-02-30';
    expect([timeParser()(day), guessed(day), instant.safeParse(day).data]).toEqual(Array(3).fill(undefined));
    expect(instant.parse('2024-02-29')).toBe(Date.UTC(2024, 1, 29));
  });
});
