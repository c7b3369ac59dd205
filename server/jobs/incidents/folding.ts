/** Keeps the stored anomalies in line with the stored results. Doing it twice changes nothing. */
import { createHash } from 'node:crypto';
import { categoryId } from '../../../common/anomaly';
import { unexplained } from '../../../common/causes';
import type { SearchReply } from '../../../common/cluster';
import type { Detector } from '../../../common/detector';
import type { JsonObject } from '../../../common/json';
import { floorOf, severityOf, type StoredSeries } from '../../../common/result';
import { incidentId } from '../../../common/result_keys';
import { completed, extended, type Unusual } from '../../engine/incidents/grouping/anomalies';
import { anomalyKey, changed, removed, type Change, type StoredAnomaly } from '../../store/anomalies';
import { all, IS_INTERIM, not } from '../../store/queries';
import { liveKey } from '../../store/runs';
import { sameJson } from '../../store/same_json';
import type { Store } from '../../store/store';
import { withSearchIfDue } from './search_times';

const AT_ONCE = 1000;
const RESULTS_AT_ONCE = 2000;
const MOST_NEWS = 20;

/** One run's results from `from` up to its committed `cursor`. */
export interface Reading {
  store: Store;
  detector: Detector;
  taskId?: string;
  from: number;
  newsFrom: number;
  cursor: number;
  /** The run will score no more. */
  over: boolean;
}

const runOf = ({ detector, taskId }: Reading): string => taskId ?? liveKey(detector.id);
const since = (time: number): JsonObject => ({ range: { data_start_time: { gte: time } } });

function search<A>(
  reading: Reading,
  filter: JsonObject,
  body: JsonObject,
): Promise<SearchReply<Unusual<StoredSeries>, A>> {
  const { store, detector, taskId = null, cursor } = reading;
  const committed = { range: { data_end_time: { lte: cursor } } };
  const query = all(filter, committed, not(IS_INTERIM), { exists: { field: 'incident_id' } });
  return store.results.search({ detectors: [detector], taskId }, { ...body, query, track_total_hits: false });
}

/** The anomalies that have results in the span, or had, or that a cursor which went back has opened again. */
async function touchedIds(reading: Reading): Promise<string[]> {
  type Key = { id: string };
  const { store, from, cursor, over } = reading;
  const reopened = all({ term: { open: false } }, { range: { closes_at: { gt: cursor } } });
  const should = [{ range: { end: { gt: from } } }, ...(over ? [] : [reopened])];
  const stored = await store.anomalies.find(all({ term: { run: runOf(reading) } }, { bool: { should } }));
  const ids = new Set(stored.map(({ id }) => id));
  for (let after: Key | undefined; ;) {
    const composite = { size: 5 * AT_ONCE, after, sources: [{ id: { terms: { field: 'incident_id' } } }] };
    const reply = await search<{ ids: { buckets: Array<{ key: Key }> } }>(reading, since(from), {
      size: 0,
      aggs: { ids: { composite } },
    });
    const keys = reply.aggregations?.ids.buckets.map(({ key }) => key) ?? [];
    for (const { id } of keys) ids.add(id);
    // An id holds its anomaly's start, so the latest come first.
    if (keys.length < composite.size) return [...ids].sort().reverse();
    after = keys.at(-1);
  }
}

async function* resultsOf(reading: Reading, filter: JsonObject): AsyncGenerator<Unusual<StoredSeries>> {
  for (let after: unknown[] | undefined; ;) {
    const body = { size: RESULTS_AT_ONCE, sort: ['data_start_time', 'series_id'], search_after: after };
    const { hits } = (await search(reading, filter, body)).hits;
    for (const { _source } of hits) yield _source;
    if (hits.length < RESULTS_AT_ONCE) return;
    after = hits.at(-1)?.sort;
  }
}

