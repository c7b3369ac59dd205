import {
  ClusterError,
  reasonOf,
  type Cluster,
  type ClusterRequest,
  type ErrorCause,
} from '../../common/cluster';
import { messageOf } from '../../common/errors';
import { isObject } from '../../common/json';
import type { OpenSearchClient } from '../host';

const DEFAULT_TIMEOUT_MS = 60_000;
const MAX_QUOTED_REPLY = 300;

/** A proxy, or a route that OpenSearch lacks, answers with plain text in place of a cause. */
function causeIn(body: unknown): ErrorCause {
  const error = isObject(body) ? (body.error ?? body.message) : body;
  if (isObject(error)) return error;
  return typeof error === 'string' && error !== '' ? { reason: error.slice(0, MAX_QUOTED_REPLY) } : {};
}

function clusterError(error: unknown): ClusterError {
  const { name, statusCode, body } = isObject(error) ? error : { name: undefined, statusCode: 0, body: '' };
  if (name === 'ResponseError' && typeof statusCode === 'number') {
    const cause = causeIn(body);
    return new ClusterError(
      reasonOf(cause) ?? `OpenSearch answered with status ${statusCode}`,
      statusCode,
      cause,
    );
  }
  if (name === 'TimeoutError')
    return new ClusterError('OpenSearch did not answer in time', 0, { type: 'timeout' });
  if (name === 'DeserializationError') {
    return new ClusterError(`The reply of OpenSearch could not be read: ${messageOf(error)}`, 0);
  }
  return new ClusterError(`OpenSearch could not be reached: ${messageOf(error)}`, 0);
}

/** Wraps the client that Dashboards hands over. `headers` go with every request. */
export function clusterOf(client: OpenSearchClient, headers?: Record<string, string>): Cluster {
  return {
    async request<T>({ method, path, query = {}, body, timeoutMs }: ClusterRequest): Promise<T> {
      const querystring = Object.fromEntries(
        Object.entries(query).filter(([, value]) => value !== undefined),
      );
      const isLines = typeof body === 'string' || ArrayBuffer.isView(body);
      const content = !isLines
        ? body
        : typeof body === 'string'
          ? body
          : Buffer.from(body.buffer, body.byteOffset, body.byteLength);
      try {
        const reply = await client.transport.request<T>(
          { method, path, querystring, body: content },
          {
            maxRetries: 0,
            requestTimeout: timeoutMs ?? DEFAULT_TIMEOUT_MS,
            headers: { ...headers, ...(isLines && { 'content-type': 'application/x-ndjson' }) },
          },
        );
        // The client resolves a HEAD request that finds nothing.
        if (reply.statusCode === 404) throw new ClusterError(`${path} was not found`, 404);
        return reply.body;
      } catch (error) {
        throw error instanceof ClusterError ? error : clusterError(error);
      }
    },
  };
}
