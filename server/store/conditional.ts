import { ClusterError, reasonOf, type ErrorCause, type Hit } from '../../common/cluster';
import type { JsonObject } from '../../common/json';
import { batchesOf, operation } from './bulk';
import { seal, unseal, type Envelope, type StoredKind } from './formats';
import type { OwnedIndex, Revision } from './owned_index';
import { pathOf, refresh } from './queries';

const PAGE = 1000;

/** `revision` is that of the stored document which the value was read from; a new value has none. */
export interface Revised {
  revision?: Revision;
}

interface BulkReply {
  items: Array<Record<string, Revision & { status: number; error?: ErrorCause }>>;
}

/** Somebody else changed a document since it was read. Other documents of the same call may have been written. */
export class Overtaken extends Error {}

/** Documents that are read and written in bulk, each only over the revision that was read. */
export class ConditionalIndex<T extends Revised> {
  constructor(
    readonly index: OwnedIndex,
    private readonly kind: StoredKind,
    /** The fields to search by, among them the document's id as `key`. */
    private readonly searchable: (value: T) => JsonObject & { key: string },
  ) {}

  async getAll(keys: string[]): Promise<Array<T | undefined>> {
    const stored = await this.index.getAll<Envelope>(keys);
    return stored.map((each) => each && this.valueOf({ ...each, _source: each.value }));
  }

  /** `sort` comes before the order of keys. */
  async find(query: JsonObject, most: number = Infinity, sort: JsonObject[] = []): Promise<T[]> {
    const found: T[] = [];
    for (let after: unknown[] | undefined; found.length < most;) {
      const { hits } = await this.index.search<Envelope>({
        size: Math.min(PAGE, most - found.length),
        query,
        sort: [...sort, { key: 'asc' }],
        search_after: after,
        seq_no_primary_term: true,
        track_total_hits: false,
        _source: ['driftwood'],
      });
      found.push(...hits.hits.map((hit) => this.valueOf(hit)));
      if (hits.hits.length < PAGE) break;
      after = hits.hits.at(-1)?.sort;
    }
    return found;
  }

  /** Brings the values' revisions up to date. Nothing is deleted unless all is written; searches then see both. */
  async write(values: T[], deleted: T[] = []): Promise<void> {
    if (values.length + deleted.length === 0) return;
    try {
      await this.send(values, ({ revision, ...value }, meta) =>
        operation(revision ? 'index' : 'create', meta, {
          ...this.searchable(value as T),
          ...seal(this.kind, value),
        }),
      );
      await this.send(deleted, (_, meta) => operation('delete', meta));
    } finally {
      await refresh(this.index.cluster, [this.index.alias]);
    }
  }

  valueOf({ _source, _seq_no, _primary_term }: Pick<Hit<Envelope>, '_source' | keyof Revision>): T {
    return { ...unseal<T>(this.kind, _source), revision: { _seq_no, _primary_term } };
  }

  private async send(values: T[], operationOf: (value: T, meta: object) => string): Promise<void> {
    const operations = values.map((value) =>
      operationOf(value, {
        _id: this.searchable(value).key,
        if_seq_no: value.revision?._seq_no,
        if_primary_term: value.revision?._primary_term,
      }),
    );
    let position = 0;
    for (const batch of batchesOf(operations)) {
      const outcomes = await this.index.writing(() => this.bulk(batch));
      for (const { _seq_no, _primary_term } of outcomes)
        values[position++].revision = { _seq_no, _primary_term };
    }
  }

  private async bulk(batch: string[]): Promise<Revision[]> {
    const { items } = await this.index.cluster.request<BulkReply>({
      method: 'POST',
      path: pathOf([this.index.alias], '_bulk'),
      query: { require_alias: true },
      body: batch.join(''),
    });
    const outcomes = items.map((item) => Object.values(item)[0]);
    const { status, error } = outcomes.find((each) => each.error) ?? {};
    if (status === 409) throw new Overtaken(`A document of ${this.index.alias} was changed meanwhile`);
    if (status && error) throw new ClusterError(reasonOf(error) ?? 'A write was refused', status, error);
    return outcomes;
  }
}