function withNews(news: Change['news'], result: Unusual<StoredSeries>): Change['news'] {
  const floor = floorOf(severityOf(result.record.score));
  if (!result.record.alarm && news.some(({ record }) => record.score >= floor)) return news;
  return [...news.slice(0, MOST_NEWS - 1), result];
}

function started(reading: Reading, stored: StoredAnomaly | undefined): Partial<StoredAnomaly> {
  const { indices } = reading.detector.source;
  return {
    task_id: reading.taskId,
    run: runOf(reading),
    source: createHash('sha256').update(indices.join()).digest('base64url').slice(0, 16),
    ...(indices.length === 0 && { explanation: unexplained('posted documents are not kept') }),
    ...stored,
    ...(stored?.change && { change: { ...stored.change, removed: undefined } }),
  };
}

async function addCategories(
  { store, detector, taskId }: Reading,
  anomalies: StoredAnomaly[],
): Promise<void> {
  const ids = [...new Set(anomalies.flatMap(({ entity }) => categoryId(entity) ?? []))];
  if (ids.length === 0) return;
  const { categories } = await store.categories.list(detector.id, { taskId, ids });
  const byId = new Map(
    categories.map(({ category_id, template, terms }) => [category_id, { template, terms }]),
  );
  for (const anomaly of anomalies)
    anomaly.category = byId.get(categoryId(anomaly.entity) ?? 0) ?? anomaly.category;
}

async function fold(reading: Reading, ids: string[]): Promise<void> {
  const { store, detector, taskId, from, newsFrom, cursor, over } = reading;
  const found = await store.anomalies.getAll(ids.map((id) => anomalyKey({ id, task_id: taskId })));
  const stored = new Map(ids.map((id, position) => [id, found[position]]));
  // One that ended before the span only grows. Any other is put together from all of its results.
  const grown = found.filter(
    (each): each is StoredAnomaly => !!each && each.end <= from && !each.change?.removed,
  );
  const folded = new Map(grown.map((anomaly) => [anomaly.id, anomaly]));
  const rebuilt = ids.filter((id) => !folded.has(id));
  const should = [
    all({ terms: { incident_id: [...folded.keys()] } }, since(from)),
    { terms: { incident_id: rebuilt } },
  ];
  for await (const result of resultsOf(reading, { bool: { should } })) {
    const id = incidentId(detector.id, result.series_id, result.record.incident_start);
    const earlier = folded.get(id);
    let anomaly = {
      ...(earlier ?? started(reading, stored.get(id))),
      ...extended(earlier, result, detector),
      written_at: result.execution_end_time,
    } as StoredAnomaly;
    if (result.data_start_time >= newsFrom && anomaly.end > (anomaly.heard ?? -Infinity)) {
      const news = withNews(anomaly.change?.news ?? [], completed(result, detector, earlier));
      anomaly = changed({ ...anomaly, heard: anomaly.end }, { news });
    }
    folded.set(id, anomaly);
  }
  await addCategories(reading, [...folded.values()]);
  const now = Date.now();
  const changes = [...stored].flatMap(([id, before]) => {
    const anomaly = folded.get(id);
    if (!anomaly) return before && !before.change?.removed ? removed(before) : [];
    const after = { ...anomaly, open: !over && cursor < anomaly.closes_at };
    if (before?.end === after.end && sameJson(after, before)) return [];
    const next = changed(after, { from: Math.min(before?.end ?? after.start, after.end) });
    return detector.source.indices.length > 0 ? withSearchIfDue(next, before, now) : next;
  });
  await store.anomalies.write(changes);
}

/** Yields after each batch that is not the last, so that a long history holds up no other detector. */
export async function* foldResults(reading: Reading): AsyncGenerator<void> {
  await reading.store.results.refresh(reading.detector);
  const ids = await touchedIds(reading);
  for (let at = 0; at < ids.length; at += AT_ONCE) {
    if (at > 0) yield;
    await fold(reading, ids.slice(at, at + AT_ONCE));
  }
}
