import type { FilterList, ScheduledEvent } from '../../common/rule';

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
