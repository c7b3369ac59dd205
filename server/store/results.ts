import { hasStatus, type Cluster, type Hit, type SearchReply } from '../../common/cluster';
import type { Detector } from '../../common/detector';
import { InputError } from '../../common/errors';
import type { JsonObject } from '../../common/json';
import { LIMITS } from '../../common/limits';
import type { StoredSeries } from '../../common/result';
import { bulkAmend, operation } from './bulk';
import { FLATTENED_FORECASTS, MAPPINGS, type Mapping } from './mappings';
import { all, deleteByQuery, narrowed, ofTask, refresh, search } from './queries';
import type { Rereads } from './rereads';
import { ResultFamily } from './result_family';

const PAGE = 2000;

export interface ResultScope {
  /** Whose results, in the default and in their custom indices. Undefined: everything in the default ones. */
  detectors?: Detector[];
  /** `series` (the default) holds StoredSeries; `buckets` holds StoredBucket and StoredInfluencer. */
  kind?: 'series' | 'buckets' | 'flattened' | 'forecasts';
  /** A historical task's id, or null for live results alone. Undefined: both. */
  taskId?: string | null;
  /** A custom result index to search as well, or alone. */
  custom?: { index: string; only?: boolean };
}

export type Families = {
  series: ResultFamily;
  buckets: ResultFamily;
  flattened?: ResultFamily;
};

export class Results {
  readonly defaults: Families;
  /** In place of `defaults.series`, for forecasters. */
  readonly forecasts: ResultFamily;
  private readonly custom = new Map<string, ResultFamily>();
  private made?: Promise<unknown>;

  constructor(
    private readonly cluster: Cluster,
    prefix: string,
    private readonly rereads?: Rereads,
  ) {
    this.defaults = {
      series: new ResultFamily(cluster, `${prefix}-results`, MAPPINGS.series),
      buckets: new ResultFamily(cluster, `${prefix}-buckets`, MAPPINGS.buckets),
    };
    this.forecasts = new ResultFamily(cluster, `${prefix}-forecasts`, MAPPINGS.forecasts);
  }

  /** The families that are not custom. */
  get shared(): ResultFamily[] {
    return [...Object.values(this.defaults), this.forecasts];
  }

  /** Where a detector's results go. */
  familiesOf({ name, forecast, results: { index, flatten } }: Detector): Families {
    if (!index) return forecast ? { ...this.defaults, series: this.forecasts } : this.defaults;
    const flat = forecast ? FLATTENED_FORECASTS : MAPPINGS.flattened;
    const copy = flatten && this.family(`${index}_flattened_${name.toLowerCase()}`, flat);
    const series = this.family(index, forecast ? MAPPINGS.forecasts : MAPPINGS.series);
    return { buckets: this.defaults.buckets, series, ...(copy && { flattened: copy }) };
  }

  /** The body's query is narrowed to the scope. A partial search rejects. */
  async search<T = StoredSeries, A = unknown>(
    scope: ResultScope,
    body: JsonObject,
  ): Promise<SearchReply<T, A>> {
    // Without any index a reply has no aggregations. Failing to make one is no reason to fail a search.
    this.made ??= Promise.all(Object.values(this.defaults).map((family) => family.newest())).catch(
      () => (this.made = undefined),
    );
    await this.made;
    return search<T, A>(this.cluster, this.aliasesOf(scope), narrowed(body, filterOf(scope)));
  }

  /** Gives OpenSearch's delete-by-query reply. Anomalies and incidents follow. */
  async delete(scope: ResultScope, query?: JsonObject): Promise<JsonObject> {
    type Touched = { detectors: { buckets: Array<{ key: string; from: { value: number } }> } };
    const aliases = this.aliasesOf(scope);
    const doomed = all(filterOf(scope), query);
    const detectors = {
      terms: { field: 'detector_id', size: LIMITS.resultWindow },
      aggs: { from: { min: { field: 'data_start_time' } } },
    };
    await refresh(this.cluster, aliases);
    const { aggregations } = await search<unknown, Touched>(this.cluster, aliases, {
      size: 0,
      query: all(doomed, { exists: { field: 'incident_id' } }),
      aggs: { detectors },
    });
    const touched = aggregations?.detectors.buckets ?? [];
    return deleteByQuery(this.cluster, aliases, doomed).finally(() =>
      this.rereads?.add(...touched.map(({ key, from }) => ({ detector_id: key, from: from.value }))),
    );
  }

