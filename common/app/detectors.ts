import type { Right } from '../access';
import type { Detector } from '../detector';
import type { Profile } from '../profile';
import type { Run } from '../run';

/** The reply of `GET /app/detectors/{id}`. */
export interface DetectorStatus {
  detector: Detector;
  profile: Profile;
  /** Newest first. */
  history: Run[];
  /** The caller's name, on a cluster with access control. */
  user?: string;
  right: Right;
}
