/** Where an incident's change lies, and what went with it. Shares are parts of 1. */
import type { TimeRange } from './advice';

/** One to three fields, each with one value as text. */
export type Where = Record<string, string>;

/** What shares are shares of: documents, or the total of a field, or the documents with values out of the usual. */
export type ShareOf = 'documents' | 'total' | 'distinct_values' | 'extreme_values';

/** A place that accounts for the change. */
export interface IncidentCause {
  where: Where;
  /** Its share during the incident, and in normal times. */
  share: number;
  usual_share: number;
  /** The part of the change that lies here and in no earlier cause. */
  explains: number;
  /** Its documents during the incident. */
  documents: number;
  /** The feature's value here, for an interval. Given for counts, sums, averages, rates and ratios. */
  actual?: number;
  usual?: number;
}

/** A value that tells what happened, such as a status. Its shares are of the documents in the causes, or of all. */
export interface Symptom {
  field: string;
  value: string;
  share: number;
  usual_share: number;
  documents: number;
}

export interface LeftOut {
  field: string;
  /** With `many_values` the field was searched, but only its largest values. */
  reason: 'identifier' | 'measurement' | 'not_groupable' | 'field_limit' | 'many_values';
}

export interface Explanation {
  /**
   * - `located`: there are causes.
   * - `spread_evenly`: the feature changed, and no place stands out.
   * - `unchanged`: the documents do not differ from those of normal times by more than chance.
   * - `unknown`: nothing could be compared, or too little, and `reason` says why.
   */
  verdict: 'located' | 'spread_evenly' | 'unchanged' | 'unknown';
  reason?: string;
  /** Best first. */
  causes: IncidentCause[];
  symptoms: Symptom[];
  share_of: ShareOf;
  /** The fields that were searched for places. */
  fields: string[];
  left_out: LeftOut[];
  /** The normal times that the incident was compared with. */
  compared_with: TimeRange[];
}

/** The one reason that comes of a search which ran to its end. */
export const TOO_FEW = 'too few documents make up the change';

export function wasSearched({ verdict, reason }: Explanation): boolean {
  return verdict !== 'unknown' || reason === TOO_FEW;
}

export function unexplained(reason: string): Explanation {
  const nothing = { causes: [], symptoms: [], fields: [], left_out: [], compared_with: [] };
  return { verdict: 'unknown', reason, share_of: 'documents', ...nothing };
}

/** Equal for equal places, in whatever order their fields are. */
export function whereKey(where: Where): string {
  return JSON.stringify(Object.entries(where).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** Whether `inner` has every value of `outer`, and so lies within it. */
export function liesWithin(inner: Where, outer: Where): boolean {
  return Object.entries(outer).every(([field, value]) => inner[field] === value);
}