  /** Deletes matching results of every kind. */
  async deleteOf(detector: Detector, query?: JsonObject): Promise<void> {
    const own = all({ term: { detector_id: detector.id } }, query);
    await deleteByQuery(this.cluster, this.everyAliasOf(detector), own);
  }

  /** Makes what was written for the detector searchable. */
  refresh(detector: Detector): Promise<void> {
    return refresh(this.cluster, this.everyAliasOf(detector));
  }

  /** All matching results, in time order. */
  async *pages<T>(scope: ResultScope, query: JsonObject): AsyncGenerator<Array<Hit<T>>> {
    const sort = ['data_start_time', ...(scope.kind === 'buckets' ? BUCKET_ORDER : SERIES_ORDER)];
    for (let page: Array<Hit<T>> = [], more = true; more; more = page.length === PAGE) {
      const body = { size: PAGE, query, sort, search_after: page.at(-1)?.sort };
      yield (page = (await this.search<T>(scope, body)).hits.hits);
    }
  }

  /** Merges what `change` returns into each matching result. */
  async amend<T>(
    scope: ResultScope,
    query: JsonObject,
    change: (result: T) => object | undefined,
  ): Promise<void> {
    for await (const page of this.pages<T>(scope, query)) {
      for (const index of new Set(page.map((hit) => hit._index))) {
        const updates = page.flatMap(({ _index, _id, _source }) => {
          const doc = _index === index && change(_source);
          return doc ? [operation('update', { _id }, { doc })] : [];
        });
        await bulkAmend(this.cluster, index, updates);
      }
    }
  }

  /** Makes the detector's custom indices and checks its pipeline; InputError if that cannot be done. */
  async prepare(detector: Detector): Promise<void> {
    const { index, pipeline } = detector.results;
    if (pipeline) {
      const path = `/_ingest/pipeline/${encodeURIComponent(pipeline)}`;
      await this.cluster.request({ method: 'GET', path }).catch((error) => {
        if (!hasStatus(error, 404)) throw error;
        throw new InputError(
          'results.pipeline',
          `there is no ingest pipeline "${pipeline}"; create it first`,
        );
      });
    }
    if (!index) return;
    for (const family of Object.values(this.familiesOf(detector))) {
      await family.newest().catch((error) => {
        if (!hasStatus(error, 400)) throw error;
        throw new InputError('results.index', `cannot be made (${error.message}); choose another name`);
      });
    }
  }

  private family(alias: string, mapping: Mapping): ResultFamily {
    const family = this.custom.get(alias) ?? new ResultFamily(this.cluster, alias, mapping);
    this.custom.set(alias, family);
    return family;
  }

  private everyAliasOf(detector: Detector): string[] {
    // A forecaster may have been given its custom index later.
    const earlier = detector.forecast && detector.results.index ? [this.forecasts] : [];
    return [...Object.values(this.familiesOf(detector)), ...earlier].map((family) => family.alias);
  }

  private aliasesOf({ detectors = [], kind = 'series', custom }: ResultScope): string[] {
    if (custom?.only) return [custom.index];
    if (kind === 'forecasts') {
      const own = detectors.map((detector) => this.familiesOf(detector).series.alias);
      return [...new Set([this.forecasts.alias, ...own, ...(custom ? [custom.index] : [])])];
    }
    const own = detectors.map((detector) => this.familiesOf(detector)[kind]?.alias);
    // An empty list of indices would search them all.
    const always = this.defaults[kind]?.alias ?? own.find(Boolean) ?? this.defaults.series.alias;
    return [...new Set([always, ...own, custom?.index])].filter((alias) => alias !== undefined);
  }
}

const SERIES_ORDER = ['analysis_index', 'series_id'];
const BUCKET_ORDER = ['result_type', 'field', 'value'];

function filterOf({ detectors, taskId }: ResultScope): JsonObject {
  return all(
    detectors && { terms: { detector_id: detectors.map(({ id }) => id) } },
    taskId === undefined ? undefined : ofTask(taskId),
  );
}
