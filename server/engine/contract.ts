import type { EntityField } from '../../common/result';
import type { FilterList, ScheduledEvent } from '../../common/rule';
import type { ModelStats } from '../../common/run';
import type { SeriesParameters } from './models/temporal/parameters';

/**
 * Where the engine puts models that it does not hold: cold ones when memory is short, and all of them at
 * a checkpoint. What is put there never changes, so a checkpoint stays whole while later models are shelved.
 */
export interface Shelf {
  /** Returns a new key for each model. */
  put(models: Uint8Array[]): Promise<string[]>;
  get(keys: string[]): Promise<Uint8Array[]>;
  /** The live engine no longer needs these. The last checkpoint still may. */
  drop(keys: string[]): void;
}

/** `head` holds everything but the shelved models, and `keys` names those. */
export interface Checkpoint {
  head: Uint8Array;
  keys: string[];
}

/** What rules refer to outside the detector. */
export interface RuleContext {
  filters: FilterList[];
  events: ScheduledEvent[];
}

export interface EngineOptions {
  shelf: Shelf;
  /** Bytes to hold in memory; models beyond it wait on the shelf. It has no effect on results. */
  memoryBudget?: number;
  /** Entities that one analysis may model; later ones are left out. */
  maxEntities?: number;
  /** A time in the first interval. Without it, the earliest row decides. A checkpoint overrides it. */
  start?: number;
  context?: RuleContext;
  /** For measuring other choices than the product's. */
  parameters?: SeriesParameters;
}

export interface EngineStats extends Omit<ModelStats, 'models'> {
  /** From 0 to 1, for the model that is nearest to scoring. */
  init_progress: number;
  /** The updates that this model still needs. */
  needed_updates: number;
  /** Intervals so far in which an entity was left out. */
  intervals_left_short: number;
  /** Rows that came after their interval was closed. */
  late_rows: number;
  /** The start of the last closed interval that had data. */
  last_data_time?: number;
}

/** One model: that of a series, or of a population. */
export interface SeriesProfile {
  series_id: string;
  analysis_index: number;
  entity: EntityField[];
  updates: number;
  needed_updates: number;
  bytes: number;
  /** The start of the last interval in which it had data. */
  last_seen: number;
  in_memory: boolean;
}

export interface ProfileQuery {
  from?: number;
  size?: number;
  /** Only models with all of these values. */
  entity?: EntityField[];
  in_memory?: boolean;
}
