import { labelOf } from '../../../../common/result_keys';
import type { Scope } from '../../../../common/app/queries';
import { EXACT_COUNTS, type Tally } from '../../../../common/app/replies';
import type { SearchReply } from '../../../../common/cluster';
import type { Detector } from '../../../../common/detector';
import type { JsonObject } from '../../../../common/json';
import type { StoredSeries } from '../../../../common/result';
import { not } from '../../../store/queries';
import type { Context } from '../../context';

/** The results of some detectors that the caller may see, from real time or from one historical run each. */
export interface Results {
  detectors: Detector[];
  /** The historical run whose results these are. */
  taskOf(detector: Detector): string | undefined;
  search<A = unknown, T = StoredSeries>(
    filter: JsonObject[],
    body: JsonObject,
    kind?: 'series' | 'buckets',
  ): Promise<SearchReply<T, A>>;
}

async function tasksOf(
  context: Context,
  detectors: Detector[],
  history: string,
): Promise<Map<string, string>> {
  const ids = detectors.map(({ id }) => id);
  if (history !== 'latest') return new Map(ids.map((id) => [id, history]));
  const runs = await context.store.runs.newestHistorical(ids);
  return new Map([...runs].map(([id, { task_id }]) => [id, task_id]));
}

/** One detector must exist. Of several, those that are gone are passed over, and the others still show. */
async function detectorsOf({ catalog }: Context, ids: string[] | undefined): Promise<Detector[]> {
  if (ids?.length === 1) return [await catalog.get(ids[0])];
  const wanted = ids && new Set(ids);
  return (await catalog.list()).filter(({ id }) => wanted?.has(id) ?? true);
}

export async function openResults(
  context: Context,
  { detectors: ids, history }: Pick<Scope, 'detectors' | 'history'>,
  allRuns: boolean = false,
): Promise<Results> {
  const { catalog } = context;
  const detectors = await detectorsOf(context, ids);
  const tasks = history === undefined ? undefined : await tasksOf(context, detectors, history);
  const ofTasks = tasks ? [{ terms: { task_id: [...tasks.values()] } }] : [];
  return {
    detectors,
    taskOf: ({ id }) => tasks?.get(id),
    search: (filter, body, kind = 'series') =>
      catalog.searchResults(
        { detectors, kind, taskId: tasks || allRuns ? undefined : null },
        { size: 0, track_total_hits: false, ...body, query: { bool: { filter: [...ofTasks, ...filter] } } },
      ),
  };
}

/** Results belong to the span that their interval starts in. Every count and every list goes by this. */
export function within({ from, to }: { from: number; to: number }): JsonObject {
  return { range: { data_start_time: { gte: from, lt: to, format: 'epoch_millis' } } };
}

export const ANOMALOUS = { exists: { field: 'incident_id' } };

export function anomaliesIn(scope: Partial<Scope>): JsonObject[] {
  const { series_id, incident_id, filters = [], min_score = 0 } = scope;
  return [
    ANOMALOUS,
    ...(series_id === undefined ? [] : [{ term: { series_id } }]),
    ...(incident_id === undefined ? [] : [{ term: { incident_id } }]),
    ...(min_score > 0 ? [{ range: { 'record.score': { gte: min_score } } }] : []),
    ...filters.map(({ name, values, negate }) => {
      const labelled = { terms: { labels: values.map((value) => labelOf({ name, value })) } };
      return negate ? not(labelled) : labelled;
    }),
  ];
}

/** Scores level off at 100, where the probability still tells them apart. */
export const WORST_FIRST = [
  { 'record.score': 'desc' },
  { 'record.probability': 'asc' },
  { data_start_time: 'asc' },
];

export function perDetector(count: number, aggs: JsonObject): JsonObject {
  return { aggs: { each: { terms: { field: 'detector_id', size: Math.max(1, count) }, aggs } } };
}

export interface Metric {
  value: number | null;
}

export interface Buckets<B, Key = string> {
  /** Of `terms`: the documents of the buckets that were left out. */
  sum_other_doc_count?: number;
  buckets: Array<B & { key: Key; doc_count: number }>;
}

export interface TopHit<T = StoredSeries> {
  hits: { hits: Array<{ _source: T }> };
}

export interface TallyReply {
  score: Metric;
  incidents: Metric;
}

/** `cardinality` is exact in practice up to its threshold, and takes about 8 bytes a bucket for each unit of it. */
export function countIncidents(exactUpTo: number = EXACT_COUNTS): JsonObject {
  return { cardinality: { field: 'incident_id', precision_threshold: exactUpTo } };
}

export const TALLY = { score: { max: { field: 'record.score' } }, incidents: countIncidents() };

export function tallyOf(reply: TallyReply | undefined): Tally {
  return { score: reply?.score.value ?? 0, incidents: reply?.incidents.value ?? 0 };
}
