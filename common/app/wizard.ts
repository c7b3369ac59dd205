/** What the server answers to the wizard. */
import type { Advice, DataRange, SampleDocument, SourceField } from '../advice';
import type { Capacity } from '../capacity';
import type { Category, MessageToken } from '../category';
import type { DetectorConfig } from '../detector';
import type { EntityField } from '../result';
import type { Problem } from '../validation';
import type { Series } from './series';

/** Half-made settings are the wizard's normal state, so a fault in them is an answer and not a failed request. */
export type Answer<T> = { value: T; problem?: undefined } | { value?: undefined; problem: Problem };

export type DetectorKind = 'metrics' | 'entity' | 'population' | 'rare' | 'logs';

/** What a new detector of one kind starts with. A field that the data does not suggest is left empty. */
export interface Starter extends Pick<DetectorConfig, 'analyses' | 'categorization' | 'influencers'> {
  /** Sentences on what it does not analyse. */
  left_out: string[];
}

/** `kind` is the one that suits the data best. */
export type Starters = Record<DetectorKind, Starter> & { kind: DetectorKind };

export interface SourceOutline {
  fields: SourceField[];
  /** The one that was asked for if the indices have it, or else the likeliest. */
  time_field?: string;
  data?: DataRange;
  /** The newest, up to now. */
  documents: SampleDocument[];
  starters: Starters;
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
  /** Before this, models were still learning. Absent where nothing was scored. */
  scored_from?: number;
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
