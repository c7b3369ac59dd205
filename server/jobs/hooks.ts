import type { Detector } from '../../common/detector';
import type { Diagnosis } from '../../common/profile';
import type { StoredSeries } from '../../common/result';
import type { Change, StoredAnomaly } from '../store/anomalies';

/** An incident whose anomalies have changed. */
export interface IncidentChange {
  id: string;
  /** Of the incidents that were merged into it. */
  former_ids: string[];
  /** Those of live runs, with the ones that were just removed. */
  anomalies: StoredAnomaly[];
  /** What is news of them. */
  news: Array<{ anomaly: StoredAnomaly; result: Change['news'][number] }>;
}

/**
 * Told of a live run's events before they are noted as told, so after a crash the same event may be told again.
 * A hook that rejects is called again, and meanwhile holds up the run or, for anomalies, the incidents.
 */
export interface JobHooks {
  /**
   * Final results with a record, in time order, once their anomalies have their incidents: of each anomaly the first
   * that is new, its alarms, and those of a higher severity. Training gives none.
   */
  anomalies?(detector: Detector, results: StoredSeries[], incidents?: IncidentChange[]): Promise<void>;
  /** Called after `anomalies`. `detectors` are those of the anomalies, by id. */
  incidents?(changes: IncidentChange[], detectors: Map<string, Detector>): Promise<void>;
  /** The detector's anomalies were taken out of their incidents, or its outlooks deleted, and it may be deleted next. */
  forgotten?(detector: Detector): Promise<void>;
  /** A forecaster's outlooks may have changed. */
  forecasted?(forecaster: Detector): Promise<void>;
  /** The detector has not scored since `since`. */
  stalled?(detector: Detector, diagnosis: Diagnosis, since: number): Promise<void>;
  resumed?(detector: Detector): Promise<void>;
  /** The detector is about to be deleted. */
  removed?(detector: Detector): Promise<void>;
}
