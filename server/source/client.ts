import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { unzip } from 'node:zlib';
import {
  ClusterError,
  parseReply,
  reasonOf,
  type Cluster,
  type ClusterRequest,
  type ErrorCause,
} from '../../common/cluster';
import { messageOf } from '../../common/errors';
import { isObject } from '../../common/json';
import type { OpenSearchClient, TransportOptions, TransportResponse } from '../host';

export interface HostCluster extends Cluster {
  /** The reply unparsed, so that a worker thread can do the parsing. Fails as `request` does. */
  requestBytes(request: ClusterRequest): Promise<Uint8Array>;
}

const DEFAULT_TIMEOUT_MS = 60_000;
const MAX_QUOTED_REPLY = 300;

/** A proxy, or a route that OpenSearch lacks, answers with plain text in place of a cause; Amazon's service with `Message`. */
function causeIn(body: unknown): ErrorCause {
  const error = isObject(body) ? (body.error ?? body.message ?? body.Message) : body;
  if (isObject(error)) return error;
  return typeof error === 'string' && error !== '' ? { reason: error.slice(0, MAX_QUOTED_REPLY) } : {};
}

function refusal(status: number, body: unknown): ClusterError {
  const cause = causeIn(body);
  return new ClusterError(reasonOf(cause) ?? `OpenSearch answered with status ${status}`, status, cause);
}

const timeout = (): ClusterError =>
  new ClusterError('OpenSearch did not answer in time', 0, { type: 'timeout' });

function rethrow(error: unknown): never {
  if (error instanceof ClusterError) throw error;
  if (isObject(error) && error.name === 'TimeoutError') throw timeout();
  throw new ClusterError(`OpenSearch could not be reached: ${messageOf(error)}`, 0);
}

function jsonOrText(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** The same cluster, with each failure put in other words. */
export function withErrors(cluster: Cluster, reword: (error: unknown) => unknown): HostCluster {
  const fail = (error: unknown): never => {
    throw reword(error);
  };
  const bytesOf = async (request: ClusterRequest): Promise<Uint8Array> =>
    cluster.requestBytes?.(request) ?? Buffer.from(JSON.stringify(await cluster.request(request)));
  return {
    request: <T>(request: ClusterRequest) => cluster.request<T>(request).catch(fail),
    requestBytes: (request) => bytesOf(request).catch(fail),
  };
}

/** Wraps the client that Dashboards hands over. `headers` go with every request. */
export function clusterOf(client: OpenSearchClient, headers?: Record<string, string>): HostCluster {
  function send(request: ClusterRequest): Promise<TransportResponse<Readable>> {
    const { method, path, query = {}, body, timeoutMs = DEFAULT_TIMEOUT_MS } = request;
    const querystring = Object.fromEntries(Object.entries(query).filter(([, value]) => value !== undefined));
    const content = ArrayBuffer.isView(body)
      ? Buffer.from(body.buffer, body.byteOffset, body.byteLength)
      : body;
    const options: TransportOptions & { asStream: boolean } = {
      maxRetries: 0,
      requestTimeout: timeoutMs,
      headers: {
        ...headers,
        ...(/\/_(bulk|msearch)$/.test(path) && { 'content-type': 'application/x-ndjson' }),
      },
      asStream: true,
    };
    return client.transport.request<Readable>({ method, path, querystring, body: content }, options);
  }

  async function requestBytes(request: ClusterRequest): Promise<Uint8Array> {
    const reply = await send(request);
    // The client's own time-out ends with the reply's headers.
    const timer = setTimeout(() => reply.body.destroy(timeout()), request.timeoutMs ?? DEFAULT_TIMEOUT_MS);
    const sent = await buffer(reply.body).finally(() => clearTimeout(timer));
    const isPacked = sent.length > 0 && /gzip|deflate/i.test(String(reply.headers['content-encoding']));
    const bytes = isPacked ? await promisify(unzip)(sent) : sent;
    if (reply.statusCode >= 400) throw refusal(reply.statusCode, jsonOrText(bytes.toString()));
    return bytes;
  }

  return {
    // Parsed here, because the host's client refuses any reply in which a user's key is `__proto__`.
    request: <T>(given: ClusterRequest) =>
      requestBytes(given)
        .then(parseReply<T>)
        .catch(rethrow),
    requestBytes: (given) => requestBytes(given).catch(rethrow),
  };
}
