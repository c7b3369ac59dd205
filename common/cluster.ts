export interface ClusterRequest {
  method: 'GET' | 'HEAD' | 'POST' | 'PUT' | 'DELETE';
  path: string;
  query?: Record<string, string | number | boolean | undefined>;
  /** JSON, or lines of it as a string or bytes, for `_bulk`. */
  body?: object | string;
  timeoutMs?: number;
}

/**
 * OpenSearch, as one identity. A request resolves to the reply's body and is never retried; any failure,
 * a 404 included, rejects with a `ClusterError`.
 */
export interface Cluster {
  request<T>(request: ClusterRequest): Promise<T>;
  /** The reply unparsed, so that a worker thread can do the parsing. */
  requestBytes?(request: ClusterRequest): Promise<Uint8Array>;
}

export interface ErrorCause {
  type?: string;
  reason?: string;
  root_cause?: ErrorCause[];
  caused_by?: ErrorCause;
  [detail: string]: unknown;
}

export class ClusterError extends Error {
  constructor(
    message: string,
    /** The HTTP status; 0 where no reply came. */
    readonly status: number,
    /** The `error` member of the reply. */
    readonly detail: ErrorCause = {},
  ) {
    super(message);
  }

  get type(): string | undefined {
    return this.detail.root_cause?.[0]?.type ?? this.detail.type;
  }

  /** Whether the same request may well succeed later. */
  get transient(): boolean {
    return this.status === 0 || this.status === 408 || this.status === 429 || this.status >= 500;
  }
}

export function parseReply<T>(bytes: Uint8Array): T {
  try {
    return JSON.parse(new TextDecoder().decode(bytes) || '{}');
  } catch {
    throw new ClusterError('The reply of OpenSearch could not be read: it is cut short, or is not JSON', 0);
  }
}

export function hasStatus(error: unknown, status: number): error is ClusterError {
  return error instanceof ClusterError && error.status === status;
}

export interface Hit<T> {
  _index: string;
  _id: string;
  _source: T;
  _version?: number;
  _seq_no?: number;
  _primary_term?: number;
  fields?: Record<string, unknown[]>;
  sort?: unknown[];
}

export interface SearchReply<T = unknown, A = unknown> {
  took: number;
  timed_out: boolean;
  _shards: { total: number; successful: number; failed: number; failures?: Array<{ reason?: ErrorCause }> };
  hits: { total?: { value: number; relation: string }; hits: Array<Hit<T>> };
  aggregations?: A;
}

/** The innermost reason that OpenSearch gives, which is the one that names the fault. */
export function reasonOf(cause: ErrorCause): string | undefined {
  const reasons: string[] = [];
  for (const start of [cause.root_cause?.[0], cause]) {
    for (let link = start; link; link = link.caused_by) if (link.reason) reasons.push(link.reason);
  }
  const [first, last] = [reasons[0], reasons.findLast((reason) => reason !== 'all shards failed')];
  return last === undefined || first.includes(last) ? first : `${first}: ${last}`;
}

/** A partial search is a failed search, never a dip in the data. */
export function requireComplete<R extends Pick<SearchReply, 'timed_out' | '_shards'>>(reply: R): R {
  if (reply.timed_out) throw new ClusterError('The search timed out before all shards had answered', 408);
  const { failed, total, failures } = reply._shards;
  if (failed === 0) return reply;
  const cause = failures?.[0]?.reason ?? {};
  throw new ClusterError(
    `${failed} of ${total} shards failed: ${reasonOf(cause) ?? 'no reason given'}`,
    503,
    cause,
  );
}
