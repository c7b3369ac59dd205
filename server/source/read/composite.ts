import type { TimeRange } from '../../../common/advice';
import { ClusterError } from '../../../common/cluster';
import type { JsonObject } from '../../../common/json';
import type { Source } from '../../../common/source';
import { isCausedBy, type Reply, type Searcher } from '../searcher';
import { FIRST_INTERVALS, PAGE_SIZE, Stride, walk, type Batch, type Fetched } from './stride';

export interface Bucket {
  /** The start of the bucket's interval. */
  time: number;
  key: JsonObject;
  doc_count: number;
  [aggregation: string]: unknown;
}

export interface Stats {
  count: number;
  sum: number;
  min: number | null;
  max: number | null;
}

export interface CompositeSpec {
  intervalMs: number;
  /** The name of the first source, which is the time. */
  timeName: string;
  pageSize?: number;
  /** The other sources. */
  sources(): JsonObject[];
  aggregations: JsonObject;
  /** Aggregations over a whole window, and whether their results call for searching it again with other sources. */
  audit?: { aggregations(): JsonObject; revise(results: JsonObject, documents: number): boolean };
}

type Results = JsonObject & { groups: { buckets: Bucket[] }; times?: Stats };

/** Refuses a page that ends where the one before it did. Its groups would be counted again and again. */
export function requireAdvance(after: JsonObject | undefined, last: JsonObject | undefined): void {
  if (!after || !last || JSON.stringify(after) !== JSON.stringify(last)) return;
  throw new ClusterError('OpenSearch gave the same page of groups twice, so the rest cannot be read', 502);
}

/** Pages through a composite aggregation whose first source is the time. */
export function compositePager(
  searcher: Searcher,
  source: Source,
  spec: CompositeSpec,
): (range: TimeRange) => AsyncGenerator<Batch<Bucket>> {
  const { intervalMs, timeName, audit } = spec;
  const stride = new Stride(intervalMs, FIRST_INTERVALS * intervalMs, source.chunk_ms);
  const time = {
    [timeName]: { date_histogram: { field: source.time_field, fixed_interval: `${intervalMs}ms` } },
  };
  let size = spec.pageSize ?? source.page_size ?? PAGE_SIZE;

  async function search(range: TimeRange, after?: JsonObject): Promise<[Bucket[], Reply<Results>]> {
    const audits = after ? {} : (audit?.aggregations() ?? {});
    const groups = {
      composite: { size, sources: [time, ...spec.sources()], after },
      aggs: spec.aggregations,
    };
    const aggs = after ? { groups } : { groups, times: { stats: { field: source.time_field } }, ...audits };
    try {
      const reply = await searcher.search<Results>(
        { aggs, track_total_hits: Object.keys(audits).length > 0 },
        { range },
      );
      const buckets = reply.aggregations?.groups.buckets ?? [];
      requireAdvance(after, buckets.at(-1)?.key);
      for (const bucket of buckets) bucket.time = Number(bucket.key[timeName]);
      return [buckets, reply];
    } catch (error) {
      const isTooBig =
        isCausedBy(error, 'too_many_buckets_exception') || isCausedBy(error, 'circuit_breaking_exception');
      if (!isTooBig || size <= 10) throw error;
      size = Math.ceil(size / 4);
      return search(range, after);
    }
  }

  async function fetch(window: TimeRange): Promise<Fetched<Bucket>> {
    const [items, { aggregations, hits, took }] = await search(window);
    if (aggregations && audit?.revise(aggregations, hits.total?.value ?? 0)) return fetch(window);
    const { min, max } = aggregations?.times ?? {};
    return {
      items,
      fill: items.length / size,
      tookMs: took,
      earliest: min ?? undefined,
      latest: max ?? undefined,
    };
  }

  async function* overflow(step: TimeRange, first: Bucket[]): AsyncGenerator<Bucket[]> {
    for (let buckets = first; ; [buckets] = await search(step, buckets[buckets.length - 1].key)) {
      yield buckets;
      if (buckets.length < size) return;
    }
  }

  return (range) => walk(range, stride, { fetch, overflow });
}
