import type { Explanation } from '../../../common/causes';
import type { ClusterRequest } from '../../../common/cluster';
import type { Detector, DetectorConfig } from '../../../common/detector';
import type { Preview, PreviewRequest } from '../../../common/preview';
import type { Ranges } from '../../../common/ranges';
import type { SeriesResult } from '../../../common/result';
import type { RunError } from '../../../common/run';
import type { Settings } from '../../../common/settings';
import type { RuleContext } from '../../engine/contract';
import type { Order, Outcome as OrderOutcome, StoredPartition } from '../../store/partitions';
import type { SnapshotPart, StoredSnapshot } from '../../store/snapshots';
import type { Answer, StoredRun } from '../../store/stored_run';
import type { IncidentQuestion } from '../causes';
import type { ForecastOrder, Outcome } from '../forecasts/detector_forecast';
import type { SeriesAnswer, SeriesQuestion } from '../forecasts/series_forecast';

export type WorkerSettings = Pick<
  Settings,
  'index_prefix' | 'max_entities' | 'partition_entities' | 'max_partitions'
>;

/** Names one piece of work in a worker, and the clusters that the main thread lends to it. */
export type Ticket = number;

export interface RunStep {
  ticket: Ticket;
  run: StoredRun;
  detector: Detector;
  memoryBudget: number;
  /** Given for a runner's last step, which saves the model and does no more. */
  last?: 'close' | 'hand-over';
}

/** The fields of a run that only its runner writes. */
export const PROGRESS_FIELDS = [
  'origin',
  'cursor',
  'backlog',
  'progress',
  'init_progress',
  'checkpoint',
  'checkpoint_time',
  'division',
  'undivided',
  'lineage',
  'forgotten',
  'relearning',
  'void_after',
  'told_until',
  'model_key',
  'source_key',
  'sightings',
  'witness',
  'lost_at',
  'targets',
  'counts',
  'settled_counts',
  'timing',
  'model',
  'late',
  'warnings',
  'rescales',
  'placed_for',
  'feed_end',
  'empty_searches',
] as const;

export type Progress = Pick<StoredRun, (typeof PROGRESS_FIELDS)[number]>;

export type Fault = Omit<RunError, 'since'> & {
  /** Whether waiting cannot mend it. */
  lasting: boolean;
};

/** Everything in a report has been written, so committing it moves the cursor. */
export interface Report {
  progress: Progress;
  /** When to step again; never, if absent, unless the run is signalled. */
  wakeAt?: number;
  /** Whether the feed has reached its end. */
  ended?: boolean;
  /** Whether intervals were scored. Absent for a step that did not go to the source for any. */
  round?: boolean;
  answer?: { number: number; outcome: Answer };
  /** Whether it asked that anomalies be read anew. */
  reread?: boolean;
  /** What the models would take if all were in memory. */
  wantedBytes: number;
  corruptCheckpoints: number;
}

export interface PartitionStep extends Omit<RunStep, 'last'> {
  ranges: Ranges;
  partition: StoredPartition;
  order?: Order;
  leaving: boolean;
}

export interface PartitionReport {
  outcome?: OrderOutcome;
  standing: Pick<StoredPartition, 'cursor' | 'model' | 'checkpoint' | 'writing' | 'written'>;
}

export interface PreviewOrder<Request> {
  ticket: Ticket;
  config: DetectorConfig;
  context: RuleContext;
  request: Request;
}

export interface WorkerCalls {
  step(step: RunStep): Promise<Report | { fault: Fault; stack?: string }>;
  partition(step: PartitionStep): Promise<PartitionReport>;
  /** Frees the model. `run` is given once its last report is committed. */
  end(last: { ticket: Ticket; run?: StoredRun }): Promise<void>;
  preview(trial: PreviewOrder<PreviewRequest>): Promise<Preview>;
  explain(order: {
    ticket: Ticket;
    config: DetectorConfig;
    question: IncidentQuestion;
  }): Promise<Explanation>;
  /** Gives the parts in today's format. New blobs are stored under the name `owner`. */
  upgrade(order: { ticket: Ticket; snapshot: StoredSnapshot; owner: string }): Promise<SnapshotPart[]>;
  forecastSeries(asked: { ticket: Ticket; question: SeriesQuestion }): Promise<SeriesAnswer>;
  forecastDetector(asked: { ticket: Ticket; order: ForecastOrder }): Promise<Outcome>;
  scoreWindow(trial: PreviewOrder<number>): Promise<SeriesResult[]>;
}

export interface RelayedRequest {
  ticket: Ticket;
  to: 'source' | 'store';
  request: ClusterRequest;
}

export interface MainCalls {
  /** The reply's JSON as bytes, so that it is parsed in the worker. */
  relay(relayed: RelayedRequest): Promise<Uint8Array>;
}
