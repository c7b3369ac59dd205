import type { EntityField } from './result';
import type { LateData, ModelStats, ModelSummary, Run, RunWarning } from './run';

export type DetectorState = 'DISABLED' | 'INIT' | 'RUNNING';

export interface InitProgress {
  /** A whole number from 0 to 100. */
  percentage: number;
  needed_shingles: number;
  estimated_minutes_left: number;
}

/** Why a detector is not scoring, or not as well as it could, and what to change. */
export interface Diagnosis {
  kind: 'initializing' | 'starved' | 'failing' | 'behind' | 'limited' | 'late_data';
  problem: string;
  remedy: string;
}

export interface PartitionProfile {
  instance?: string;
  /** The end of the last interval that it has learned. */
  cursor?: number;
  model_count: number;
  bytes: number;
}

export interface Profile {
  state: DetectorState;
  /** Since the last start. */
  error?: string;
  /** Absent for a stopped detector. */
  init_progress?: InitProgress;
  diagnosis?: Diagnosis;
  /** The instance that runs the detector. */
  instance?: string;
  /** How long the oldest unread interval has been due. */
  lag_ms?: number;
  model?: ModelStats;
  late?: LateData;
  /** Present while its entities are divided, by ranges of `field`. */
  division?: { field: string; partitions: PartitionProfile[] };
  /** Why a detector that is large enough to be divided stays whole. */
  undivided?: string;
  /** Whether it is open, and upgrade mode holds it. */
  halted?: true;
  warnings: RunWarning[];
  /** Absent if the detector was never started. */
  run?: Run;
}

export interface EntityProfile {
  entity: EntityField[];
  state: DetectorState;
  init_progress?: InitProgress;
  /** Whether its model is in memory. */
  is_active: boolean;
  /** When it was last scored, by the clock. */
  last_active_timestamp?: number;
  /** The end of the last interval in which it had data. */
  last_sample_timestamp?: number;
  model?: ModelSummary;
  instance?: string;
}

export type RunCounter = `${'' | 'entity_'}${'rounds' | 'round_failures'}` | 'corrupt_checkpoints';

/** Since the instance started. Forecasters have their own, which are absent while 0. */
export interface Counters extends Partial<Record<`forecast_${RunCounter}`, number>> {
  rounds: number;
  round_failures: number;
  /** Of those, the ones of detectors with split fields. */
  entity_rounds: number;
  entity_round_failures: number;
  tasks_running: number;
  tasks_started: number;
  tasks_stopped: number;
  task_failures: number;
  corrupt_checkpoints: number;
}

export interface InstanceStats {
  instance: string;
  counters: Counters;
  /** In bytes: the machine's, the process's limit and use, the limit of its main heap, and the models' budget and use. */
  memory?: {
    total: number;
    limit: number;
    resident: number;
    heap_limit: number;
    budget: number;
    models: number;
  };
  model_count: number;
  /** Up to 100. */
  models: Array<
    ModelSummary & { detector_id: string; last_used_time: number; last_checkpoint_time?: number }
  >;
}
