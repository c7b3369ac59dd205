/** What Driftwood finds out about a source before a detector runs on it. */

/** Epoch milliseconds; `end` is exclusive. */
export interface TimeRange {
  start: number;
  end: number;
}

/** The times of the first and the last document. */
export interface DataRange {
  earliest: number;
  latest: number;
  documents: number;
}

export interface IndexChoice {
  name: string;
  kind: 'index' | 'alias' | 'data_stream';
}

export type FieldKind = 'number' | 'keyword' | 'ip' | 'boolean' | 'date' | 'text' | 'geo' | 'other';

export interface SourceField {
  name: string;
  /** `other` also where the indices disagree. */
  kind: FieldKind;
  /** The mapped types: several where the indices differ. */
  types: string[];
  aggregatable: boolean;
  /** For a text field: the keyword sub-field that splitting uses. */
  keyword?: string;
  /** From the mapping's `meta.unit`, where the indices agree on it. */
  unit?: string;
}

export interface FieldValueCount {
  value: string;
  count: number;
}

export interface SampleDocument {
  index: string;
  id: string;
  time: number;
  source: Record<string, unknown>;
}

export interface Suggestion {
  interval_ms: number;
  delay_ms: number;
  /** Intervals of stored data to train on. */
  history: number;
}

/** Something that does not block a detector, but will leave it short of data. */
export interface Advice {
  cause: 'data' | 'filter' | 'category' | 'feature' | 'interval' | 'delay';
  /** The dotted path of the setting to change, in the native configuration. */
  field: string;
  /** Sentences: what was found, and what to change. */
  message: string;
  interval_ms?: number;
  delay_ms?: number;
  /** For the cause `feature`: the name of the one at fault. */
  feature?: string;
}

export interface ScriptFault {
  message: string;
  /** In the user's own text. `offset` counts from 0, `line` and `column` from 1. */
  position?: { offset: number; start: number; end: number; line: number; column: number };
}

/** What `Debug.explain` reported. */
export interface ScriptExplanation {
  to_string: string;
  painless_class?: string;
  java_class?: string;
}

/** Exactly one of `samples`, `result`, `error` and `explained` is present. */
export interface ScriptTrial {
  samples?: Array<SampleDocument & { values: unknown[] }>;
  result?: unknown;
  error?: ScriptFault;
  explained?: ScriptExplanation;
}
