import type { ModelStats, ModelSummary } from '../../../common/run';
import type { Sightings } from '../../../common/source';
import type { Tally } from '../../engine/division/tally';
import type { SavedCensus } from '../../engine/state/census';
import { packState, unpackState } from '../../engine/state/json_state';

const FORMAT = 1;

/** What a partition gives back for an order. */
export interface Summary {
  tallies: Tally[];
  /** Times of the documents that it read. */
  earliest?: number;
  latest?: number;
  searches: number;
  searchMs: number;
  sightings?: Sightings;
  warnings: string[];
  /** For how long it could not replay the source, because the documents are gone. */
  forgottenMs?: number;
  /** Its models as they now stand. Absent in the answer to a question. */
  standing?: { model: ModelStats; init_progress: number; censuses: SavedCensus[][] };
  /** The key of the checkpoint that it took. */
  checkpoint?: string;
  entity?: ModelSummary & { active: boolean; instance?: string };
}

export function emptySummary(): Summary {
  return { tallies: [], searches: 0, searchMs: 0, warnings: [] };
}

export function encodeSummary(summary: Summary): Uint8Array {
  return packState(FORMAT, summary);
}

export function decodeSummary(bytes: Uint8Array): Summary {
  return unpackState<Summary>('summary', FORMAT, bytes);
}
