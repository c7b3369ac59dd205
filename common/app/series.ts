/** What the charts draw. A point stands for one interval or, in a long range, for a step of several. */

export interface FeaturePoint {
  time: number;
  /** The mean over the step. `min` and `max` keep its peaks. */
  value: number;
  min: number;
  max: number;
  expected?: number;
  lower?: number;
  upper?: number;
  imputed?: boolean;
}

/** The id of a line of document counts. No feature has an empty one. */
export const DOCUMENTS = '';

export interface FeatureSeries {
  id: string;
  name: string;
  /** For `formatValue`. */
  unit?: string;
  /** In time order. A step without a point is a gap. */
  points: FeaturePoint[];
  /** The feature has a point only where it is anomalous, so a missing one is no gap. */
  sparse?: boolean;
}

export interface GradePoint {
  time: number;
  grade: number;
  confidence: number;
  late_documents?: number;
}

/** The worst anomalous interval of a step. */
export interface Marker {
  /** The start of the step. */
  time: number;
  feature_id: string;
  score: number;
  actual: number;
  typical: number;
  sentence: string;
  /** Absent in a preview, whose results are not stored. */
  incident_id?: string;
}

export interface Series {
  from: number;
  to: number;
  interval_ms: number;
  /** A multiple of the interval. */
  step_ms: number;
  /** Of the times of day in the markers' sentences. UTC without it. */
  time_zone?: string;
  features: FeatureSeries[];
  grades: GradePoint[];
  markers: Marker[];
}
