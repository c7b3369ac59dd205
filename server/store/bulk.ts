import { setTimeout as sleep } from 'node:timers/promises';
import { ClusterError, reasonOf, type Cluster, type ErrorCause } from '../../common/cluster';
import type { OwnedIndex } from './owned_index';
import { pathOf } from './queries';

export const BATCH_CHARACTERS = 3_000_000;
const RETRY_DELAYS_MS = [50, 200, 800];

type Query = Record<string, string | boolean | undefined>;

interface BulkReply {
  errors: boolean;
  items?: Array<Record<string, { status: number; error?: ErrorCause }>>;
}

/** One operation of a bulk request: an action line, and a document line unless it deletes. */
export function operation(
  action: 'create' | 'index' | 'update' | 'delete',
  meta: object,
  document?: object,
): string {
  return `{"${action}":${JSON.stringify(meta)}}\n${document ? `${JSON.stringify(document)}\n` : ''}`;
}

/** Writes over anything but what was written under a later token. Amendments count versions up from here. */
export function fence(token: number): { version: number; version_type: string } {
  return { version: token * 1000, version_type: 'external_gte' };
}

export function* batchesOf(operations: Iterable<string>): Generator<string[]> {
  let [batch, size]: [string[], number] = [[], 0];
  for (const entry of operations) {
    batch.push(entry);
    size += entry.length;
    if (size < BATCH_CHARACTERS) continue;
    yield batch;
    [batch, size] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}

/** A conflict means that a newer write stands, and a missing document that it was deleted: neither is a fault. */
function faultOf({ status, error }: { status: number; error?: ErrorCause }): ClusterError | undefined {
  if (!error || status === 409 || error.type === 'document_missing_exception') return undefined;
  return new ClusterError(reasonOf(error) ?? 'A write was refused', status, error);
}

/** The index is named in the path alone, which a cluster that forbids explicit indices allows. */
async function sendBatch(cluster: Cluster, index: string, batch: string[], query: Query): Promise<void> {
  for (let attempt = 0, left = batch; ; attempt++) {
    const reply = await cluster.request<BulkReply>({
      method: 'POST',
      path: pathOf([index], '_bulk'),
      query: { ...query, filter_path: 'errors,items.*.status,items.*.error' },
      body: left.join(''),
    });
    if (!reply.errors) return;
    const faults = (reply.items ?? []).map((item) => faultOf(Object.values(item)[0]));
    const fault = faults.find((each) => each && !each.transient) ?? faults.find(Boolean);
    if (!fault) return;
    if (!fault.transient || attempt === RETRY_DELAYS_MS.length) throw fault;
    left = left.filter((_, position) => faults[position]);
    await sleep(RETRY_DELAYS_MS[attempt]);
  }
}

/** Changes or deletes documents of an index that exists. */
export async function bulkAmend(
  cluster: Cluster,
  index: string,
  operations: Iterable<string>,
): Promise<void> {
  for (const batch of batchesOf(operations)) await sendBatch(cluster, index, batch, {});
}

/** Adds documents. Safe to repeat, since each has an id. */
export async function bulkWrite(
  index: OwnedIndex,
  operations: Iterable<string>,
  query: Query = {},
): Promise<void> {
  for (const batch of batchesOf(operations)) {
    await index.writing(() =>
      sendBatch(index.cluster, index.alias, batch, { ...query, require_alias: true }),
    );
  }
}
