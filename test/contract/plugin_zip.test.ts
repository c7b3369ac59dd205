import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join } from 'node:path';
import { unzipSync } from 'fflate';
import type { Browser } from 'playwright-core';
import { launchBrowser, openTab } from '../support/browser';
import { builtCommand, runBuild } from '../support/build';
import { type Driftwood, startDriftwood } from '../support/driftwood';
import { scratchFolder } from '../support/scratch';
import { expectToScore } from './scoring';

const MANIFEST_KEYS = [
  'id',
  'version',
  'opensearchDashboardsVersion',
  'server',
  'ui',
  'configPath',
  'requiredPlugins',
  'optionalPlugins',
  'requiredBundles',
];
const PREFIX = 'opensearch-dashboards/driftwood/';

const folder = scratchFolder();
const installed = join(folder, PREFIX);
const bundles = join(installed, 'target', 'public');
const read = (...path: string[]) => readFileSync(join(...path), 'utf8');
const hosts = new Map<number, Driftwood>();
let zip: Buffer;
let names: string[];
let browser: Browser;

beforeAll(async () => {
  const out = scratchFolder();
  runBuild('--dashboards-version', '2.19.3', '--out', out, '--zip-dir', out, '--react', '16');
  zip = readFileSync(join(out, 'driftwood-2.19.3.zip'));
  const files = unzipSync(new Uint8Array(zip));
  names = Object.keys(files);
  for (const name of names) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), files[name]);
  }
  const options = { args: ['--plugin-dir', installed], basePath: '/analytics' };
  hosts.set(16, await startDriftwood({ ...options, command: join(out, 'standalone', 'driftwood.js') }));
  hosts.set(18, await startDriftwood({ ...options, command: builtCommand('browser') }));
  browser = await launchBrowser();
}, 300_000);

afterAll(() => Promise.all([browser?.close(), ...[...hosts.values()].map((host) => host.cleanUp())]));

test('the manifest has only keys that 2.19 knows, and the exact version', () => {
  const manifest = JSON.parse(read(installed, 'opensearch_dashboards.json'));
  expect(MANIFEST_KEYS).toEqual(expect.arrayContaining(Object.keys(manifest)));
  expect(manifest).toMatchObject({
    id: 'driftwood',
    opensearchDashboardsVersion: '2.19.3',
    server: true,
    ui: true,
  });
});

test.each(['3.2', '2.11.0', 'latest'])('there is no zip for Dashboards %s', (version) => {
  expect(() => runBuild('--dashboards-version', version)).toThrow(/Give the exact version/);
});

test('every file is in the plugin folder, with mode 644', () => {
  expect(names.filter((name) => !name.startsWith(PREFIX))).toEqual([]);
  expect(names).toEqual(expect.arrayContaining([`${PREFIX}LICENSE`, `${PREFIX}THIRD_PARTY_NOTICES.txt`]));
  // The zip's last 22 bytes locate its central directory. An entry's mode is the top half of its attributes.
  const modes = [];
  for (let at = zip.readUInt32LE(zip.length - 6); zip.readUInt32LE(at) === 0x02014b50;) {
    modes.push(zip.readUInt16LE(at + 40) & 0o777);
    at += 46 + zip.readUInt16LE(at + 28) + zip.readUInt16LE(at + 30) + zip.readUInt16LE(at + 32);
  }
  expect(modes).toEqual(names.map(() => 0o644));
});

