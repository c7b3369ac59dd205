import { join } from 'node:path';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { readConfiguration } from './configuration';

const folder = mkdtempSync(join(tmpdir(), 'driftwood-configuration-'));
afterAll(() => rmSync(folder, { recursive: true }));

function file(content: string): string {
  const path = join(folder, 'driftwood.yml');
  writeFileSync(path, content);
  return path;
}

test('listens on loopback and names no cluster by default', () => {
  const { server, opensearch } = readConfiguration({});
  expect(server).toMatchObject({ host: '127.0.0.1', port: 5601 });
  expect(opensearch.hosts).toBeUndefined();
});

test('merges dotted and nested keys; --set overrides the file, and a flag both', () => {
  const config = file(
    'server.port: 1\ndriftwood.job_user.username: jobs\ndriftwood:\n  workers: 3\n  job_user: {password: a}',
  );
  const { server, driftwood } = readConfiguration({
    config,
    port: 3,
    set: ['server.port=2', 'driftwood.job_user.password=0123=x'],
  });
  expect(server.port).toBe(3);
  expect(driftwood).toEqual({ workers: 3, job_user: { username: 'jobs', password: '0123=x' } });
});

test('--set takes lists as JSON or with commas, and keeps digits as text', () => {
  const set = ['opensearch.hosts=["http://a:1"]', 'server.allowedHosts=a,b', 'opensearch.password=1234'];
  expect(readConfiguration({ set })).toMatchObject({
    opensearch: { hosts: ['http://a:1'], password: '1234' },
    server: { allowedHosts: ['a', 'b'] },
  });
});

test('the file may refer to environment variables', () => {
  process.env.DRIFTWOOD_EXAMPLE_SECRET = 'a: #b';
  const config = file('opensearch.password: ${DRIFTWOOD_EXAMPLE_SECRET}');
  expect(readConfiguration({ config }).opensearch.password).toBe('a: #b');
});

test.each([
  ['workers=2', /workers: is not supported.*driftwood/],
  ['server.basePath=x/', /server.basePath: must start with a slash/],
  ['opensearch.hosts=localhost:9200', /opensearch.hosts.0: must be an address/],
  ['opensearch.ssl.key=/no/such/file', /opensearch.ssl.key: must name a readable file/],
  ['server.ssl.enabled=true', /server.ssl: needs certificate and key/],
  ['port', /--set: write "port" as key=value/],
])('refuses --set %s', (assignment, message) => {
  expect(() => readConfiguration({ set: [assignment] })).toThrow(message);
});

test.each([
  ['a: [', /Cannot read the --config file/],
  ['- a', /must hold "key: value" lines/],
  ['opensearch.password: ${DRIFTWOOD_UNSET}', /set the environment variable DRIFTWOOD_UNSET/],
])('refuses the file %s', (content, message) => {
  expect(() => readConfiguration({ config: file(content) })).toThrow(message);
});

test('a key named __proto__ changes no other object', () => {
  readConfiguration({ set: ['driftwood.__proto__.workers=9'] });
  expect({}).not.toHaveProperty('workers');
});
