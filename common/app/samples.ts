export type SampleState =
  | 'absent'
  /** Its index or its detector is missing. Adding it again mends that. */
  | 'partial'
  | 'added'
  /** Its data ends before now. Adding it again renews it. */
  | 'ended';

export interface SampleCard {
  id: string;
  title: string;
  /** What kind of detector it shows. */
  kind: string;
  story: string;
  index: string;
  detector_id: string;
  state: SampleState;
  /** An outline of its latest data, and the positions in it of the planted incidents. */
  sketch: { values: number[]; marks: number[] };
}

export interface SampleRemoval {
  /** The names of other detectors that read the index. */
  readers: string[];
}
