import { settingsSchema } from '../../../common/settings';
import { startReceiver, type Receiver } from '../../../test/support/receiver';
import { addressProblem, post } from './webhook';

let listed: Receiver;
let other: Receiver;
const to = (url: string, timeoutMs?: number) =>
  post({ url, headers: [{ name: 'X-Key', value: 'k' }] }, { a: 1 }, [listed.host], timeoutMs);

beforeEach(async () => ([listed, other] = await Promise.all([startReceiver(), startReceiver()])));
afterEach(async () => {
  await Promise.all([listed.close(), other.close()]);
  expect(other.requests).toEqual([]);
});

test('posts JSON with the headers', async () => {
  expect(await to(`${listed.url}/a?b=c`)).toEqual({});
  expect(listed.requests).toMatchObject([
    { path: '/a?b=c', body: { a: 1 }, headers: { 'x-key': 'k', 'content-type': 'application/json' } },
  ]);
});

test('goes to no other host, however the address is spelt, and follows no redirect', async () => {
  for (const url of [
    other.url,
    `http://${listed.host}@${other.host}`,
    `${other.url}#@${listed.host}`,
    `${other.url}\\@${listed.host}`,
  ]) {
    expect((await to(url)).problem).toMatch(/is not an allowed host|must not hold a user/);
  }
  listed.respond = (response) => response.writeHead(307, { location: other.url });
  expect((await to(listed.url)).problem).toMatch(/307, and redirects are not followed/);
});

test('a listed host matches whole labels, and its own port alone', () => {
  const port = new URL(listed.url).port;
  const allows = (entry: string) => addressProblem(listed.url, [entry]) === undefined;
  expect([listed.host, '127.0.0.1', `27.0.0.1:${port}`, `*.127.0.0.1:${port}`].map(allows)).toEqual([
    true,
    false,
    false,
    false,
  ]);
  const named = (entry: string) =>
    addressProblem(`http://hooks.localhost:${port}`, [`${entry}:${port}`]) === undefined;
  expect(['*.LOCALHOST', 'hooks.localhost', 'localhost', '*.calhost'].map(named)).toEqual([
    true,
    true,
    false,
    false,
  ]);
  for (const entry of [listed.url, '*', `${listed.host}/a`, '127.0.0.1:99999'])
    expect(settingsSchema.safeParse({ webhook_hosts: entry }).success).toBe(false);
});

test('a failure is told without the address or the reply', async () => {
  const url = `${listed.url}/secret`;
  listed.respond = (response) => response.writeHead(429, { 'retry-after': '7' });
  expect(await to(url)).toEqual({ problem: 'The webhook answered 429.', refused: false, retryAfterMs: 7000 });
  listed.respond = () => false;
  expect(await to(url, 200)).toEqual({ problem: 'The webhook did not answer in time.' });
  listed.respond = (response) => response.destroy();
  expect(await to(url)).toEqual({ problem: 'The webhook could not be reached (ECONNRESET).' });
});
