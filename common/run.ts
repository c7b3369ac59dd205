/** The state of a detector's work, as the state index holds it. Times are epoch milliseconds. */
import type { TimeRange } from './advice';
import type { CategorizerStats, PartitionCategorizerStats } from './category';
import type { EntityField } from './result';

export type RunState = 'CREATED' | 'INIT' | 'RUNNING' | 'FINISHED' | 'STOPPED' | 'FAILED';

/** Reading from the source. Without `from` it trains on recent history; without `until` it goes on in real time. */
export interface Feed {
  from?: number;
  until?: number;
}

export interface DataCounts {
  input_bytes: number;
  input_record_count: number;
  input_field_count: number;
  processed_record_count: number;
  processed_field_count: number;
  invalid_date_count: number;
  missing_field_count: number;
  out_of_order_timestamp_count: number;
  bucket_count: number;
  empty_bucket_count: number;
  sparse_bucket_count: number;
  earliest_record_timestamp?: number;
  latest_record_timestamp?: number;
  latest_empty_bucket_timestamp?: number;
  latest_sparse_bucket_timestamp?: number;
  /** When data last came, by the clock. */
  last_data_time?: number;
}

export const NO_DATA: Readonly<DataCounts> = {
  input_bytes: 0,
  input_record_count: 0,
  input_field_count: 0,
  processed_record_count: 0,
  processed_field_count: 0,
  invalid_date_count: 0,
  missing_field_count: 0,
  out_of_order_timestamp_count: 0,
  bucket_count: 0,
  empty_bucket_count: 0,
  sparse_bucket_count: 0,
};

/** Totals over the life of the model. */
export interface Timing {
  search_count: number;
  search_ms: number;
  /** Scoring and writing. */
  processing_ms: number;
  min_interval_ms?: number;
  max_interval_ms?: number;
  /** The last round: when it ended, and how long reading, scoring and writing took together. */
  last_round?: { time: number; took_ms: number };
}

export interface ModelSummary {
  model_id: string;
  entity?: EntityField[];
  bytes: number;
  updates: number;
  /** Before it scores. */
  needed_updates: number;
}

/** Why documents give a feature no value, and what to change. */
export interface Unscored {
  problem: string;
  remedy: string;
}

export interface ModelStats {
  /** In memory now. */
  bytes: number;
  peak_bytes: number;
  /** Of the model that is nearest to scoring: the updates that it has had, and those that it still needs. */
  updates: number;
  needed_updates: number;
  model_count: number;
  /** The models in memory; the others wait in the checkpoint index. */
  active_models: number;
  /** Entities that got no model in the last interval, for `max_entities` or the memory limit. */
  entities_left_out: number;
  /** Intervals so far in which any entity was left out. */
  intervals_left_short?: number;
  memory_status: 'ok' | 'soft_limit' | 'hard_limit';
  by_field_count: number;
  over_field_count: number;
  partition_field_count: number;
  /** In the last interval with data. */
  unscored?: Unscored;
  /** Up to 100 of the models in memory. */
  models: ModelSummary[];
  categorizer?: CategorizerStats;
  categorizer_partitions?: PartitionCategorizerStats[];
}

/** What the last recount of recent intervals found. */
export interface LateData {
  checked_at: number;
  /** Documents that arrived after their interval had been read. */
  documents: number;
  /** How many intervals they fell in, and the span of those. */
  intervals: number;
  from: number;
  to: number;
  /** The delay that would have caught them. */
  suggested_delay_ms: number;
}

export type FaultKind =
  | 'source_missing'
  | 'source_filling'
  | 'source_forbidden'
  | 'source_query'
  | 'field_missing'
  | 'impersonation'
  | 'cluster_unavailable'
  | 'write_blocked'
  | 'write_refused'
  | 'worker_crashed'
  | 'internal';

export interface RunError {
  kind: FaultKind;
  message: string;
  since: number;
}

export interface RunWarning {
  kind: 'source' | 'checkpoint' | 'skipped' | 'retrained';
  message: string;
  time: number;
}

/** A model that went back is brought up to its run's cursor again. */
export interface Relearning {
  from: number;
  at: number;
  /** Results from here on are replaced. Without it, none is. */
  rewrite_from?: number;
}

/**
 * A detector has one live run, which keeps its model over stops and starts, and any number of historical
 * ones, which the API calls tasks.
 */
export interface Run {
  /** A live run gets a new one at each start. */
  task_id: string;
  detector_id: string;
  kind: 'live' | 'historical';
  state: RunState;
  /** Whether the model is wanted in memory. An open live run without a feed takes posted documents. */
  open: boolean;
  /** Present while a live run's feed is started, and always on a historical run, where it is the range. */
  feed?: Feed;
  /** The instance that works on the run. A run that is not open yet has a lease is closing. */
  lease?: { instance: string; token: number };
  opened_at: number;
  /** When the feed was last started; `opened_at` if it never was. */
  started_at: number;
  started_by?: string;
  /** When it was stopped, finished or failed. */
  ended_at?: number;
  stopped_by?: string;
  updated_at: number;
  /** The start of the first interval that the model saw. */
  origin?: number;
  /** The end of the last interval with final results. */
  cursor?: number;
  /** The `started_at` of the feed that the cursor has been placed for. */
  placed_for?: number;
  /** Present while the run works through stored data: a task, training, or catching up. */
  backlog?: { from: number; to: number; remaining_ms?: number };
  /** From 0 to 1: how much of a historical run's range is done. */
  progress: number;
  /** From 0 to 1: updates over the warm-up. */
  init_progress: number;
  checkpoint_time?: number;
  /** What keeps the run from going on. Gone after the next success, and at a start. */
  error?: RunError;
  warnings: RunWarning[];
  counts: DataCounts;
  timing: Timing;
  model?: ModelStats;
  late?: LateData;
  /** Periods that the model has left out again. Their results stay. */
  forgotten?: TimeRange[];
  relearning?: Relearning;
}

/** Whether stored data may be still to read. Right after a start, the cursor is that of the feed before. */
export function isCatchingUp({ feed, backlog, cursor, placed_for, started_at }: Run): boolean {
  return backlog !== undefined || cursor === undefined || (feed !== undefined && placed_for !== started_at);
}

/** From 0 to 1. */
export function relearnedShare({ relearning, cursor }: Run): number {
  if (!relearning || cursor === undefined || cursor <= relearning.from) return 1;
  return (relearning.at - relearning.from) / (cursor - relearning.from);
}

export interface FlushOptions {
  /** Write interim results for the open intervals, or for those of them from `start` to `end`. */
  calc_interim?: boolean;
  start?: number;
  end?: number;
  /** Score and learn every interval that ends by this time. */
  advance_time?: number;
  /** Move on to this time without scoring or learning. */
  skip_time?: number;
}

export function movesTime({ advance_time, skip_time }: FlushOptions): boolean {
  return (advance_time ?? skip_time) !== undefined;
}
