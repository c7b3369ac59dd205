import { gzipSync } from 'node:zlib';
import type { Driftwood } from '../support/driftwood';
import { send } from '../support/http';
import { startEchoHost } from './echo_host';

const API = '/api/driftwood';
let host: Driftwood;

beforeAll(async () => {
  host = await startEchoHost({
    basePath: '/tools/ad',
    settings: { public_url: 'https://ad.example.test/tools/ad' },
    hostSettings: { 'server.allowedHosts': 'alias.example.test' },
  });
});
afterAll(() => host.kill());

describe('as strict as Dashboards', () => {
  test('a route sees only the parts that it validates', async () => {
    expect(await host.api('POST', '/parsed/a%2Fb?x=1&x=2', { y: 1 })).toEqual({
      params: { id: 'a/b' },
      query: { x: ['1', '2'] },
      body: { y: 1 },
    });
    expect(await host.api('POST', '/unvalidated/a?x=1', { y: 1 })).toEqual({
      params: {},
      query: {},
      body: {},
    });
    expect((await host.api('POST', '/parsed/a')).body).toBeNull();
    expect((await host.api('POST', '/_ml/a', '{"n":1}\n{"n":2}')).body).toEqual({
      bytes: '{"n":1}\n{"n":2}',
    });
  });

  test('bad requests are refused before the handler', async () => {
    const status = async (body: string, headers?: Record<string, string>) =>
      (await host.request('POST', `${API}/parsed/a`, body, headers)).status;
    expect(await status('{')).toBe(400);
    expect(await status(JSON.stringify('x'.repeat(2 ** 20)))).toBe(413);
    expect(await status('{}\n', { 'content-type': 'application/x-ndjson' })).toBe(415);
    expect((await host.request('POST', `${API}/refused`)).body).toEqual({
      statusCode: 400,
      error: 'Bad Request',
      message: '[request query]: No',
    });
  });

  const internal = {
    statusCode: 500,
    error: 'Internal Server Error',
    message: 'An internal server error occurred.',
  };
  test.each([
    ['message', 409, { statusCode: 409, error: 'Conflict', message: 'Taken', attributes: { id: 1 } }],
    ['verbatim', 409, { error: 'Taken' }],
    ['shapeless', 500, internal],
    ['plain', 500, internal],
    ['thrown', 500, internal],
  ])('the reply "%s" arrives as a %i', async (kind, status, body) => {
    const reply = await host.request('GET', `${API}/reply/${kind}`);
    expect([reply.status, reply.body]).toEqual([status, body]);
  });

  test('a write needs the xsrf header', async () => {
    const { status, body } = await send('POST', `${host.url}${API}/_ml/a`, {});
    expect([status, body.message]).toEqual([400, expect.stringContaining('osd-xsrf')]);
  });

  test('nothing is served outside the base path', async () => {
    expect((await send('GET', `${new URL(host.url).origin}${API}/health`)).status).toBe(404);
    expect((await send('GET', `${host.url}x${API}/health`)).status).toBe(404);
    expect((await send('GET', host.url)).headers.location).toBe('/tools/ad/app/driftwood');
  });

  test('pages forbid eval and inline code, and only panels may be framed by other sites', async () => {
    const policy = async (path: string) =>
      (await host.request('GET', path)).headers['content-security-policy'];
    expect(await policy('/app/driftwood/x')).toMatch(/^default-src 'self';.*frame-ancestors 'self'$/);
    expect(await policy('/app/driftwood')).not.toMatch(/eval|blob:|script-src[^;]*inline/);
    expect(await policy('/embed/x')).toMatch(/frame-ancestors \*$/);
  });

  test('a file name cannot leave its folder', async () => {
    expect((await host.request('GET', '/host/..%2Fdriftwood.js')).status).toBe(404);
  });
});

describe('for scripts and clients', () => {
  test('the cluster APIs need neither prefix nor xsrf header', async () => {
    const { body, headers } = await send('POST', `${host.url}/_ml/a/?x=1`, 'text');
    expect(body).toEqual({ params: { id: 'a' }, query: { x: '1' }, body: { bytes: 'text' } });
    expect(headers['x-elastic-product']).toBe('Elasticsearch');
    expect((await send('POST', `${host.url}/_ml/%2e%2e/parsed/a`, {})).status).toBe(404);
  });

  test("a GET's body arrives as the source parameter, also a large or a compressed one", async () => {
    const text = JSON.stringify({ text: 'é&+%'.repeat(200_000) });
    expect((await send('GET', `${host.url}/_ml/a?x=1`, text)).body.query).toEqual({ x: '1', source: text });
    const zipped = await send('GET', `${host.url}/_ml/a`, gzipSync('{}'), { 'content-encoding': 'gzip' });
    expect(zipped.body.query).toEqual({ source: '{}' });
    const swollen = gzipSync(' '.repeat(11 * 2 ** 20));
    expect((await send('GET', `${host.url}/_ml/a`, swollen, { 'content-encoding': 'gzip' })).status).toBe(
      413,
    );
  });

  test('GET / tells each client what it needs to hear', async () => {
    const version = async (headers: Record<string, string>) =>
      (await send('GET', `${host.url}/`, undefined, headers)).body.version;
    expect(await version({ 'user-agent': 'opensearch-js/2.13.0' })).toMatchObject({
      distribution: 'opensearch',
    });
    expect(await version({ accept: 'application/vnd.elasticsearch+json' })).toMatchObject({
      number: '8.0.0',
    });
    expect((await send('GET', `${host.url}/`, undefined, { accept: 'text/html,*/*' })).status).toBe(302);
  });

  test.each([
    [{ origin: 'https://other.example.test' }, 403],
    [{ origin: 'null' }, 403],
    [{ origin: 'http://127.0.0.1:1' }, 403],
    [{ host: 'other.example.test' }, 403],
    [{ host: '127.0.0.1.example.test' }, 403],
    [{ host: 'localhost:1', origin: 'http://localhost:1' }, 200],
    [{ host: 'alias.example.test' }, 200],
    [{ origin: 'https://ad.example.test' }, 200],
  ])('the headers %j give %i', async (headers, status) => {
    expect((await send('POST', `${host.url}/_ml/a`, {}, headers)).status).toBe(status);
  });
});
