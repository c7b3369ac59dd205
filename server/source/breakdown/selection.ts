/** The documents that a search for causes looks at. */
import type { TimeRange } from '../../../common/advice';
import type { Period } from '../../../common/breakdown';
import type { Where } from '../../../common/causes';
import { ClusterError, type Cluster } from '../../../common/cluster';
import type { JsonObject } from '../../../common/json';
import type { Source } from '../../../common/source';
import { isSecured } from '../access/presence';
import { entityFilter } from '../advice/samples';
import type { MappedField } from '../field_types';
import { columnOf, type Column } from '../read/columns';
import { timeSort } from '../read/raw';
import type { Reply, Searcher } from '../searcher';

/** Periods of normal times are left out, the furthest first, while they hold more documents than this. */
const MOST_NORMAL_DOCUMENTS = 300_000;
/** A secured cluster groups without global ordinals, which takes about so many times as long. */
const SECURED_COST = 5;
/** Of each kind, so many are kept whatever their size. */
const FEWEST_PERIODS = 3;

/** The same cluster, but no request outlasts the deadline, here or on a node. */
export function withDeadline(cluster: Cluster, deadline: number): Cluster {
  return {
    request: async (request) => {
      const timeoutMs = deadline - Date.now();
      if (timeoutMs <= 0) throw new ClusterError('OpenSearch did not answer in time', 0, { type: 'timeout' });
      const query = {
        ...request.query,
        ...(request.path.endsWith('/_search') && { timeout: `${timeoutMs}ms` }),
      };
      return cluster.request({ ...request, query, timeoutMs });
    },
  };
}

export const anyOf = (queries: JsonObject[]): JsonObject => ({
  bool: { should: queries, minimum_should_match: 1 },
});

export class Selection {
  constructor(
    readonly searcher: Searcher,
    readonly source: Source,
    readonly mapped: Map<string, MappedField>,
    readonly filters: JsonObject[] = [],
  ) {}

  narrowed(filter: JsonObject): Selection {
    return new Selection(this.searcher, this.source, this.mapped, [...this.filters, filter]);
  }

  column(name: string): Column {
    return columnOf(name, new Set(['split']), this.mapped);
  }

  during({ start, end }: TimeRange): JsonObject {
    return { range: { [this.source.time_field]: { gte: start, lt: end, format: 'epoch_millis' } } };
  }

  /** The documents that have all of these values. */
  async at(where: Where): Promise<JsonObject> {
    const each = Object.entries(where).map(([name, value]) =>
      entityFilter(this.searcher, this.column(name), value),
    );
    return { bool: { filter: await Promise.all(each) } };
  }

  search<A>(body: JsonObject, periods: TimeRange[], filters: JsonObject[] = []): Promise<Reply<A>> {
    // The outer range lets a node skip whole shards.
    const range = {
      start: Math.min(...periods.map(({ start }) => start)),
      end: Math.max(...periods.map(({ end }) => end)),
    };
    const times = periods.length > 1 ? [anyOf(periods.map((period) => this.during(period)))] : [];
    return this.searcher.search<A>(body, { range, filters: [...times, ...this.filters, ...filters] });
  }

  /** How many documents of the periods match each query. */
  async counts(periods: TimeRange[], queries: JsonObject[]): Promise<number[]> {
    type Counts = { each: { buckets: Array<{ doc_count: number }> } };
    const { aggregations } = await this.search<Counts>(
      { aggs: { each: { filters: { filters: queries } } } },
      periods,
    );
    return queries.map((_, q) => aggregations?.each.buckets[q].doc_count ?? 0);
  }

  /** The time of the source's first document, if that is before `end`. */
  async earliest(end: number): Promise<number> {
    const body = { size: 1, _source: false, sort: timeSort(this.source.time_field, 'asc') };
    const { hits } = await this.searcher.search(body, { range: { end } });
    return Number(hits.hits[0]?.sort?.[0] ?? end);
  }

  /** Those of the periods that can be afforded, and how many documents each has. */
  async affordable(periods: Period[]): Promise<Map<Period, number>> {
    const counts = await this.counts(
      periods,
      periods.map((period) => this.during(period)),
    );
    const kept = new Map(periods.map((period, p) => [period, counts[p]]));
    let documents = counts.slice(1).reduce((sum, count) => sum + count, 0);
    const most = MOST_NORMAL_DOCUMENTS / ((await isSecured(this.searcher.cluster)) ? SECURED_COST : 1);
    for (let p = periods.length - 1; p > 0 && documents > most; p--) {
      if (periods.slice(0, p).filter(({ kind }) => kind === periods[p].kind).length < FEWEST_PERIODS)
        continue;
      kept.delete(periods[p]);
      documents -= counts[p];
    }
    return kept;
  }
}