test("the server needs only Node's modules and the host's one, and loading it starts nothing", () => {
  const code = read(installed, 'server', 'index.js') + read(installed, 'server', 'jobs', 'worker.js');
  const required = [...code.matchAll(/\brequire\("([^"]+)"\)/g)].map((match) => match[1]);
  expect([...new Set(required.filter((name) => !isBuiltin(name)))]).toEqual(['@osd/config-schema']);

  const provided = join(folder, 'node_modules', '@osd', 'config-schema');
  mkdirSync(provided, { recursive: true });
  writeFileSync(join(provided, 'index.js'), 'exports.schema = { object() {}, boolean() {} };');
  const script = 'console.log(Object.keys(require("./server")).sort().join())';
  const stdout = execFileSync(process.execPath, ['-e', script], { cwd: installed, timeout: 30_000 });
  expect(String(stdout)).toBe('config,plugin\n');
});

test('the server uses no method that Node 18, in Dashboards 2.19, lacks', () => {
  const code = read(installed, 'server', 'index.js') + read(installed, 'server', 'jobs', 'worker.js');
  const newer =
    /(\.(toSorted|toReversed|toSpliced|isWellFormed|toWellFormed)|(Object|Map)\.groupBy|Array\.fromAsync|Promise\.withResolvers)\(/;
  expect(code.split('\n').filter((line) => newer.test(line))).toEqual([]);
});

test('the installed plugin finds its worker', () => expectToScore(hosts.get(18)!));

test("the entry is under 15 KB, and no bundle holds the host's libraries", () => {
  expect(read(bundles, 'driftwood.plugin.js').length).toBeLessThan(15_000);
  const bundled = read(installed, 'THIRD_PARTY_NOTICES.txt');
  expect(bundled).toMatch(/^zod /m);
  expect(bundled).not.toMatch(/^(react|react-dom|react-router|rxjs|moment|@opensearch-project\/\S+) \d/m);
});

test.each([16, 18])(
  'the application runs on React %i, under a base path and a strict policy',
  async (react) => {
    const { url } = hosts.get(react)!;
    const { page, errors, close } = await openTab(browser, `${url}/app/board`);
    await page.getByRole('button', { name: 'Add panel' }).waitFor();
    const fetched = `performance.getEntriesByType('resource').map(({ name }) => name).filter((name) => name.includes('/bundles/'))`;
    expect(await page.evaluate(fetched)).toEqual([`${url}/1/bundles/plugin/driftwood/driftwood.plugin.js`]);
    expect(await page.evaluate('__osdSharedDeps__.React.version')).toMatch(new RegExp(`^${react}\\.`));

    await page.getByRole('link', { name: 'Driftwood', exact: true }).click();
    await page.getByRole('heading', { level: 1 }).filter({ hasNotText: 'Board' }).waitFor();
    await page.waitForLoadState('networkidle');
    const links: string[] = await page.evaluate(
      `[...document.querySelectorAll('a[href^="/"]')].map(({ href }) => href)`,
    );
    expect(links.filter((link) => !link.startsWith(`${url}/`))).toEqual([]);
    expect(errors).toEqual([]);
    await close();
  },
);

test('a browser that has cached the entry of the last release gets the new code, then the new entry', async () => {
  const url = `${hosts.get(18)!.url}/app/driftwood`;
  const { page, errors } = await openTab(browser, url);
  const versions = async () => {
    await page.getByRole('heading', { level: 1 }).waitFor();
    return page.evaluate('[window.entryRelease, window.chunkRelease]');
  };
  expect(await versions()).toEqual([undefined, undefined]);
  await page.waitForLoadState('networkidle');

  const list = JSON.parse(read(bundles, 'chunks.json'));
  const scripts = Object.values<{ script: string }>(list.modules).map(({ script }) => script);
  const upgrade = (text: string) =>
    scripts
      .reduce((result, script) => result.replaceAll(script, `next.${script}`), text)
      .replace(list.entryHash, 'next');
  for (const name of readdirSync(bundles).filter((file) => /\.js(on)?$/.test(file))) {
    const marker = name === 'driftwood.plugin.js' ? 'entryRelease' : 'chunkRelease';
    writeFileSync(
      join(bundles, name),
      upgrade(read(bundles, name)) + (name.endsWith('.js') ? `\nwindow.${marker} = 2;` : ''),
    );
    renameSync(join(bundles, name), join(bundles, upgrade(name)));
  }

  await page.goto(`${url}?visit=2`);
  expect(await versions()).toEqual([undefined, 2]);
  await page.goto(`${url}?visit=3`);
  expect(await versions()).toEqual([2, 2]);
  expect(errors).toEqual([]);
});
