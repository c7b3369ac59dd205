import { setTimeout as sleep } from 'node:timers/promises';
import type { TimeRange } from '../../common/advice';
import {
  ClusterError,
  hasStatus,
  requireComplete,
  type Cluster,
  type SearchReply,
} from '../../common/cluster';
import { MINUTE } from '../../common/duration';
import type { JsonObject } from '../../common/json';
import { covered } from '../../common/time/ranges';

const LENIENT = { ignore_unavailable: true, allow_no_indices: true };

/** A query holds 1,024 clauses. */
const MOST_RANGES = 200;
const READY_DELAYS_MS = [50, 100, 200, 400, 800, 1600];
const NO_SHARD = 'no_shard_available_action_exception';
const NOT_READY = new Set<string | undefined>([
  NO_SHARD,
  'illegal_index_shard_state_exception',
  'search_phase_execution_exception',
]);

export const IS_INTERIM = { term: { is_interim: true } };

export function all(...filter: Array<JsonObject | undefined>): JsonObject {
  return { bool: { filter: filter.filter((clause) => clause !== undefined) } };
}

export function not(query: JsonObject): JsonObject {
  return { bool: { must_not: query } };
}

/** Documents whose `start` and `end` touch one of the ranges, or the gaps between them where there are very many. */
export function overlapping(ranges: TimeRange[]): JsonObject {
  const should = covered(ranges, MOST_RANGES).map(({ start, end }) =>
    all({ range: { start: { lte: end } } }, { range: { end: { gte: start } } }),
  );
  return should.length > 0 ? { bool: { should } } : { match_none: {} };
}

/** A task's documents, or without a task the live run's. */
export function ofTask(taskId: string | null | undefined): JsonObject {
  return taskId ? { term: { task_id: taskId } } : not({ exists: { field: 'task_id' } });
}

/** A search body whose query keeps its scores but matches only within `filter`. */
export function narrowed(body: JsonObject, filter: JsonObject): JsonObject {
  return { ...body, query: { bool: { must: body.query ?? { match_all: {} }, filter } } };
}

export function pathOf(indices: string[], endpoint: string): string {
  return `/${indices.map(encodeURIComponent).join(',')}/${endpoint}`;
}

/** A shard is not ready for a moment after its index is made, and another instance may be making it now. */
export async function onceReady<T>(read: () => Promise<T>): Promise<T> {
  for (const delay of READY_DELAYS_MS) {
    try {
      return await read();
    } catch (error) {
      if (!hasStatus(error, 503) || !NOT_READY.has(error.type)) throw error;
      await sleep(delay);
    }
  }
  return read();
}

export function search<T, A = unknown>(
  cluster: Cluster,
  indices: string[],
  body: JsonObject,
): Promise<SearchReply<T, A>> {
  return onceReady(async () => {
    const path = pathOf(indices, '_search');
    const reply = await cluster.request<SearchReply<T, A>>({ method: 'POST', path, query: LENIENT, body });
    const { total, successful } = requireComplete(reply)._shards;
    // A shard that is not allocated yet counts as neither successful nor failed.
    if (successful === total) return reply;
    throw new ClusterError(`${total - successful} of ${total} shards are not ready`, 503, { type: NO_SHARD });
  });
}

export async function count(cluster: Cluster, indices: string[], query: JsonObject): Promise<number> {
  const reply = await search(cluster, indices, { size: 0, track_total_hits: true, query });
  return reply.hits.total?.value ?? 0;
}

export async function refresh(cluster: Cluster, indices: string[]): Promise<void> {
  await cluster.request({ method: 'POST', path: pathOf(indices, '_refresh'), query: LENIENT });
}

/** OpenSearch adds a header to its reply for each batch, and Node refuses a reply with about 60 of them. */
const BATCHES_A_REQUEST = 10;
const DELETION_COUNTS = [
  'took',
  'total',
  'deleted',
  'batches',
  'version_conflicts',
  'throttled_millis',
] as const;

type Deletion = JsonObject & Record<(typeof DELETION_COUNTS)[number], number>;

/** `rate` is in documents a second. The reply is that of the last request, with the counts of all. */
export async function deleteByQuery(
  cluster: Cluster,
  indices: string[],
  query: JsonObject,
  rate?: number,
  batch = 5000,
): Promise<JsonObject> {
  const most = BATCHES_A_REQUEST * batch;
  const limits = { scroll_size: batch, max_docs: most, requests_per_second: rate };
  await refresh(cluster, indices);
  for (let earlier: Deletion | undefined; ;) {
    const reply = await cluster.request<Deletion>({
      method: 'POST',
      path: pathOf(indices, '_delete_by_query'),
      query: { ...LENIENT, conflicts: 'proceed', refresh: true, ...limits },
      body: { query },
      timeoutMs: 30 * MINUTE,
    });
    const hasMore = reply.deleted > 0 && reply.deleted + reply.version_conflicts >= most;
    if (earlier) for (const name of DELETION_COUNTS) reply[name] += earlier[name];
    if (!hasMore) return reply;
    earlier = reply;
  }
}
