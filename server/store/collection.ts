import { LIMITS } from '../../common/limits';
import { bulkWrite, fence, operation } from './bulk';
import { seal, unseal, type Envelope } from './formats';
import type { OwnedIndex } from './owned_index';
import { all } from './queries';

/** Small documents of one kind. A write is visible to `list` once it resolves. */
export class Collection<T> {
  constructor(
    private readonly index: OwnedIndex,
    private readonly kind: string,
  ) {}

  async get(id: string): Promise<T | undefined> {
    return (await this.getAll([id]))[0];
  }

  async getAll(ids: string[]): Promise<Array<T | undefined>> {
    const stored = await this.index.getAll<Envelope>(ids.map((id) => this.keyOf(id)));
    return stored.map((each) => each && unseal<T>('document', each.value));
  }

  /** By id; at most 10,000. */
  async list(idPrefix?: string): Promise<T[]> {
    const { hits } = await this.index.search<Envelope>({
      size: LIMITS.resultWindow,
      query: all({ term: { kind: this.kind } }, idPrefix ? { prefix: { id: idPrefix } } : undefined),
      sort: [{ id: 'asc' }],
    });
    return hits.hits.map((hit) => unseal<T>('document', hit._source));
  }

  /** False if the id is taken. */
  async create(id: string, value: T): Promise<boolean> {
    return (await this.index.put(this.keyOf(id), this.documentOf(id, value), { only: 'new' })) !== undefined;
  }

  async put(id: string, value: T): Promise<void> {
    await this.index.put(this.keyOf(id), this.documentOf(id, value));
  }

  /** With a run's `token`, what was written under a later one stays. */
  async putAll(entries: Array<[id: string, value: T]>, token?: number): Promise<void> {
    const version = token === undefined ? undefined : fence(token);
    const operations = entries.map(([id, value]) =>
      operation('index', { _id: this.keyOf(id), ...version }, this.documentOf(id, value)),
    );
    await bulkWrite(this.index, operations, { refresh: true });
  }

  async deleteAll(ids: string[]): Promise<void> {
    const operations = ids.map((id) => operation('delete', { _id: this.keyOf(id) }));
    await bulkWrite(this.index, operations, { refresh: true });
  }

  /** Reads, changes and writes, again if another writer came between. Undefined from `change` writes nothing. */
  async update(
    id: string,
    change: (current: T | undefined) => T | undefined,
    mustBeListed: (next: T) => boolean = () => true,
  ): Promise<T | undefined> {
    const changeDocument = (current: Envelope | undefined): Envelope | undefined => {
      const next = change(current && unseal<T>('document', current));
      return next === undefined ? undefined : this.documentOf(id, next);
    };
    const written = await this.index.update(this.keyOf(id), changeDocument, (document) =>
      mustBeListed(unseal<T>('document', document)),
    );
    return written && unseal<T>('document', written);
  }

  /** False if there was none, or none that `matches`. */
  async delete(id: string, matches?: (current: T) => boolean): Promise<boolean> {
    for (;;) {
      const current = await this.index.get<Envelope>(this.keyOf(id));
      if (!current || matches?.(unseal<T>('document', current.value)) === false) return false;
      if (await this.index.delete(this.keyOf(id), current)) return true;
    }
  }

  private keyOf(id: string): string {
    return `${this.kind}:${id}`;
  }

  private documentOf(id: string, value: T): Envelope & { kind: string; id: string } {
    return { kind: this.kind, id, ...seal('document', value) };
  }
}
