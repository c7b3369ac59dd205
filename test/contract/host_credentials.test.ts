import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { createServer, get, type Server } from 'node:https';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import type { Driftwood, DriftwoodOptions } from '../support/driftwood';
import { openSearchUrl } from '../support/opensearch';
import { scratchFolder } from '../support/scratch';
import { startEchoHost } from './echo_host';

const basic = (pair: string) => `Basic ${Buffer.from(pair).toString('base64')}`;
const USERS = [basic('ada:one'), basic('internal:p@ss')];
const certificate = join(scratchFolder(), 'certificate.pem');
const key = `${certificate}.key`;

let proxy: Server;
let secured: DriftwoodOptions;
let lastUser: string | undefined;
const hosts: Driftwood[] = [];

async function start(options: DriftwoodOptions): Promise<Driftwood> {
  hosts.push(await startEchoHost(options));
  return hosts[hosts.length - 1];
}

/** TLS and a password in front of the real node. */
beforeAll(async () => {
  const subject = ['-subj', '/CN=test', '-addext', 'subjectAltName=IP:127.0.0.1'];
  const files = ['-keyout', key, '-out', certificate];
  execFileSync('openssl', ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', ...subject, ...files], {
    stdio: 'pipe',
  });
  proxy = createServer({ cert: readFileSync(certificate), key: readFileSync(key) }, (incoming, outgoing) => {
    lastUser = incoming.headers.authorization;
    if (!USERS.includes(lastUser ?? '')) return void outgoing.writeHead(401).end('Unauthorized');
    const onward = request(
      openSearchUrl() + incoming.url,
      { method: incoming.method, agent: false },
      (reply) => reply.pipe(outgoing.writeHead(reply.statusCode!, reply.headers)),
    );
    incoming.pipe(onward);
  });
  proxy.keepAliveTimeout = 0;
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  secured = {
    opensearch: `https://internal:p%40ss@127.0.0.1:${(proxy.address() as AddressInfo).port}`,
    hostSettings: { 'opensearch.ssl.certificateAuthorities': certificate },
  };
});

afterAll(async () => {
  await Promise.all(hosts.map((host) => host.kill()));
  await once(proxy.close(), 'close');
});

test("the caller's credentials are passed on, and the internal user's are never lent", async () => {
  const host = await start({ ...secured, args: ['--host', '0.0.0.0'] });
  for (const path of ['/app/driftwood', '/embed/x', '/_ml/a', '/api/driftwood/as/asInternalUser']) {
    for (const headers of [undefined, { authorization: basic('ada:wrong') }]) {
      const reply = await host.request('GET', path, undefined, headers);
      expect([reply.status, reply.headers['www-authenticate']]).toEqual([
        401,
        expect.stringMatching(/^Basic realm/),
      ]);
    }
  }
  const asAda = (path: string) =>
    host.request('GET', `/api/driftwood${path}`, undefined, { authorization: USERS[0] });
  expect([(await asAda('/as/asCurrentUser')).status, lastUser]).toEqual([200, USERS[0]]);
  expect([(await asAda('/as/asInternalUser')).status, lastUser]).toEqual([200, USERS[1]]);
  expect((await asAda('/reply/unauthorized')).headers['www-authenticate']).toMatch(/^Basic/);
  expect(host.log).not.toMatch(/p(@|%40)ss/);
});

test("the cluster's certificate is verified", async () => {
  await expect(start({ opensearch: secured.opensearch, args: ['--host', '0.0.0.0'] })).rejects.toThrow(
    /self-signed certificate.*opensearch\.ssl/,
  );
});

test('listening beyond loopback on an unsecured cluster takes a flag', async () => {
  await expect(start({ args: ['--host', '0.0.0.0'] })).rejects.toThrow(
    /ended with 1:\n[^\n]*--allow-unsecured\.\n$/,
  );
  const host = await start({ args: ['--host', '0.0.0.0', '--allow-unsecured'] });
  expect((await host.request('GET', '/_ml/a')).status).toBe(200);
  expect((await host.request('GET', '/_ml/a', undefined, { host: 'other.example.test' })).status).toBe(403);
});

test('the host itself can serve TLS', async () => {
  const host = await start({
    hostSettings: { 'server.ssl': { enabled: true, certificate, key } },
    ready: false,
  });
  const [reply] = await once(
    get(`${host.url}/_ml/a`, { ca: readFileSync(certificate), agent: false }),
    'response',
  );
  expect(reply.resume().statusCode).toBe(200);
});
