import type { Ranges } from '../../common/ranges';
import type { EntityField } from '../../common/result';
import type { ModelStats, RunError, Unscored } from '../../common/run';
import type { Rescale } from '../../common/score';
import type { Sightings } from '../../common/source';

/** How a run's entities are divided. The run keeps its cursor and its checkpoint, which covers all partitions. */
export interface Division {
  /** The run's token when it was divided. */
  id: number;
  ranges: Ranges;
  /** The number of partitions that was asked for. There are fewer where the field has few values. */
  wanted: number;
  /** Each partition's models at that time. */
  sizes: number[];
  /** The run's checkpoint: each partition's part of it, and where the run stood. */
  saved: { parts: string[]; token: number; cursor: number; documents: number };
  /** What the engine keeps of all entities together, as of the run's cursor. */
  totals: {
    normalization: { worst: number; since: number; pending: Rescale[] };
    lastDataTime?: number;
    lateRows: number;
    leftOut: number;
    leftShort: number;
    unscored?: Unscored;
    peakBytes: number;
  };
  /** Since the checkpoint. */
  work_ms: number;
}

export type Errand =
  | { type: 'score'; to: number; background: boolean; tell_after: number; targets: Record<string, string> }
  | { type: 'interim'; until: number }
  /** Intervals up to `to` are skipped first. A `staged` checkpoint is answered before all of it is written. */
  | { type: 'save'; to: number; staged: boolean }
  | { type: 'entity'; entity: EntityField[] };

/** What a run asks of a partition. It says all that is needed to rebuild the partition's models. */
export interface Order {
  id: string;
  /** The run's. Blobs are written under it. */
  token: number;
  errand: Errand;
  /** The end of the last interval that the models must have learned. */
  from: number;
  /** The partition's part of the run's checkpoint, its cursor, and the documents that the run has read since. */
  base: { key: string; cursor: number; documents: number };
  not_before?: number;
  sightings?: Sightings;
}

export type Outcome =
  /** The key of a blob, and the token that results were written under. */
  | { summary: string; token: number }
  | { fault: Omit<RunError, 'since'> & { lasting: boolean } }
  /** What is wrong with its checkpoint. */
  | { damage: string }
  /** Why the source cannot be read in ranges. */
  | { misfit: string };

/** A question about an entity has a slot of its own, so that it displaces no work. */
export const SLOTS = ['work', 'question'] as const;
export type Slot = (typeof SLOTS)[number];

export interface StoredPartition extends Partial<Record<Slot, { order: Order; outcome?: Outcome }>> {
  detector_id: string;
  /** The run's key. */
  run: string;
  division: number;
  index: number;
  lease?: { instance: string; token: number };
  /** The end of the last interval that its models have learned. */
  cursor?: number;
  /** Taken at a hand-over, on top of the part whose key is `after`. */
  checkpoint?: { key: string; after: string; cursor: number };
  /** The keys of the staged checkpoint that its runner is writing, and of the last one that is whole. */
  writing?: string;
  written?: string;
  model?: Pick<ModelStats, 'bytes' | 'model_count' | 'active_models' | 'entities_left_out'>;
}

export function partitionId(partition: Pick<StoredPartition, 'detector_id' | 'division' | 'index'>): string {
  return `${partition.detector_id}:${partition.division}:${partition.index}`;
}

export function partitionIds(detector_id: string, { id, sizes }: Division): string[] {
  return sizes.map((_, index) => partitionId({ detector_id, division: id, index }));
}

export function pendingSlot(partition: StoredPartition): Slot | undefined {
  return SLOTS.find((slot) => partition[slot] && !partition[slot].outcome);
}
