import type { TimeRange } from '../../common/advice';
import type { Anomaly } from '../../common/anomaly';
import type { JsonObject } from '../../common/json';
import { LIMITS } from '../../common/limits';
import { floorOf, severityOf, type AnomalyRecord, type StoredSeries } from '../../common/result';
import { ConditionalIndex, type Revised } from './conditional';
import type { Envelope } from './formats';
import type { OwnedIndex } from './owned_index';
import { all, count, not, overlapping } from './queries';

/** What an anomaly's incident and alerts have yet to take in. It is cleared last, so a crash loses none of it. */
export interface Change {
  /** From here on, the anomaly may have to do with others that it had not. */
  from: number;
  /** Until when it may wait for its causes. */
  wait_until: number;
  /** Of its results that came in real time: the first, the alarms, and those of a higher severity. */
  news: Array<StoredSeries & { record: AnomalyRecord }>;
  /** Incidents that it has left, because they were merged. */
  former: string[];
  /** Its results are gone. */
  removed?: true;
}

export interface StoredAnomaly extends Anomaly, Revised {
  /** The key of its run. */
  run: string;
  /** A digest of its detector's indices. */
  source: string;
  open: boolean;
  /** When its last result was written. */
  written_at: number;
  incident?: string;
  /** When that incident was made. Of two that merge, the older keeps its id. */
  incident_since?: number;
  /** The end of its last result that was news. */
  heard?: number;
  /** What its causes were last searched for, and how many times in a row that gave nothing. */
  searched?: { end: number; kind: string; failures: number };
  /** When to search for its causes, if that is due. */
  search_at?: number;
  change?: Change;
}

export interface Outlook {
  changed: boolean;
  searches: boolean;
  /** For each run with open anomalies, when the first of them closes. */
  closings: Map<string, number>;
}

const MOST_TERMS = 50_000;
const PRESENT = not({ term: { removed: true } });
const WORST_FIRST = [{ score: 'desc' }];
const dueBy = (field: string, time: number): JsonObject => ({ range: { [field]: { lte: time } } });

export function anomalyKey({ task_id, id }: Pick<Anomaly, 'task_id' | 'id'>): string {
  return task_id ? `${task_id}:${id}` : id;
}

/** Whether an alert waits for its causes. */
export function isUrgent({ heard, explanation }: StoredAnomaly): boolean {
  return heard !== undefined && !explanation;
}

export function changed(anomaly: StoredAnomaly, change: Partial<Change>): StoredAnomaly {
  const { from = anomaly.end, news = [], former = [], ...rest } = anomaly.change ?? {};
  return {
    ...anomaly,
    change: {
      wait_until: 0,
      ...rest,
      ...change,
      from: Math.min(from, change.from ?? Infinity),
      news: change.news ?? news,
      former: [...former, ...(change.former ?? [])],
    },
  };
}

export function removed(anomaly: StoredAnomaly): StoredAnomaly {
  return changed(
    { ...anomaly, open: false, search_at: undefined },
    { removed: true, wait_until: 0, news: [] },
  );
}

function searchable(anomaly: StoredAnomaly): JsonObject & { key: string } {
  const { detector_id, run, source, incident, start, end, closes_at, open, score, search_at, change } =
    anomaly;
  return {
    key: anomalyKey(anomaly),
    ...{ detector_id, run, source, incident, start, end, closes_at, open, score, search_at },
    severity: floorOf(severityOf(score)),
    urgent: isUrgent(anomaly),
    wait_until: change?.wait_until,
    removed: change?.removed,
    execution_end_time: anomaly.written_at,
  };
}

/** One document for each anomaly of each run. */
export class Anomalies extends ConditionalIndex<StoredAnomaly> {
  constructor(index: OwnedIndex) {
    super(index, 'anomaly', searchable);
  }

  /** What there is to do, in one search. */
  async outlook(now: number): Promise<Outlook> {
    type Count = { doc_count: number };
    type Runs = { runs: { buckets: Array<{ key: string; first: { value: number } }> } };
    const runs = {
      terms: { field: 'run', size: 2 * LIMITS.resultWindow, execution_hint: 'map' },
      aggs: { first: { min: { field: 'closes_at' } } },
    };
    const filters = [dueBy('wait_until', now), dueBy('search_at', now), { term: { open: true } }];
    const { aggregations } = await this.index.search<Envelope, { changed: Count; due: Count; open: Runs }>({
      size: 0,
      query: { bool: { should: filters } },
      aggs: {
        changed: { filter: filters[0] },
        due: { filter: filters[1] },
        open: { filter: filters[2], aggs: { runs } },
      },
    });
    return {
      changed: Boolean(aggregations?.changed.doc_count),
      searches: Boolean(aggregations?.due.doc_count),
      closings: new Map(aggregations?.open.runs.buckets.map(({ key, first }) => [key, first.value])),
    };
  }

  /** Those with a change that need wait no longer; the latest first. */
  changedBy(now: number, most: number): Promise<StoredAnomaly[]> {
    return this.find(dueBy('wait_until', now), most, [{ end: 'desc' }]);
  }

  /** For each source, the anomaly whose causes to search for next: open ones first, then by severity and time. */
  async toSearch(now: number, urgent: boolean, most: number): Promise<StoredAnomaly[]> {
    const { hits } = await this.index.search<Envelope>({
      size: most,
      query: all(dueBy('search_at', now), { term: { urgent } }),
      collapse: { field: 'source' },
      sort: [{ open: 'desc' }, { severity: 'desc' }, { end: 'desc' }],
      _source: ['driftwood'],
    });
    return hits.hits.map((hit) => this.valueOf(hit));
  }

  /** The worst first. */
  during(ranges: TimeRange[], most?: number, detectorIds?: string[]): Promise<StoredAnomaly[]> {
    const query = all(PRESENT, overlapping(ranges), detectorIds && { terms: { detector_id: detectorIds } });
    return this.find(query, most, most === undefined ? [] : WORST_FIRST);
  }

  /** With `most`, the worst first. `but` are keys to leave out, as far as a query can hold them. */
  async membersOf(
    incidents: string[],
    { most, detectors, but = [] }: { most?: number; detectors?: string[]; but?: string[] } = {},
  ): Promise<StoredAnomaly[]> {
    const found: StoredAnomaly[][] = [];
    const own = detectors && { terms: { detector_id: detectors } };
    const others = not({ terms: { key: but.slice(0, MOST_TERMS) } });
    for (let at = 0; at < incidents.length; at += MOST_TERMS) {
      const query = all(PRESENT, own, others, { terms: { incident: incidents.slice(at, at + MOST_TERMS) } });
      found.push(await this.find(query, most, most ? WORST_FIRST : []));
    }
    return found.flat();
  }

  /** The keys of the runs that have anomalies of a detector. */
  async runsOf(detectorId: string): Promise<string[]> {
    const { aggregations } = await this.index.search<Envelope, { runs: { buckets: Array<{ key: string }> } }>(
      {
        size: 0,
        query: { term: { detector_id: detectorId } },
        aggs: { runs: { terms: { field: 'run', size: LIMITS.resultWindow } } },
      },
    );
    return aggregations?.runs.buckets.map(({ key }) => key) ?? [];
  }

  /** Marks them, so that their incidents follow before they are deleted. */
  async remove(query: JsonObject): Promise<void> {
    for (let some: StoredAnomaly[]; (some = await this.find(all(PRESENT, query), 5000)).length > 0;)
      await this.write(some.map(removed));
  }

  count(query: JsonObject): Promise<number> {
    return count(this.index.cluster, [this.index.alias], query);
  }
}
