import { request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import type { Webhook } from '../../../common/alerts';
import { SECOND } from '../../../common/duration';
import { isObject } from '../../../common/json';

export const TIMEOUT_MS = 10 * SECOND;

export interface Attempt {
  /** Absent if the receiver took the message. It quotes nothing of the webhook's path, headers or reply. */
  problem?: string;
  /** The receiver objects to this message, and may take the next. */
  refused?: boolean;
  retryAfterMs?: number;
}

/** An entry is a host, or `*.` and a domain, with a port unless that is the scheme's own. */
function fits(entry: string, { protocol, host }: URL): boolean {
  const isDomain = entry.startsWith('*.');
  const listed = new URL(`${protocol}//${isDomain ? entry.slice(2) : entry}`).host;
  return isDomain ? host.endsWith(`.${listed}`) : host === listed;
}

/** Why nothing may be sent to an address, if that is so. */
export function addressProblem(address: string, hosts: string[]): string | undefined {
  const url = new URL(address);
  if (url.username || url.password)
    return 'must not hold a user or a password; send them in an Authorization header';
  if (hosts.some((entry) => fits(entry, url))) return undefined;
  return `${url.host} is not an allowed host; ask an administrator to add it to driftwood.webhook_hosts`;
}

function outcomeOf(status: number, retryAfter: string | undefined): Attempt {
  if (status >= 200 && status < 300) return {};
  if (status >= 300 && status < 400)
    return {
      problem: `The webhook answered ${status}, and redirects are not followed; enter the final address.`,
    };
  return {
    problem: `The webhook answered ${status}.`,
    refused: [400, 413, 422].includes(status),
    retryAfterMs: Number(retryAfter) * SECOND || undefined,
  };
}

/** Only the code of an error is told: its message may quote the request. */
function failure(error: unknown): Attempt {
  const code = isObject(error) && typeof error.code === 'string' ? error.code : 'unknown error';
  return {
    problem:
      code === 'ABORT_ERR'
        ? 'The webhook did not answer in time.'
        : `The webhook could not be reached (${code}).`,
  };
}

/** Posts JSON, and never rejects. The list of hosts may have changed since the webhook was saved. */
export function post(
  { url, headers }: Webhook,
  json: object,
  hosts: string[],
  timeoutMs: number = TIMEOUT_MS,
): Promise<Attempt> {
  const problem = addressProblem(url, hosts);
  if (problem) return Promise.resolve({ problem: `${problem}.` });
  const address = new URL(url);
  const options = {
    method: 'POST',
    agent: false,
    signal: AbortSignal.timeout(timeoutMs),
    headers: {
      'user-agent': 'Driftwood',
      ...Object.fromEntries(headers.map(({ name, value }) => [name.toLowerCase(), value])),
      'content-type': 'application/json',
    },
  };
  return new Promise<Attempt>((resolve, reject) => {
    (address.protocol === 'https:' ? httpsRequest : httpRequest)(address, options, (reply) => {
      resolve(outcomeOf(reply.statusCode ?? 0, reply.headers['retry-after']));
      reply.destroy();
    })
      .on('error', reject)
      // After a 101, Node emits neither a reply nor an error.
      .on('close', () => reject({ code: 'ECONNRESET' }))
      .end(JSON.stringify(json));
  }).catch(failure);
}
