/** Run by `npm run test:install`. These take what is committed, and need the package registries. */
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { launch, printedAddress, type Running } from '../support/command';
import { send } from '../support/http';
import { deleteIndices, openSearchUrl, uniqueName } from '../support/opensearch';
import { ROOT, scratchFolder } from '../support/scratch';
import { until } from '../support/until';

jest.setTimeout(900_000);

const clone = scratchFolder();
const series = join(scratchFolder(), 'series.csv');
const run = (cwd: string, program: string, ...args: string[]) =>
  execFileSync(program, args, { cwd, stdio: 'pipe' }).toString();

beforeAll(() => {
  run(clone, 'git', 'clone', ROOT, '.');
  const rows = Array.from(
    { length: 500 },
    (_, minute) => `${1767225600 + 60 * minute},${minute === 450 ? 500 : 50 + ((minute * 37) % 11)}`,
  );
  writeFileSync(series, ['time,value', ...rows].join('\n'));
});

async function expectToServe(running: Running): Promise<void> {
  let address;
  try {
    address = await printedAddress(running);
    await until(async () => (await send('GET', `${address}/api/driftwood/health`)).status === 200);
    for (const path of [
      '/app/driftwood',
      '/host/shared_deps.js',
      '/1/bundles/plugin/driftwood/chunks.json',
    ]) {
      expect([path, (await send('GET', address + path)).status]).toEqual([path, 200]);
    }
  } finally {
    running.child.kill('SIGTERM');
  }
  await until(() =>
    send('GET', address).then(
      () => false,
      () => true,
    ),
  );
  await running.ended;
}

function expectToDetect(folder: string): void {
  const lines = run(folder, 'npx', '--no-install', 'driftwood', 'detect', series, '--format', 'ndjson')
    .trim()
    .split('\n');
  expect(lines.map((line) => JSON.parse(line).data_start_time)).toContain((1767225600 + 60 * 450) * 1000);
}

async function expectToInstall(what: string): Promise<void> {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'package.json'), '{}');
  run(folder, 'npm', 'install', what);
  const prefix = uniqueName('install');
  const args = [
    'serve',
    '--port',
    '0',
    '--opensearch',
    openSearchUrl(),
    '--set',
    `driftwood.index_prefix=${prefix}`,
  ];
  await expectToServe(launch('npx', ['--no-install', 'driftwood', ...args], { cwd: folder }));
  await deleteIndices(`${prefix}*`);
  expectToDetect(folder);
}

test('npm start sets up a fresh clone, and SIGTERM stops it', () =>
  expectToServe(launch('npm', ['start', '--', '--port', '0', '--opensearch-port', '0'], { cwd: clone })));

test('npm ci yields the command', () => {
  run(clone, 'git', 'clean', '-fdxq');
  run(clone, 'npm', 'ci');
  expectToDetect(clone);
});

test('the tarball works in an empty folder', () => {
  const [{ filename }] = JSON.parse(run(clone, 'npm', 'pack', '--json'));
  return expectToInstall(join(clone, filename));
});

test('a git install works in an empty folder', () => expectToInstall(`git+${pathToFileURL(clone)}`));
