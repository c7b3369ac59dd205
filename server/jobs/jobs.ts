import type { Cluster } from '../../common/cluster';
import type { Detector, DetectorConfig } from '../../common/detector';
import type { EntityProfile, InstanceStats, Profile } from '../../common/profile';
import type { EntityField, SeriesResult } from '../../common/result';
import type { DataCounts, Feed, FlushOptions, Run } from '../../common/run';
import type { Preview, PreviewRequest } from '../../common/preview';

/** Methods reject with a `ConflictError` (409) in the wrong state. `by` is a user's name. */
export interface Jobs {
  /** Opens the detector if need be and starts its feed. Conflict if the feed is started already. */
  start(detector: Detector, options?: Feed & { by?: string }): Promise<Run>;
  /** Opens it without a feed, for posted documents. Does nothing if it is open. */
  open(detector: Detector, options?: { by?: string }): Promise<Run>;
  /** Stops the feed and leaves the detector open. */
  stopFeed(detector: Detector, options?: { by?: string }): Promise<void>;
  /** Stops the feed and closes; the model is kept. `force` skips finalizing posted data. No-op if closed. */
  stop(detector: Detector, options?: { by?: string; force?: boolean }): Promise<void>;
  /** Drops the model, counts and results. Conflict while open. */
  reset(detector: Detector): Promise<void>;
  /** Ends its runs and deletes the detector with its state and models, and with its results if asked. */
  remove(detector: Detector, options?: { results?: boolean }): Promise<Record<string, unknown>>;

  /** JSON documents, adjacent or split by white space. Gives the counts of this upload; totals are in the run. */
  post(detector: Detector, data: Uint8Array): Promise<DataCounts>;
  flush(detector: Detector, options?: FlushOptions): Promise<{ cursor?: number }>;

  /** Conflict if one is under way. */
  startHistorical(detector: Detector, range: Required<Feed> & { by?: string }): Promise<Run>;
  /** The task that was stopped, or undefined if none was under way. */
  stopHistorical(detector: Detector, options?: { by?: string }): Promise<Run | undefined>;

  /** Runs the engine over a period and stores nothing. 429 when too many run at once. */
  preview(detector: DetectorConfig, cluster: Cluster, request: PreviewRequest): Promise<Preview>;
  /** The results of the last whole interval before `end`, from a model trained on what precedes it. */
  scoreWindow(detector: DetectorConfig, cluster: Cluster, end: number): Promise<SeriesResult[]>;

  profile(detector: Detector): Promise<Profile>;
  /** In the order given, with one request. */
  profiles(detectors: Detector[]): Promise<Profile[]>;
  /** Undefined for an entity that the detector has not seen. */
  entityProfile(detector: Detector, entity: EntityField[]): Promise<EntityProfile | undefined>;
  /** This instance and the others that are alive. */
  stats(): Promise<InstanceStats[]>;
}
