/** An anomaly: one series' run of unusual intervals, summed up from its results. Times are epoch milliseconds. */
import { CATEGORY_FIELD } from './analysis';
import type { Category } from './category';
import type { Explanation, Where } from './causes';
import type { AnomalyRecord, EntityField } from './result';

/** One unusual interval. */
export interface Peak {
  time: number;
  record: AnomalyRecord;
}

export interface Anomaly {
  /** The `incident_id` of its results. A historical analysis may have an anomaly with the id of a live one. */
  id: string;
  detector_id: string;
  task_id?: string;
  analysis_index: number;
  series_id: string;
  entity: EntityField[];
  /** Where a field of the entity is a log message's category. */
  category?: Pick<Category, 'template' | 'terms'>;
  start: number;
  /** Of its last unusual interval. */
  end: number;
  closes_at: number;
  intervals: number;
  alarms: number;
  /** Of its least likely interval. */
  feature_id: string;
  probability: number;
  /** Its highest. */
  score: number;
  /** The largest departure of each feature in each direction. The first is the largest of `feature_id`. */
  peaks: Peak[];
  /** Absent until its causes have been searched for: in the whole source, unless `within_entity`. */
  explanation?: Explanation & { within_entity?: boolean };
  /** The cause that it is grouped by: its best, unless one that was found earlier still holds. */
  cause?: Where;
  /** Another anomaly's place, which holds this one's documents. It serves grouping, and is never shown. */
  within?: Where;
}

export function directionOf({ actual, typical }: AnomalyRecord): 'up' | 'down' | undefined {
  if (actual.length !== 1 || typical.length !== 1 || actual[0] === typical[0]) return undefined;
  return actual[0] > typical[0] ? 'up' : 'down';
}

/** Equal for records of one feature that depart to the same side. */
export function kindOf(record: AnomalyRecord): string {
  return `${directionOf(record) ?? ''} ${record.feature_id}`;
}

/** Equal for anomalies of one run that show the same change in different entities. */
export function cohortOf({ detector_id, task_id, peaks }: Anomaly): string {
  return `${task_id ?? detector_id} ${kindOf(peaks[0].record)}`;
}

export function departureOf({ actual, typical }: AnomalyRecord): number {
  return Math.abs(actual[0] - typical[0]) || 0;
}

export function categoryId(entity: EntityField[] = []): number | undefined {
  const id = Number(entity.find(({ name }) => name === CATEGORY_FIELD)?.value);
  return Number.isSafeInteger(id) ? id : undefined;
}

/** An entity's fields that documents have. */
export function entityWhere(entity: EntityField[]): Where {
  return Object.fromEntries(
    entity.filter(({ name }) => name !== CATEGORY_FIELD).map(({ name, value }) => [name, value]),
  );
}

/** Scores level off at 100, where the probability still tells anomalies apart. */
export function worstFirst(a: Anomaly, b: Anomaly): number {
  return b.score - a.score || a.probability - b.probability || a.start - b.start || (a.id < b.id ? -1 : 1);
}

/** A sentence quotes its kind of message as that was known then, so it may differ from the template. Those of format 1 quote none. */
export function namesMessage(sentence: string): boolean {
  return /\bmessage:? “/i.test(sentence);
}
