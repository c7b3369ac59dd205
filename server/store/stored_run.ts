import type { EntityField } from '../../common/result';
import type { DataCounts, FlushOptions, ModelSummary, Run } from '../../common/run';

/** What any instance may ask of the one that holds a run. */
export type Request =
  | { type: 'post'; upload: string }
  | { type: 'flush'; options: FlushOptions }
  /** Finalizes the posted documents, before a close. */
  | { type: 'finalize' }
  | { type: 'entity'; entity: EntityField[] };

export interface Outcome {
  counts?: DataCounts;
  cursor?: number;
  model?: ModelSummary & { active: boolean };
  refusal?: { message: string; status: number; type: string };
}

/** A request stays after its answer until a checkpoint covers it, so that it can be replayed. */
export interface Letter {
  number: number;
  request: Request;
  outcome?: Outcome;
  answered_at?: number;
}

export interface CheckpointRef {
  key: string;
  cursor?: number;
  /** The number of the last letter that it covers. */
  letter: number;
}

/** A run with what only the instances need. */
export interface StoredRun extends Run {
  entities: boolean;
  latest: boolean;
  /** Counts up at each change that the holder must notice. */
  signal: number;
  /** The token of the latest lease, held or not. */
  token: number;
  /** A digest of the settings that the model depends on. */
  model_key?: string;
  checkpoint?: CheckpointRef;
  /** By alias, the index that results go to. It changes only with the cursor, so a repeated write finds the first. */
  targets: Record<string, string>;
  letters: Letter[];
  last_letter: number;
  /** Searches of this feed that found nothing; absent once one has found something. */
  empty_searches?: number;
}
