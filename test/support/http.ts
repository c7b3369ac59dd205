import { request as httpRequest, type IncomingHttpHeaders } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { buffer } from 'node:stream/consumers';

export interface Reply<Body = any> {
  status: number;
  headers: IncomingHttpHeaders;
  /** Parsed if it is JSON, else the text. */
  body: Body;
  text: string;
}

export type Send = <Body = any>(
  method: string,
  path: string,
  body?: unknown,
  headers?: Record<string, string>,
) => Promise<Reply<Body>>;

/** Unlike `fetch`, this sends a body with GET and any `Host` header, as curl does. */
export function send<Body = any>(
  method: string,
  url: string,
  body?: unknown,
  headers: Record<string, string> = {},
): Promise<Reply<Body>> {
  const payload =
    body === undefined || typeof body === 'string' || body instanceof Uint8Array
      ? body
      : JSON.stringify(body);
  const content =
    payload === undefined
      ? {}
      : { 'content-type': 'application/json', 'content-length': Buffer.byteLength(payload) };
  const request = url.startsWith('https:') ? httpsRequest : httpRequest;
  return new Promise((resolve, reject) => {
    request(url, { method, agent: false, headers: { ...content, ...headers } }, (response) => {
      buffer(response)
        .then((bytes) => {
          const text = bytes.toString();
          const isJson = text !== '' && /[/+]json/.test(response.headers['content-type'] ?? '');
          resolve({
            status: response.statusCode ?? 0,
            headers: response.headers,
            body: isJson ? JSON.parse(text) : text,
            text,
          });
        })
        .catch(reject);
    })
      .on('error', reject)
      .end(payload);
  });
}

/** The body of a successful reply; any other throws with its text. */
export function bodyOf<Body>(what: string, reply: Reply<Body>): Body {
  if (reply.status >= 300) throw new Error(`${what} gave ${reply.status}: ${reply.text.slice(0, 2000)}`);
  return reply.body;
}
