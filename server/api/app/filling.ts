/** Indices that Driftwood makes and fills for a user, with that user's rights. */
import { ClusterError, reasonOf, type Cluster, type ErrorCause } from '../../../common/cluster';
import type { JsonObject } from '../../../common/json';
import { pathOf } from '../../store/queries';

export interface Refusal {
  line: number;
  status: number;
  reason: string;
}

/** False if the name is taken. */
export async function createIndex(cluster: Cluster, index: string, mappings: JsonObject): Promise<boolean> {
  const body = { settings: { number_of_shards: 1, auto_expand_replicas: '0-1' }, mappings };
  try {
    await cluster.request({ method: 'PUT', path: `/${encodeURIComponent(index)}`, body });
    return true;
  } catch (error) {
    if (error instanceof ClusterError && /already[ _]exists/.test(`${error.type} ${error.message}`))
      return false;
    throw error;
  }
}

/** Writes JSON documents with their numbers as ids, so that writing them again changes nothing. Gives those that were refused. */
export async function writeDocuments(
  cluster: Cluster,
  index: string,
  documents: Array<[line: number, source: string]>,
): Promise<Refusal[]> {
  if (documents.length === 0) return [];
  const { items } = await cluster.request<{
    items: Array<{ index: { status: number; error?: ErrorCause } }>;
  }>({
    method: 'POST',
    path: pathOf([index], '_bulk'),
    query: { filter_path: 'items.*.status,items.*.error' },
    body: documents.map(([line, source]) => `{"index":{"_id":"${line}"}}\n${source}\n`).join(''),
  });
  return items.flatMap(({ index: { status, error } }, position) =>
    error ? [{ line: documents[position][0], status, reason: reasonOf(error) ?? `status ${status}` }] : [],
  );
}

export async function refreshIndex(cluster: Cluster, index: string): Promise<void> {
  await cluster.request({ method: 'POST', path: pathOf([index], '_refresh') });
}

export async function deleteIndex(cluster: Cluster, index: string): Promise<void> {
  await cluster.request({
    method: 'DELETE',
    path: `/${encodeURIComponent(index)}`,
    query: { ignore_unavailable: true },
  });
}
