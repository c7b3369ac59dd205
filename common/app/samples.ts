export type SampleState =
  | 'absent'
  /** Its index or its detector is missing. Adding it again mends that. */
  | 'partial'
  | 'added'
  /** Its data ends before now. Adding it again renews it. */
  | 'ended';

export interface SampleIndex {
  id: string;
  index: string;
  state: SampleState;
}

export interface SampleCard extends SampleIndex {
  title: string;
  /** What kind of detector it shows. */
  kind: string;
  story: string;
  detector_id: string;
  /** Its detector is a forecaster. */
  forecasts: boolean;
  /** An outline of its latest data, and the positions in it of the planted incidents. */
  sketch: { values: number[]; marks: number[] };
}

export interface SampleList {
  samples: SampleCard[];
  /** These come without a detector, to be watched. */
  web_logs: SampleIndex;
}

export interface SampleRemoval {
  /** The names of other detectors that read the index. */
  readers: string[];
}
