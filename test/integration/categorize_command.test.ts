import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { encode } from 'iconv-lite';
import { runCommand } from '../support/command';
import { ACCESS_LOGS, APPLICATION_LOGS, logEvents } from '../support/log_exports';
import { scratchFolder } from '../support/scratch';

const LOG = ['Clé 4 révoquée', 'Connection from 10.0.0.1 closed', '', 'Connection from 10.0.0.2 closed'];

test('lists templates by count', async () => {
  const file = join(scratchFolder(), 'app.log');
  writeFileSync(
    file,
    encode(LOG.join('\r\n').normalize('NFD').replace('from ', 'from\u00a0'), 'utf-16le', { addBOM: true }),
  );
  expect(await runCommand(['categorize', file])).toEqual({
    code: 0,
    stderr: '',
    stdout: [
      'count  id  template',
      '    2   2  Connection from <*> closed',
      '    1   1  Clé <*> révoquée\n',
    ].join('\n'),
  });
});

test('prints a category for every line, and says when it guesses the encoding', async () => {
  const input = encode(`${LOG.join('\n')}\n`, 'windows-1252');
  const { stdout, stderr } = await runCommand(['categorize', '-', '--format', 'ndjson'], { input });
  const lines = stdout.trimEnd().split('\n');
  expect(lines.map((line) => JSON.parse(line))).toEqual(
    [1, 2, 0, 2].map((id, i) => ({ line: i + 1, category_id: id })),
  );
  expect(stderr).toMatch(/windows-1252.*--encoding/);
});

test.each([
  [['missing.log'], /^missing.log: cannot be read/],
  [['-', '--filter', '('], /^--filter: is not a valid regular expression/],
])('refuses %j', async (args, message) => {
  expect(await runCommand(['categorize', ...args])).toEqual({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});

test('counts an entry with a stack trace once, and gives all of its lines its category', async () => {
  const events = logEvents({ faulty: true }).filter(({ level }) => level !== 'WARN');
  const input = gzipSync(APPLICATION_LOGS['Java traces'](events));
  const failures = events.filter(({ failed }) => failed).length;
  const { stdout } = await runCommand(['categorize', '-'], { input });
  expect(stdout.trimEnd().split('\n').slice(3)).toEqual([
    expect.stringMatching(new RegExp(`^ +${failures} +3 .*ERROR Database refused connection$`)),
  ]);
  const lines = await runCommand(['categorize', '-', '--format', 'ndjson'], { input });
  expect(lines.stdout.match(/"category_id":3/g)).toHaveLength(5 * failures);
});

test('keeps the statuses of an access log apart', async () => {
  const input = ACCESS_LOGS['nginx with times'](logEvents({ faulty: true }));
  const { stdout } = await runCommand(['categorize', '-'], { input });
  expect(stdout.match(/^ *\w+ +\w+ +\w+/gm)?.map((line) => line.split(' ').at(-1))).toEqual([
    'status',
    '200',
    '404',
    '502',
  ]);
});
