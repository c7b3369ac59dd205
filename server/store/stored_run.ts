import type { TimeRange } from '../../common/advice';
import type { EntityField } from '../../common/result';
import { movesTime, type DataCounts, type FlushOptions, type ModelSummary, type Run } from '../../common/run';
import type { Rescale } from '../../common/score';
import type { SnapshotChange } from '../../common/snapshot';
import type { Sightings } from '../../common/source';
import type { Division } from './partitions';

export interface Post {
  /** The key of the blob that holds the documents. */
  upload: string;
  /** The open intervals that overlap this range are emptied first. */
  reset?: { from: number; to: number };
}

export interface Revert {
  type: 'revert';
  /** Without one, the model begins anew. */
  snapshot?: number;
  /** Whether the later results go, so that their period is read again. */
  deletes: boolean;
}

export interface Forget {
  type: 'forget';
  period: TimeRange;
  /** Learns a forgotten period again. */
  undoes?: boolean;
}

/** What any instance may ask of the one that holds a run. */
export type Request =
  | ({ type: 'post' } & Post)
  | { type: 'flush'; options: FlushOptions }
  | { type: 'entity'; entity: EntityField[] }
  | ({ type: 'snapshot' } & SnapshotChange)
  | Revert
  | Forget;

export interface Answer {
  counts?: DataCounts;
  cursor?: number;
  snapshot?: number;
  model?: ModelSummary & { active: boolean; instance?: string };
  refusal?: { message: string; status: number; type: string };
}

/** A request that changed the model stays after its answer until a checkpoint covers it, to be replayed. */
export interface QueuedRequest {
  number: number;
  request: Request;
  outcome?: Answer;
  answered_at?: number;
}

export interface CheckpointRef {
  key: string;
  /** What must be replayed after it: the source up to the run's cursor, or the answered requests. */
  input: 'feed' | 'letters';
  /** The number of the last request that it covers. */
  letter: number;
}

/**
 * A run's snapshots. Whatever blob the model shares with any of them, it shares with the active one, so its runner
 * need spare only that one's blobs, and whoever deletes another need not ask the runner.
 */
export interface Lineage {
  /** The number of the newest, with its time and the token that it was taken under. */
  last: number;
  time: number;
  token: number;
  /** The one that the model descends from directly, and the key of its checkpoint. */
  active?: { number: number; key: string };
  /** Blobs up to this token may belong to other snapshots, and are not swept. */
  sealed: number;
  /** The numbers that a revert has left behind: the model does not descend from those. */
  abandoned: Array<[first: number, last: number]>;
  /** Tells whether the model has learned since the active one. */
  mark?: string;
}

/** A run with what only the instances need. */
export interface StoredRun extends Run {
  entities: boolean;
  /** It is a forecaster's. */
  forecasts?: true;
  latest: boolean;
  /** Counts up at each change that the runner must notice. */
  signal: number;
  /** Rises with every lease and every commit. Results are written under it, which fences off a stale runner. */
  token: number;
  /** A digest of the settings that the model depends on. */
  model_key?: string;
  /** A digest of the settings that choose the documents. */
  source_key?: string;
  /** On a secured cluster, where the fields that it reads were last visible. */
  sightings?: Sightings;
  /** How many documents the source held in the last intervals that were scored. */
  witness?: TimeRange & { documents: number };
  /** When some of those were last found to be gone for good. */
  lost_at?: number;
  checkpoint?: CheckpointRef;
  division?: Division;
  /** Why a large run stays whole. */
  undivided?: { reason: string; checked_at: number };
  lineage?: Lineage;
  /** After a revert: results that end after this time are still to be deleted. */
  void_after?: number;
  /** After a revert: anomalies up to this time are found for the second time, and are not news. */
  told_until?: number;
  /** By alias, the index that results go to. It changes only with the cursor, so a repeated write finds the first. */
  targets: Record<string, string>;
  /** The queued requests, under their stored name. */
  letters: QueuedRequest[];
  last_letter: number;
  /** Where a feed over past data ends, once clipped to the data. */
  feed_end?: number;
  /** Searches of this feed that found no document to begin with. */
  empty_searches?: number;
  /** The counts to go on from, where `counts` includes intervals that the model still holds open. */
  settled_counts?: DataCounts;
  /** Not yet applied to the stored scores. */
  rescales: Rescale[];
  /** Set until a runner has carried the close out. A forced one saves nothing, and finalizes no posted documents. */
  closing?: 'orderly' | 'forced';
  /** Whether the hooks were told that it has stopped scoring. */
  stalled?: boolean;
}

export function nextRequest({ letters }: StoredRun): QueuedRequest | undefined {
  return letters.find(({ outcome }) => !outcome);
}

export function changesModel({ request, outcome }: QueuedRequest): boolean {
  if (outcome?.refusal) return false;
  return request.type === 'post' || (request.type === 'flush' && movesTime(request.options));
}

export function isRewind(request: Request): request is Revert | Forget {
  return request.type === 'revert' || request.type === 'forget';
}

/** Whether the model has gone back, and not all that follows from it is done. */
export function isRewinding({
  void_after,
  relearning,
}: Pick<StoredRun, 'void_after' | 'relearning'>): boolean {
  return (void_after ?? relearning) !== undefined;
}

/** Whether an instance has work to do on the run. */
export function isActive(run: StoredRun): boolean {
  return run.open || Boolean(run.lease ?? run.closing ?? nextRequest(run));
}
