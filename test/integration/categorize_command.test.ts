import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encode } from 'iconv-lite';
import { runCommand } from '../support/command';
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
