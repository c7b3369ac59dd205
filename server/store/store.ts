import type { Category } from '../../common/category';
import type { SearchReply } from '../../common/cluster';
import type { Detector } from '../../common/detector';
import type { JsonObject } from '../../common/json';
import type { StoredSeries } from '../../common/result';
import type { Calendar, FilterList } from '../../common/rule';
import type { Run } from '../../common/run';

export interface Revision {
  _seq_no: number;
  _primary_term: number;
}

export interface Versioned<T> extends Revision {
  _version: number;
  value: T;
}

/** Small documents of one kind. Writes are visible to `list` when they resolve. */
export interface Collection<T> {
  get(id: string): Promise<T | undefined>;
  /** By id; at most 10,000. */
  list(): Promise<T[]>;
  /** False if the id is taken. */
  create(id: string, value: T): Promise<boolean>;
  put(id: string, value: T): Promise<void>;
  /** Reads, changes and writes, again if another writer came between. Undefined from `change` writes nothing. */
  update(id: string, change: (current: T | undefined) => T | undefined): Promise<T | undefined>;
  /** False if there was none. */
  delete(id: string): Promise<boolean>;
}

export interface ResultScope {
  /** Whose results, in the default and in their custom indices. Undefined: everything in the default ones. */
  detectors?: Detector[];
  /** `series` (the default) holds StoredSeries; `buckets` holds StoredBucket and StoredInfluencer. */
  kind?: 'series' | 'buckets';
  /** A historical task's id, or null for live results alone. Undefined: both. */
  taskId?: string | null;
  /** A custom result index to search as well, or alone. */
  custom?: { index: string; only?: boolean };
}

export interface Store {
  detectors: {
    get(id: string): Promise<Versioned<Detector> | undefined>;
    /** By name. */
    list(): Promise<Detector[]>;
    /** ConflictError if the name or id is taken. */
    create(detector: Detector, searchable: JsonObject): Promise<Versioned<Detector>>;
    /** ConflictError if the name is taken or `ifRevision` is stale; NotFoundError if it is gone. */
    update(detector: Detector, searchable: JsonObject, ifRevision?: Revision): Promise<Versioned<Detector>>;
    /** A user's search body over `searchable`; hits hold only that, and `_id` is the detector's id. */
    search<A = unknown>(body: JsonObject): Promise<SearchReply<JsonObject, A>>;
  };
  runs: {
    live(detectorId: string): Promise<Run | undefined>;
    /** In the order given. */
    liveOf(detectorIds: string[]): Promise<Array<Run | undefined>>;
    /** A detector's historical runs, newest first. */
    historical(detectorId: string): Promise<Run[]>;
    /** A user's search body over runs in the shape of OpenSearch's tasks, which the hits have too. */
    search<A = unknown>(body: JsonObject): Promise<SearchReply<JsonObject, A>>;
  };
  results: {
    /** The body's query is narrowed to the scope. Rejects on a partial search. No index yet: no hits, no `aggregations`. */
    search<T = StoredSeries, A = unknown>(scope: ResultScope, body: JsonObject): Promise<SearchReply<T, A>>;
    /** Gives OpenSearch's delete-by-query reply. */
    delete(scope: ResultScope, query?: JsonObject): Promise<JsonObject>;
    /** Makes the detector's custom indices and checks its pipeline; InputError if that cannot be done. */
    prepare(detector: Detector): Promise<void>;
  };
  categories: {
    /** By id. Of the live run, unless a task is given. */
    list(
      detectorId: string,
      options?: { taskId?: string; ids?: number[]; partition?: string; from?: number; size?: number },
    ): Promise<{ count: number; categories: Category[] }>;
  };
  filters: Collection<FilterList>;
  calendars: Collection<Calendar>;
  collection<T>(kind: string): Collection<T>;
  /** `green`, `yellow`, `red` or `non-existent`. */
  health(): Promise<Record<'detectors' | 'state' | 'checkpoints' | 'results', string>>;
}
