import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { send, type Reply } from './http';
import { openSearchUrl } from './opensearch';

export interface Passing {
  method: string;
  /** With the query string. */
  path: string;
  headers: IncomingHttpHeaders;
  body: string;
  /** Sends it on to the node, with another body if one is given. */
  forward(body?: string): Promise<Reply>;
}

/** A reply, or `'cut'` to drop the connection. */
export type Answer = { status: number; body: unknown } | 'cut';

/** Answers a request in its own way, or gives undefined to let it through. */
export type Interceptor = (request: Passing) => Answer | undefined | Promise<Answer | undefined>;

export interface Proxy {
  url: string;
  intercept?: Interceptor;
  close(): Promise<void>;
}

/** A proxy in front of a real node, on loopback. */
export async function startProxy(target = openSearchUrl()): Promise<Proxy> {
  const answer = async (request: Passing, response: ServerResponse): Promise<void> => {
    const reply = (await proxy.intercept?.(request)) ?? (await request.forward());
    if (reply === 'cut') return void response.destroy();
    response.writeHead(reply.status, { 'content-type': 'application/json' });
    response.end(typeof reply.body === 'string' ? reply.body : JSON.stringify(reply.body));
  };
  const server = createServer((incoming, response) => {
    const { method = 'GET', url: path = '/', headers } = incoming;
    const type = { 'content-type': headers['content-type'] ?? 'application/json' };
    buffer(incoming)
      .then((bytes) => {
        const body = bytes.toString();
        const forward = (sent = body) => send(method, target + path, sent || undefined, type);
        return answer({ method, path, headers, body, forward }, response);
      })
      .catch(() => response.destroy());
  });
  // Like a node, it keeps idle connections. Closing one would fail the request that takes it at that moment.
  server.keepAliveTimeout = 0;
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const proxy: Proxy = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: () => new Promise((resolve) => server.close(() => resolve()).closeAllConnections()),
  };
  return proxy;
}

const REJECTION = { type: 'rejected_execution_exception', reason: 'the queue is full' };
const isSearch = ({ path }: Passing): boolean => /\/_search(\?|$)/.test(path);

/** A search reply that has lost its data, as one from failed shards may. */
async function partial(request: Passing, damage: object): Promise<Answer | undefined> {
  if (!isSearch(request)) return undefined;
  const { status, body } = await request.forward();
  const emptied = JSON.parse(JSON.stringify(body), (key, value) =>
    key === 'buckets' || (key === 'hits' && Array.isArray(value)) ? [] : value,
  );
  return { status, body: status === 200 ? { ...emptied, ...damage } : body };
}

/** The ways in which a loaded or broken cluster fails a request. */
export const FAULTS = {
  tooManyRequests: () => ({ status: 429, body: { error: REJECTION, status: 429 } }),
  gatewayTimeout: () => ({ status: 504, body: 'upstream timed out' }),
  /** The node has done the work, and the caller cannot know. */
  lostReply: async (request) => {
    await request.forward();
    return 'cut';
  },
  searchTimedOut: (request) => partial(request, { timed_out: true }),
  shardFailure: (request) =>
    partial(request, { _shards: { total: 2, successful: 1, failed: 1, failures: [{ reason: REJECTION }] } }),
  /** Every other document is written, and the rest are rejected. */
  partialBulk: async (request) => {
    const operations = request.path.includes('/_bulk') && request.body.match(/^\{"index":.*\n.*\n/gm);
    if (!operations) return undefined;
    const { body } = await request.forward(operations.filter((_, at) => at % 2 === 0).join(''));
    const items = operations.map((_, at) =>
      at % 2 === 0 ? body.items[at / 2] : { index: { status: 429, error: REJECTION } },
    );
    return { status: 200, body: { errors: true, items } };
  },
} satisfies Record<string, Interceptor>;
