import { readFile } from '../../../test/support/files';

const tableOf = (...times: string[]) => ['time\tv', ...times.map((time) => `${time}\t1`)].join('\n');
const timesOf = async (times: string[], options?) => (await readFile(tableOf(...times), options)).times;

test.each([
  ...['2026-03-13T14:05:00Z', '2026-03-13 14:05', '2026-03-13t14:05:00.000000z', '2026-03-13 14:05:00 UTC'],
  ...[
    '2026-03-13T15:05:00+01:00',
    '2026-03-13 09:05:00-05',
    '2026-03-13 19:35:00 +0530',
    '2026-03-13 09:05 EST',
  ],
  ...[
    '2026-03-13T15:05:00+01:00[Europe/Paris]',
    '2026-03-13 15:05:00 +0100 CET',
    '2026-03-13-14.05.00.000000',
  ],
  ...['2026/3/13 14:05', '2026.03.13 14:05:00', '2026年3月13日 14:05', '2026-Mar-13 14:05'],
  ...['13/03/2026 14:05', '3/13/2026 2:05 PM', '3/13/26 2:05:00 p.m.', '13.03.2026 14:05', '13.3.26, 14:05'],
  ...['13-Mar-2026 14:05', '13 March 2026 14:05', '13-MAR-26 02.05.00.000000 PM', '13MAR2026:14:05:00'],
  ...['March 13th, 2026 at 2:05pm', 'Mar 13, 2026 @ 14:05:00.000', 'Fri, 13 Mar 2026 14:05:00 GMT'],
  ...['Fri Mar 13 14:05:00 UTC 2026', 'Fri Mar 13 2026 15:05:00 GMT+0100 (Central European Time)'],
  ...['13/Mar/2026:07:05:00 -0700', '20260313T140500Z', '20260313140500', '202603131405'],
  ...['1773410700', '1773410700.0', '1773410700000', '1773410700000000', '1773410700000000000'],
  ...['1,773,410,700', '1.7734107E9', '46094.586805556', '46094,586805556'],
])('reads %s', async (time) => {
  expect(await timesOf([time])).toEqual(['2026-03-13T14:05:00.000Z']);
});

test.each([
  ['2026-03-13 12:00 AM', '2026-03-13T00:00:00.000Z'],
  ['2026-03-13 12:00 PM', '2026-03-13T12:00:00.000Z'],
  ['2026-03-13 24:00', '2026-03-14T00:00:00.000Z'],
  ['2026-03-13 14:05:00,5', '2026-03-13T14:05:00.500Z'],
  ['1773410700.123', '2026-03-13T14:05:00.123Z'],
  ['20260313', '2026-03-13T00:00:00.000Z'],
  ...[
    '2026-04',
    '2026/04',
    '4/2026',
    '2026M04',
    '202604',
    'Apr 2026',
    'April, 2026',
    'Apr-26',
    '2026-Apr',
    '2026-Q2',
    'Q2 2026',
  ].map((month) => [month, '2026-04-01T00:00:00.000Z']),
  ['2026', '2026-01-01T00:00:00.000Z'],
  ['2026-W01', '2025-12-29T00:00:00.000Z'],
])('reads %s as %s', async (time, expected) => {
  expect(await timesOf([time])).toEqual([expected]);
});

test.each([
  '2026-02-29',
  '2026-13-01',
  '2026-03-13 25:00',
  '2026-03-13 13:00 PM',
  '2026-03-13 10:00 +19:00',
  '2026-03-13 10:00 IST',
  '0001-01-01',
  '17',
  '-5',
])('does not take %s among dates', async (time) => {
  await expect(timesOf(['2026-03-13', '2026-03-14', time])).rejects.toThrow(/line 4 has .* not a time/);
});

describe('day and month', () => {
  const EARLY = Array<string>(5000).fill('03/04/2026 10:00');

  test('are told apart by any row, however late', async () => {
    expect((await timesOf([...EARLY, '13/04/2026 10:00']))[0]).toMatch(/^2026-04-03/);
    expect((await timesOf([...EARLY, '03/13/2026 10:00']))[0]).toMatch(/^2026-03-04/);
  });

  test('are otherwise asked for, with the first line where it matters', async () => {
    const times = ['04/04/2026', '03/04/2026'];
    await expect(timesOf(times)).rejects.toThrow(
      'line 3: "03/04/2026" in "time" is ambiguous; set `date_order` to dmy for 2026-04-03 or mdy for 2026-03-04',
    );
    expect((await timesOf(times, { date_order: 'mdy' }))[1]).toMatch(/^2026-03-04/);
    expect((await timesOf(['26/03/13'], { date_order: 'ymd' }))[0]).toMatch(/^2026-03-13/);
  });

  test('come day first between dots, which is said', async () => {
    expect((await readFile(tableOf('03.04.2026'))).notes).toMatch(
      /Line 2.* day first, as 2026-04-03.*`date_order`/,
    );
  });

  test('may not change places', async () => {
    await expect(timesOf(['13/04/2026', '14/04/2026', '04/15/2026'])).rejects.toThrow(
      'line 4 has "04/15/2026"',
    );
  });
});

test('reads local times in the given zone, and names one that came twice', async () => {
  const local = [
    '2026-01-15 12:00',
    '2026-03-29 01:59',
    '2026-03-29 03:00',
    '2026-10-25 02:30',
    '2026-07-01 12:00Z',
  ];
  const { times, notes } = await readFile(tableOf(...local), { time_zone: 'Europe/Berlin' });
  expect(times.map((time) => time.slice(11, 16))).toEqual(['11:00', '00:59', '01:00', '00:30', '12:00']);
  expect(notes).toMatch(/^Line 5: .* came twice/);
});

test('follows a pattern, in the given zone', async () => {
  const options = { time_format: "HH'h'mm yyyy.dd.MM", time_zone: 'Asia/Tokyo' };
  expect(await timesOf(['09h00 2026.03.04'], options)).toEqual(['2026-04-03T00:00:00.000Z']);
  await expect(timesOf(['1'], { time_format: 'QQ' })).rejects.toThrow(/^time_format: the letter Q/);
});

test('a count of seconds stays one all the way, and is said to be read so', async () => {
  const { records, notes } = await readFile(tableOf('0', '30000', '20260313'));
  expect(records.map(({ time }) => time)).toEqual([0, 30_000_000, 20_260_313_000]);
  expect(notes).toContain('read as seconds since 1970');
});

test('epoch milliseconds keep their last digit', async () => {
  const times = Array.from({ length: 1000 }, (_, i) => 1_773_410_700_000 + i);
  for (const written of [times, times.map((time) => time / 1000), times.map((time) => `${time}900`)]) {
    expect((await readFile(tableOf(...written.map(String)))).records.map(({ time }) => time)).toEqual(times);
  }
});
