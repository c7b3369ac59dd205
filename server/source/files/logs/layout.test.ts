import { readFile } from '../../../../test/support/files';

const entriesOf = async (lines: string[], options = {}) =>
  (await readFile(lines.join('\n'), options)).records.map(({ line, time, fields }) => [
    line,
    new Date(time).toISOString(),
    fields.message,
  ]);

test.each([
  ['2026-03-13 14:05:00,000 INFO pool: started', 'INFO pool: started'],
  ['2026-03-13 14:05:00,000 - app - took 5, kept 6', 'app - took 5, kept 6'],
  ['2026-03-13 14:05:00,000 | INFO | 812 | up', 'INFO | 812 | up'],
  ['[2026-03-13T14:05:00,000][WARN ][node] slow', '[WARN ][node] slow'],
  ['[Fri Mar 13 14:05:00.000000 2026] [error] denied', '[error] denied'],
  ['10.0.0.1 - - [13/Mar/2026:07:05:00 -0700] "GET /a,b" 200', '10.0.0.1 - - "GET /a,b" 200'],
  ['Mar 13 14:05:00 gate sshd[42]: closed', 'gate sshd[42]: closed'],
  ['<34>1 2026-03-13T14:05:00Z gate su: failed', '<34>1 gate su: failed'],
  ['I0313 14:05:00.000000 1 main.go:7] ready', '1 main.go:7] ready'],
  ['03-13 14:05:00.000 1702 D Window: shown', '1702 D Window: shown'],
  ['260313 140500 148 INFO block sent', '148 INFO block sent'],
  ['1773410700.000 93 10.0.0.1 TCP_MISS/200', '93 10.0.0.1 TCP_MISS/200'],
  ['\x1b[32m2026-03-13 14:05:00\x1b[0m ready', 'ready'],
  ['ERROR 2026/03/13 14:05:00 Zone 7 lost', 'ERROR Zone 7 lost'],
])('reads %j', async (line, message) => {
  expect(await entriesOf([line, line, line], { year: 2026 })).toEqual(
    [1, 2, 3].map((n) => [n, '2026-03-13T14:05:00.000Z', message]),
  );
});

test('joins a stack trace to its entry, even where it mentions a time', async () => {
  const trace = ['java.io.IOException: expired at 2026-01-01 00:00:00', '\tat a.B.c(B.java:7)'];
  const lines = [
    'Starting up',
    '2026-03-13 14:05:00 ERROR failed',
    ...trace,
    '',
    '2026-03-13 14:06:00 INFO again',
  ];
  expect(await entriesOf(lines)).toEqual([
    [2, '2026-03-13T14:05:00.000Z', ['ERROR failed', ...trace].join('\n')],
    [6, '2026-03-13T14:06:00.000Z', 'INFO again'],
  ]);
  expect((await readFile(lines.join('\n'))).notes).toContain('below 1 line without a time: "Starting up"');
});

test('times without a year go on into the next, and are never put in the future', async () => {
  const lines = ['Dec 31 23:59:59 gate a', 'Jan  1 00:00:01 gate b'];
  expect((await entriesOf(lines, { year: 2019 })).map(([, time]) => time)).toEqual([
    '2019-12-31T23:59:59.000Z',
    '2020-01-01T00:00:01.000Z',
  ]);
  const { records, notes } = await readFile(lines.join('\n'));
  expect(records[1].time - records[0].time).toBe(2000);
  expect(records[0].time).toBeLessThan(Date.now() + 2 * 86_400_000);
  expect(notes).toMatch(/Line 1: .* has no year.*`year`/);
});
