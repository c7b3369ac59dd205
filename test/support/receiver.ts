import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';

export interface Receiver {
  /** With the port. */
  host: string;
  url: string;
  /** Every request, in order. */
  requests: Array<{ path: string; headers: IncomingHttpHeaders; body: any; status: number }>;
  /** The bodies of those to a path that it answered with success. */
  taken(path: string): any[];
  /** Sets the status or headers of the reply; false leaves it unanswered. */
  respond?(response: ServerResponse, path: string): unknown;
  close(): Promise<void>;
}

/** The far end of a webhook, on loopback. */
export async function startReceiver(): Promise<Receiver> {
  const server = createServer(async (request, response) => {
    const { url: path = '', headers } = request;
    const body = JSON.parse(await text(request));
    const answers = receiver.respond?.(response, path) !== false;
    receiver.requests.push({ path, headers, body, status: answers ? response.statusCode : 0 });
    if (answers) response.end(`echo of ${path}`);
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  const receiver: Receiver = {
    host,
    url: `http://${host}`,
    requests: [],
    taken: (path) =>
      receiver.requests.filter((each) => each.path === path && each.status === 200).map(({ body }) => body),
    close: () => new Promise((resolve) => server.close(() => resolve()).closeAllConnections()),
  };
  return receiver;
}
