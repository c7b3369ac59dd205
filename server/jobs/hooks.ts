import type { Detector } from '../../common/detector';
import type { Diagnosis } from '../../common/profile';
import type { StoredSeries } from '../../common/result';

/**
 * Told of a live run's events before its state is committed, so after a crash the same event may be told
 * again. A hook that rejects is called again, and holds the run up meanwhile.
 */
export interface JobHooks {
  /** Final results with a record, once they are written. Training gives none. */
  anomalies?(detector: Detector, results: StoredSeries[]): Promise<void>;
  /** The detector has not scored since `since`. */
  stalled?(detector: Detector, diagnosis: Diagnosis, since: number): Promise<void>;
  resumed?(detector: Detector): Promise<void>;
  /** The detector is about to be deleted. */
  removed?(detector: Detector): Promise<void>;
}
