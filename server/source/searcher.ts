import type { TimeRange } from '../../common/advice';
import {
  ClusterError,
  requireComplete,
  type Cluster,
  type ClusterRequest,
  type SearchReply,
} from '../../common/cluster';
import { InputError } from '../../common/errors';
import type { JsonObject } from '../../common/json';
import type { Source } from '../../common/source';
import { explainLookupFilter } from './access/lookup_filter';
import { groupsByField, withoutOrdinals } from './access/ordinals';
import { isSecured } from './access/presence';
import { indexPath, indicesQuery } from './indices';
import { derivedFields, withScripts } from './scripts/scripts';

/** The part of a source that says which documents are meant. */
export type Scope = Pick<Source, 'indices' | 'indices_options' | 'runtime_fields' | 'query'> & {
  time_field?: string;
};

export type Reply<A = unknown> = SearchReply<JsonObject, A> & {
  _scroll_id?: string;
  _clusters?: { skipped?: number };
};

export interface Narrowing {
  range?: Partial<TimeRange>;
  filters?: JsonObject[];
  scroll?: string;
}

type Capabilities = { fields: Record<string, JsonObject> };

const NUMERIC_TYPES =
  /^(byte|short|integer|(unsigned_)?long|(half_|scaled_)?float|double|token_count|date(_nanos)?|boolean)$/;

/** Whether the error, or any of its causes, is of this type. */
export function isCausedBy(error: unknown, type: string): error is ClusterError {
  return error instanceof ClusterError && JSON.stringify(error.detail).includes(`"type":"${type}"`);
}

/** Whether OpenSearch objected to what was asked, and not to who asked or when. */
export function isRequestFault(error: unknown): error is ClusterError {
  if (!(error instanceof ClusterError)) return false;
  // Some faults of an aggregation or a script, such as a failed cast, come as a 500.
  const isFailedShard =
    error.status === 500 && /^(search_phase|aggregation)_execution_exception$/.test(error.detail.type ?? '');
  return error.status === 400 || error.status === 404 || isFailedShard;
}

function explainIndexError(error: unknown): never {
  if (isCausedBy(error, 'index_not_found_exception')) {
    const name = String(error.detail.index ?? error.detail.root_cause?.[0]?.index ?? 'that is named');
    throw new InputError(
      'source.indices',
      `the index ${name} does not exist; create it, or correct the name`,
    );
  }
  if (isCausedBy(error, 'index_closed_exception')) {
    throw new InputError(
      'source.indices',
      `the index ${String(error.detail.index)} is closed; open it, or leave it out`,
    );
  }
  if (isCausedBy(error, 'no_such_remote_cluster_exception')) {
    throw new InputError('source.indices', `${error.message}; connect that cluster, or correct the name`);
  }
  throw error;
}

/** Searches of one source: within its indices and filter, complete or failed, and true to field masking. */
export class Searcher {
  searches = 0;
  searchMs = 0;
  private readonly warnings = new Set<string>();
  private readonly textFields = new Set<string>();
  private readonly path: string;
  private readonly derived?: JsonObject;
  private readonly filters: JsonObject[];

  constructor(
    readonly cluster: Cluster,
    readonly scope: Scope,
  ) {
    this.path = indexPath(scope.indices);
    this.derived = derivedFields(scope);
    this.filters = Object.keys(scope.query ?? {}).length > 0 ? [withScripts(scope.query ?? {})] : [];
  }

  /** Calls a route under the source's indices. */
  request<T>(route: string, request: Omit<ClusterRequest, 'path'>): Promise<T> {
    const query = { ...indicesQuery(this.scope.indices_options), ...request.query };
    return this.cluster
      .request<T>({ ...request, path: `/${this.path}/${route}`, query })
      .catch(explainIndexError)
      .catch((error) => explainLookupFilter(error, this.scope.indices));
  }

  async search<A>(body: JsonObject, { range, filters = [], scroll }: Narrowing = {}): Promise<Reply<A>> {
    const bounds = { gte: range?.start, lt: range?.end, format: 'epoch_millis' };
    const isBounded = bounds.gte !== undefined || bounds.lt !== undefined;
    const within = isBounded ? [{ range: { [this.scope.time_field ?? '']: bounds } }] : [];
    const isAtRisk = groupsByField(body) && (await isSecured(this.cluster));
    const safe = isAtRisk ? await withoutOrdinals(body, (field) => this.hasOrdinals(field)) : body;
    const reply = await this.request<Reply<A>>('_search', {
      method: 'POST',
      query: { allow_partial_search_results: false, request_cache: false, scroll },
      body: {
        size: 0,
        ...(!scroll && { track_total_hits: false }),
        derived: this.derived,
        query: { bool: { filter: [...within, ...this.filters, ...filters] } },
        ...safe,
      },
    });
    if (reply._shards.total === 0) this.foundNoIndex();
    return this.accept(reply);
  }

  /** Counts a search, and fails it unless every shard of every cluster answered. */
  accept<A>(reply: Reply<A>): Reply<A> {
    this.searches++;
    this.searchMs += reply.took;
    const { total, successful } = requireComplete(reply)._shards;
    if (successful < total) throw new ClusterError(`Only ${successful} of ${total} shards answered`, 503);
    if (reply._clusters?.skipped) throw new ClusterError('A remote cluster did not answer', 503);
    return reply;
  }

  foundNoIndex(): void {
    const problem = `no open index matches ${this.scope.indices.join(',')}`;
    if (!this.scope.indices_options?.allow_no_indices) {
      throw new InputError('source.indices', `${problem}; create one, or correct the pattern`);
    }
    this.warn(`There is no data, because ${problem}.`);
  }

  warn(warning: string): void {
    this.warnings.add(warning);
  }

  takeWarnings(): string[] {
    const warnings = [...this.warnings];
    this.warnings.clear();
    return warnings;
  }

  /** A field that no index has counts as one that does, since it may be mapped at any moment. */
  private async hasOrdinals(field: string): Promise<boolean> {
    if (Object.hasOwn(this.derived ?? {}, field)) return false;
    if (this.textFields.has(field)) return true;
    const { fields } = await this.request<Capabilities>('_field_caps', {
      method: 'GET',
      query: { fields: field },
    });
    const types = Object.keys(fields[field] ?? {});
    if (types.some((type) => !NUMERIC_TYPES.test(type))) this.textFields.add(field);
    return types.length === 0 || this.textFields.has(field);
  }
}
