/** What the server answers to each of `QUERIES`. */
import type { Right } from '../access';
import type { DataRange, SampleDocument } from '../advice';
import type { Peak } from '../anomaly';
import type { Category } from '../category';
import type { DialectName } from '../detector';
import type { IncidentState, NamedFeature } from '../incident';
import type { JsonObject } from '../json';
import type { AnomalyRecord, EntityField, Severity, StoredSeries } from '../result';
import type { Series } from './series';
import type { Status } from './status';

/** One series of a detector. */
export interface Subject {
  series_id: string;
  /** Its features' names, where the entity alone does not tell it from the detector's other series. */
  analysis?: string;
  entity: EntityField[];
  /** Where a field of the entity is a log message's category. */
  category?: Category;
}

/** The consecutive anomalous intervals of one series. */
export interface ListedAnomaly extends Subject {
  id: string;
  detector: { id: string; name: string; time_zone: string; right: Right };
  /** The one with the largest attribution at the peak. */
  feature: NamedFeature;
  /** Of all the detector's features that have one, by id. */
  units?: Record<string, string | undefined>;
  start: number;
  end: number;
  intervals: number;
  /** Of its highest alarm. */
  grade: number;
  /** Its worst interval among those asked for. */
  peak: StoredSeries & { record: AnomalyRecord };
  /** These three come a moment after its first result. `largest` is its largest departure, at any time. */
  state?: IncidentState;
  largest?: Peak;
  /** The id of the stored incident that it belongs to. */
  part_of?: string;
}

/** The names of these views call an anomaly an incident. */
export type Incident = ListedAnomaly;

/** Higher counts of anomalies and of lanes are estimates, within about 1%. */
export const EXACT_COUNTS = 3000;

/** The highest score, and how many anomalies there were. */
export interface Tally {
  score: number;
  incidents: number;
}

/** Only a cell with anomalies is listed. It lies between `edges[index]` and the next edge. */
export interface Cell extends Tally {
  index: number;
}

export interface Lane extends Tally {
  /** A detector's id, a series' id, or a field's value. */
  key: string;
  subject?: Subject;
  cells: Cell[];
}

export interface Lanes {
  edges: number[];
  overall: Lane;
  lanes: Lane[];
  total: number;
}

/** `to` is exclusive. */
export interface Period {
  from: number;
  to: number;
}

/** A historical analysis, with all of its anomalies. */
export interface ListedAnalysis extends Tally {
  task_id: string;
  /** As far as it has come. Absent before its first result. */
  read?: Period;
  last_anomaly?: number;
}

export interface ListedDetector extends Tally {
  id: string;
  name: string;
  description: string;
  dialect: DialectName;
  indices: string[];
  interval_ms: number;
  /** Its split fields and influencers. */
  fields: string[];
  /** Whether it has entities. */
  split: boolean;
  status: Status;
  right: Right;
  /** The start of its latest anomalous interval, however long ago. */
  last_anomaly?: number;
  /** What real time has read, with its training. */
  read?: Period;
  /** Its newest. */
  analysis?: ListedAnalysis;
}

/** How much of a span a detector has scored. */
export interface Coverage {
  id: string;
  name: string;
  status: Status;
  /** From its first scored interval in the span to its last. Absent if there is none. */
  scored?: Period;
  /** The span's scored intervals, over those that are due. */
  share: number;
  /** Series with results in the span, and none scored. Of very many, those among 100 that are warming up now. */
  learning: number;
  anomalies: number;
  /** All that its runs have read. */
  read?: Period;
}

export interface Sparkline {
  detector_id: string;
  /** What `values` are of. */
  name: string;
  /** One for each step; null where there is no result. */
  values: Array<number | null>;
  scores: Array<number | null>;
}

export interface Documents {
  total: number;
  documents: SampleDocument[];
  /** Empty for a detector that takes posted documents. */
  indices: string[];
  time_field?: string;
  /** The fields that the detector reads, to show first. */
  fields: string[];
  /** The same selection for Discover, but for the time and for fields that scripts make. */
  filters: Array<{ alias: string; query: JsonObject }>;
}

/** A detector's anomalies, for a chart that can show only points in time. */
export interface Marks {
  name: string;
  /** Those that it can be filtered by. */
  fields: string[];
  subject?: Subject;
  /** The start of each anomaly's worst interval. */
  times: number[];
  /** There are too many, and these are the worst. */
  more: boolean;
}

export interface Replies {
  series: Series & { subject?: Subject };
  incidents: { total: number; severities: Record<Severity, number>; incidents: ListedAnomaly[] };
  lanes: Lanes;
  marks: Marks;
  coverage: { detectors: Coverage[] };
  influencers: { fields: Array<{ name: string; values: Array<Tally & { value: string }> }> };
  entities: { subjects: Subject[] };
  documents: Documents;
  /** Of the source; absent where it has no documents. */
  extent: { data?: DataRange };
  categories: { count: number; categories: Category[] };
  listing: { detectors: ListedDetector[] };
  sparklines: { sparklines: Sparkline[] };
}
