import {
  ClusterError,
  hasStatus,
  reasonOf,
  type Cluster,
  type ErrorCause,
  type SearchReply,
} from '../../common/cluster';
import type { JsonObject } from '../../common/json';
import type { Mapping } from './mappings';
import { deleteByQuery, onceReady, pathOf, search } from './queries';

export interface Revision {
  _seq_no: number;
  _primary_term: number;
}

export interface Versioned<T> extends Revision {
  _version: number;
  value: T;
}

export interface WriteOptions {
  /** Write only over this revision, or with `'new'` only if there is no such document. */
  only?: Revision | 'new';
  /** Whether searches must see the write at once. True by default. */
  refresh?: boolean;
}

interface Fetched<T> extends Revision {
  _version: number;
  found?: boolean;
  _source: T;
  error?: ErrorCause;
}

type StoredMappings = Record<string, { mappings: { _meta?: { version?: number } } }>;

function isMissingIndex(error: unknown): boolean {
  return error instanceof ClusterError && error.type === 'index_not_found_exception';
}

/**
 * An index of ours, made on first use. Writes go through its alias with `require_alias`, so that after a
 * deletion it is made again with its mapping, and never by OpenSearch with a guessed one.
 */
export class OwnedIndex {
  private ready?: Promise<void>;

  constructor(
    readonly cluster: Cluster,
    readonly alias: string,
    private readonly mapping: Mapping,
    private readonly name = `${alias}-1`,
    private readonly sharedAlias?: string,
  ) {}

  /** Creates the index, or brings its mapping up to date. */
  ensure(): Promise<void> {
    this.ready ??= this.setUp().catch((error) => {
      this.ready = undefined;
      throw error;
    });
    return this.ready;
  }

  async writing<T>(write: () => Promise<T>): Promise<T> {
    await this.ensure();
    try {
      return await write();
    } catch (error) {
      if (!isMissingIndex(error)) throw error;
      this.ready = undefined;
      await this.ensure();
      return write();
    }
  }

  /** Current values, whether or not the index was refreshed. `fields` are all that is wanted of them. */
  async getAll<T>(ids: string[], fields?: string[]): Promise<Array<Versioned<T> | undefined>> {
    return ids.length === 0 ? [] : onceReady(() => this.fetch<T>(ids, fields));
  }

  private async fetch<T>(ids: string[], fields?: string[]): Promise<Array<Versioned<T> | undefined>> {
    const { docs } = await this.cluster.request<{ docs: Array<Fetched<T>> }>({
      method: 'POST',
      path: pathOf([this.alias], '_mget'),
      query: { _source_includes: fields?.join() },
      body: { ids },
    });
    return docs.map(({ found, error, _source, _version, _seq_no, _primary_term }) => {
      if (error && error.type !== 'index_not_found_exception') {
        throw new ClusterError(reasonOf(error) ?? `${this.alias} cannot be read`, 503, error);
      }
      return found ? { value: _source, _version, _seq_no, _primary_term } : undefined;
    });
  }

  async get<T>(id: string): Promise<Versioned<T> | undefined> {
    return (await this.getAll<T>([id]))[0];
  }

  /** Undefined if the condition in `only` does not hold. */
  async put<T extends object>(
    id: string,
    value: T,
    options: WriteOptions = {},
  ): Promise<Versioned<T> | undefined> {
    const query = { require_alias: true, refresh: options.refresh ?? true, ...conditionOf(options.only) };
    try {
      const { _version, _seq_no, _primary_term } = await this.writing(() =>
        this.cluster.request<Fetched<T>>({ method: 'PUT', path: this.pathOf(id), query, body: value }),
      );
      return { value, _version, _seq_no, _primary_term };
    } catch (error) {
      if (hasStatus(error, 409)) return undefined;
      throw error;
    }
  }

  /** Reads, changes and writes, again if another writer came between. Undefined from `change` writes nothing. */
  async update<T extends object>(
    id: string,
    change: (current: T | undefined) => T | undefined,
    refreshes: (next: T) => boolean = () => true,
  ): Promise<T | undefined> {
    for (;;) {
      const current = await this.get<T>(id);
      const next = change(current?.value);
      if (!next) return undefined;
      if (await this.put(id, next, { only: current ?? 'new', refresh: refreshes(next) })) return next;
    }
  }

  /** OpenSearch's reply, or undefined if there was no such document or revision. */
  async delete(id: string, only?: Revision): Promise<JsonObject | undefined> {
    try {
      const query = { refresh: true, ...conditionOf(only) };
      return await this.cluster.request<JsonObject>({ method: 'DELETE', path: this.pathOf(id), query });
    } catch (error) {
      if (hasStatus(error, 404) || hasStatus(error, 409)) return undefined;
      throw error;
    }
  }

  search<T, A = unknown>(body: JsonObject): Promise<SearchReply<T, A>> {
    return search<T, A>(this.cluster, [this.alias], body);
  }

  deleteByQuery(query: JsonObject): Promise<JsonObject> {
    return deleteByQuery(this.cluster, [this.alias], query);
  }

  private pathOf(id: string): string {
    return pathOf([this.alias], `_doc/${encodeURIComponent(id)}`);
  }

  private async setUp(): Promise<void> {
    const { version, ...fields } = this.mapping;
    const mappings = { dynamic: false, date_detection: false, ...fields, _meta: { version } };
    const path = pathOf([this.alias], '_mapping');
    const query = { ignore_unavailable: true, allow_no_indices: true, filter_path: '*.mappings._meta' };
    const [stored] = Object.values(
      await this.cluster.request<StoredMappings>({ method: 'GET', path, query }),
    );
    if (!stored) return this.create(mappings);
    if ((stored.mappings._meta?.version ?? 0) < version) {
      await this.cluster.request({ method: 'PUT', path, body: mappings });
    }
  }

  private async create(mappings: JsonObject): Promise<void> {
    const aliases = { [this.alias]: {}, ...(this.sharedAlias && { [this.sharedAlias]: {} }) };
    const settings = { number_of_shards: 1, auto_expand_replicas: '0-1' };
    try {
      await this.cluster.request({
        method: 'PUT',
        path: `/${this.name}`,
        body: { settings, mappings, aliases },
      });
    } catch (error) {
      if (!(error instanceof ClusterError) || error.type !== 'resource_already_exists_exception') throw error;
    }
  }
}

function conditionOf(only: WriteOptions['only']): Record<string, string | number> {
  if (only === 'new') return { op_type: 'create' };
  return only ? { if_seq_no: only._seq_no, if_primary_term: only._primary_term } : {};
}
