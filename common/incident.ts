/** Incidents, as the routes under `/incidents` take and give them. Times are epoch milliseconds. */
import { z } from 'zod';
import type { Right } from './access';
import type { SampleDocument } from './advice';
import { severitySchema } from './alerts';
import type { Anomaly, Peak } from './anomaly';
import type { Explanation, IncidentCause, ShareOf, Symptom, Where } from './causes';
import type { FunctionName } from './functions';
import type { JsonObject } from './json';
import { LIMITS } from './limits';
import type { Severity } from './result';
import type { RuleDraft } from './rule_draft';
import { commaList, flag, instant, whole } from './spellings';

export const INCIDENT_LIMITS = {
  page: 1000,
  /** The anomalies that come with each incident of a list. */
  listedAnomalies: 10,
  causes: 5,
  notes: 200,
  noteLength: 2000,
  documents: 500,
  columns: 50,
} as const;

export type IncidentState = 'open' | 'closed';

/** The feature that a sentence tells of. One that an edit has removed has its id for a name. */
export interface NamedFeature {
  name: string;
  function?: FunctionName;
  unit?: string;
}

export interface IncidentAnomaly extends Pick<
  Anomaly,
  | 'id'
  | 'detector_id'
  | 'task_id'
  | 'analysis_index'
  | 'series_id'
  | 'entity'
  | 'category'
  | 'start'
  | 'end'
  | 'intervals'
  | 'alarms'
  | 'score'
> {
  state: IncidentState;
  /** Of its peak, with its entity. */
  sentence: string;
  /** Its largest departure. */
  peak: Peak;
}

export interface FoundCause extends IncidentCause {
  share_of: ShareOf;
  /** The anomaly whose change it explains. */
  detector_id: string;
  anomaly_id: string;
}

export interface IncidentDetector {
  id: string;
  name: string;
  indices: string[];
  interval_ms: number;
  time_zone: string;
  right: Right;
}

/** `by` is absent on a cluster without access control. */
export interface Mark {
  by?: string;
  time: number;
}

export interface Note extends Mark {
  id: string;
  text: string;
}

/** What a set of anomalies comes to. */
export interface IncidentSummary {
  start: number;
  /** Of the last unusual interval so far. */
  end: number;
  score: number;
  sentence: string;
  /** Best first. */
  causes: FoundCause[];
  symptoms: Symptom[];
  /** `searching` until the first search for causes has ended. */
  verdict: Explanation['verdict'] | 'searching';
  /** Why the verdict is `unknown`. */
  reason?: string;
}

/** Every part is made of the anomalies that the caller may see. */
export interface Incident extends IncidentSummary {
  id: string;
  state: IncidentState;
  severity: Severity;
  causes: Array<FoundCause & { feature?: NamedFeature }>;
  /** The one that the sentence tells of, and then the worst first. */
  anomalies: IncidentAnomaly[];
  anomaly_count: number;
  detectors: IncidentDetector[];
  acknowledged?: Mark;
  expected?: Mark;
  note_count: number;
}

export interface IncidentList {
  total: number;
  incidents: Incident[];
  /** Set where only the first 1,000 candidates were checked against the caller's rights. */
  truncated?: true;
}

export interface IncidentDetail extends Incident {
  /** Oldest first. */
  notes: Array<Note & { deletable: boolean }>;
  /** What the search behind the verdict looked at. */
  search?: Pick<Explanation, 'fields' | 'left_out' | 'compared_with'>;
}

export interface IncidentDocuments {
  /** Whose source was read. */
  detector_id: string;
  /** Empty for a detector that takes posted documents. */
  indices: string[];
  time_field: string;
  from: number;
  to: number;
  /** The cause that the documents are narrowed to. */
  where?: Where;
  total: number;
  columns: string[];
  /** Of the columns that have one. */
  units: Record<string, string | undefined>;
  /** `values` has an entry for each column, with the document's values of that field. */
  documents: Array<SampleDocument & { values: unknown[][] }>;
  /** The same selection for Discover, but for the time. */
  filters: Array<{ alias: string; query: JsonObject }>;
}

/** A rule that would quiet the like of some of an incident's anomalies, or one that does. */
export interface QuietingRule {
  detector_id: string;
  analysis_index: number;
  rule: RuleDraft;
  /** Why it cannot be applied. */
  problem?: string;
}

export interface Expectation {
  expected?: Mark;
  /** Whether `rules` were added to their detectors by the mark. */
  applied: boolean;
  rules: QuietingRule[];
}

const paging = (size: number, most: number): { offset: z.ZodType<number>; size: z.ZodType<number> } => ({
  offset: whole(0).default(0),
  size: whole(0, most).default(size),
});
const withinWindow = ({ offset, size }: { offset: number; size: number }): boolean =>
  offset + size <= LIMITS.resultWindow;
const WINDOW = { path: ['offset'], error: `plus size must be at most ${LIMITS.resultWindow}; add a filter` };

const fieldValue = z.string().regex(/^[^=]+=/, 'must be FIELD=VALUE, such as host.name=web-1');

export const incidentQuerySchema = z
  .strictObject({
    from: instant.optional().describe('Only incidents that end after this time.'),
    to: instant.optional().describe('Only incidents that start before this time.'),
    state: z.enum(['open', 'closed']).optional(),
    severity: severitySchema.optional().describe('This severity or a higher one.'),
    detector: commaList.optional().describe('Ids, of which one must have an anomaly in the incident.'),
    index: commaList.optional().describe('Names or patterns, of which a detector must read one.'),
    entity: z
      .preprocess((value) => [value].flat(), z.array(fieldValue).max(20))
      .optional()
      .describe('FIELD=VALUE, in an entity or a cause. If it is repeated, each must hold.'),
    acknowledged: flag.optional(),
    expected: flag.optional(),
    sort: z
      .enum(['start', 'score', 'state'])
      .default('start')
      .describe('The latest first, the worst first, or the open ones and then the latest.'),
    ...paging(100, INCIDENT_LIMITS.page),
  })
  .refine(({ from = -Infinity, to = Infinity }) => from < to, { path: ['to'], error: 'must be after from' })
  .refine(withinWindow, WINDOW);

/** Pages the incident's anomalies. */
export const incidentDetailSchema = z.strictObject(paging(100, INCIDENT_LIMITS.page));

export const incidentDocumentsSchema = z
  .strictObject({
    cause: z
      .union([z.literal('none'), whole(0)], { error: 'must be a position among the causes, or "none"' })
      .optional()
      .describe('The position of the cause to narrow to, or "none". The best, unless an anomaly is given.'),
    anomaly: z.string().min(1).optional().describe("Only the documents of this anomaly's entity and time."),
    columns: commaList.pipe(z.array(z.string().max(255)).max(INCIDENT_LIMITS.columns)).optional(),
    sort: z.enum(['worst', 'newest', 'oldest']).default('worst'),
    ...paging(20, INCIDENT_LIMITS.documents),
  })
  .refine(withinWindow, WINDOW);

export const noteSchema = z.strictObject({
  text: z.string().trim().min(1, 'is empty; write a note').max(INCIDENT_LIMITS.noteLength),
});

export const expectationSchema = z.strictObject({
  apply_rules: z.boolean().default(false).describe('Also add the rules that quiet its like.'),
});

export type IncidentQuery = z.output<typeof incidentQuerySchema>;
export type IncidentDocumentsQuery = z.output<typeof incidentDocumentsSchema>;
