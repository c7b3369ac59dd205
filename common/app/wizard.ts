/** What the server answers to the wizard. */
import type { Advice, DataRange, SampleDocument, SourceField } from '../advice';
import type { Capacity } from '../capacity';
import type { Category, MessageToken } from '../category';
import type { EntityField } from '../result';
import type { Problem } from '../validation';
import type { Series } from './series';

/** Half-made settings are the wizard's normal state, so a fault in them is an answer and not a failed request. */
export type Answer<T> = { value: T; problem?: undefined } | { value?: undefined; problem: Problem };

export interface SourceOutline {
  fields: SourceField[];
  /** The one that was asked for if the indices have it, or else the likeliest. */
  time_field?: string;
  data?: DataRange;
  /** The newest, up to now. */
  documents: SampleDocument[];
}

export interface Review {
  warnings: string[];
  advice: Advice[];
  /** For a detector with split fields. */
  capacity?: Capacity;
}

export interface PreviewIncident {
  start: number;
  end: number;
  score: number;
  sentence: string;
  entity: EntityField[];
  category?: Category;
}

export interface PreviewChart {
  series_id: string;
  entity: EntityField[];
  category?: Category;
  series: Series;
}

export interface WizardPreview {
  from: number;
  to: number;
  /** Of the series with the worst anomalies, worst first. */
  charts: PreviewChart[];
  /** The worst, of `incident_count`. */
  incidents: PreviewIncident[];
  incident_count: number;
  series_count: number;
  notes: string[];
}

export interface TokenizedMessage {
  text: string;
  tokens: MessageToken[];
}
