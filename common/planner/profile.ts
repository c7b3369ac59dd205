/** What the planner is told of an index or a file, and what it answers. */
import type { FieldKind } from '../advice';
import type { Direction } from '../analysis';
import type { DetectorConfig } from '../detector';
import type { WhereCondition } from '../where';

export interface ProfiledField {
  name: string;
  kind: FieldKind;
  /** Different values in all of the data, roughly. Without it, the sample decides. */
  distinct?: number;
  /** Where the mapping or the cells give one. */
  unit?: string;
  /** Numbers that are written as codes, such as 007, or in a column without a name. */
  codes?: boolean;
  /** False for text without a keyword, which cannot be split by. */
  groupable?: boolean;
}

/** Rows in time order, by column. It is one or a few stretches of time with all of their rows, never a random draw. */
export interface Sample {
  times: number[];
  /** By field name, with `undefined` where a row has no value. */
  values: Map<string, unknown[]>;
}

export interface DataProfile {
  time_field: string;
  /** Without the time field. */
  fields: ProfiledField[];
  rows: number;
  /** The time that those rows cover, best without long pauses and stray times. */
  span_ms: number;
  sample: Sample;
}

export interface PlanOptions {
  /** For the detectors' sources. Without any, the plan is for a file, to which no more data will come. */
  indices?: string[];
  /** Bytes for the whole plan, and the size of one grown model of so many features. */
  memory?: { budget: number; modelBytes(features: number): number };
  /** For one analysis. */
  most?: { features: number; splits: number };
  /** What the user has decided. */
  interval_ms?: number;
  warm_up?: number;
  split?: string[];
  direction?: Direction;
}

export interface PlannedDetector {
  /** Its name is unique in the plan, and the same for the same data: `volume`, `errors-by-host-name`. */
  config: DetectorConfig;
  /** A sentence: what it watches, and why. */
  reason: string;
  /** It is for these rows only. For indices, its source's query says the same. */
  only?: WhereCondition;
  /** Roughly, over all of its analyses. */
  series: number;
}

export interface Omission {
  fields: string[];
  /** Whole sentences: what is not analysed and why, and how to bring it in. */
  text: string;
  remedy: string;
  /** The setting that the remedy changes. */
  setting: 'feature' | 'split' | 'interval';
}

export interface DataPlan {
  kind: 'events' | 'measurements';
  /** Shared by all of its detectors, so that their anomalies line up. */
  interval_ms: number;
  /** Goes after the interval in a sentence: `the typical gap between times`. */
  interval_reason: string;
  /** The rows are so many calendar months apart, which a fixed interval only comes near. */
  months?: number;
  /** Present where the data is too short for the usual one. */
  warm_up?: number;
  detectors: PlannedDetector[];
  left_out: Omission[];
}

/** Of documents with their times, in any order. `valueOf` gives a document's value of a field. */
export function sampleOf<Document extends { time: number }>(
  documents: Document[],
  names: string[],
  valueOf: (document: Document, name: string) => unknown,
): Sample {
  const sorted = [...documents].sort((a, b) => a.time - b.time);
  return {
    times: sorted.map(({ time }) => time),
    values: new Map(
      names.map((name) => [name, sorted.map((document) => valueOf(document, name) ?? undefined)]),
    ),
  };
}
