/** What the anomalies of an incident come to: its extent, its causes and its sentence. */
import { CATEGORY_FIELD } from '../../../../common/analysis';
import { departureOf, kindOf, namesMessage, worstFirst, type Anomaly } from '../../../../common/anomaly';
import { describeWhere } from '../../../../common/cause_wording';
import { liesWithin, whereKey, type Explanation } from '../../../../common/causes';
import { INCIDENT_LIMITS, type FoundCause, type IncidentSummary } from '../../../../common/incident';
import { severityOf, type AnomalyRecord } from '../../../../common/result';
import { bucketed } from './links';

const LONGEST_VALUE = 100;
const VERDICTS: Array<Explanation['verdict']> = ['located', 'spread_evenly', 'unchanged', 'unknown'];

/** Leaves out what a historical analysis found again, in favour of real time, or else of the higher score. */
export function withoutRepeats<A extends Anomaly>(anomalies: A[]): A[] {
  return bucketed(anomalies, ({ detector_id, series_id }) => `${detector_id} ${series_id}`).flatMap(
    (same) => {
      const kept: A[] = [];
      for (const each of same.sort((a, b) => Number(!b.task_id) - Number(!a.task_id) || worstFirst(a, b))) {
        const repeats = ({ task_id, start, end }: A): boolean =>
          task_id !== each.task_id && start < each.end && each.start < end;
        if (!kept.some(repeats)) kept.push(each);
      }
      return kept;
    },
  );
}

/**
 * The worst first, but for the lead: the largest departure among those that are like the worst in feature,
 * direction and severity. Other departures cannot be compared with it.
 */
export function ranked<A extends Anomaly>(anomalies: A[]): A[] {
  const sorted = [...anomalies].sort(worstFirst);
  const likeness = ({ detector_id, peaks, score }: A): string =>
    `${detector_id} ${severityOf(score)} ${kindOf(peaks[0].record)}`;
  const size = ({ peaks }: A): number => departureOf(peaks[0].record);
  const lead = sorted.reduce((a, b) => (size(b) > size(a) && likeness(b) === likeness(a) ? b : a), sorted[0]);
  return sorted.sort((a, b) => Number(b === lead) - Number(a === lead));
}

/** `host web-1: errors was 412, usually 51`. */
export function describeAnomaly(
  { entity, category }: Pick<Anomaly, 'entity' | 'category'>,
  { sentence }: Pick<AnomalyRecord, 'sentence'>,
): string {
  const names = entity.flatMap(({ name, value }) => {
    if (name !== CATEGORY_FIELD || !category) return `${name} ${value.slice(0, LONGEST_VALUE) || '(none)'}`;
    return namesMessage(sentence) ? [] : `"${category.template.slice(0, LONGEST_VALUE)}"`;
  });
  return names.length > 0 ? `${names.join(', ')}: ${sentence}` : sentence;
}

/** The sentence of an anomaly, with as much of the best cause as its entity does not say. */
export function describeIncident(
  lead: Pick<Anomaly, 'entity' | 'category'>,
  record: AnomalyRecord,
  [best]: FoundCause[],
): string {
  const more = Object.entries(best?.where ?? {}).filter(
    ([field, value]) => !lead.entity.some((part) => part.name === field && part.value === value),
  );
  const where = more.length > 0 ? `; traced to ${describeWhere(Object.fromEntries(more))}` : '';
  return describeAnomaly(lead, record) + where;
}

/**
 * Each feature of each detector votes once for a cause, with its score and the part of its change that is explained.
 * A cause that only widens or narrows a better one is left out.
 */
export function causesOf(anomalies: Anomaly[]): FoundCause[] {
  const votes = anomalies.flatMap(({ id, detector_id, explanation, score, peaks }) =>
    (explanation?.causes ?? []).map((cause) => ({
      cause: { ...cause, share_of: explanation?.share_of ?? 'documents', detector_id, anomaly_id: id },
      voter: `${detector_id} ${peaks[0].record.feature_id}`,
      weight: (1 + score) * Math.min(1, cause.explains),
    })),
  );
  const tallies = bucketed(
    votes.sort((a, b) => b.weight - a.weight),
    ({ cause }) => whereKey(cause.where),
  ).map((same) => ({
    cause: same[0].cause,
    weight: bucketed(same, ({ voter }) => voter).reduce((sum, [{ weight }]) => sum + weight, 0),
  }));
  const causes: FoundCause[] = [];
  for (const { cause } of tallies.sort((a, b) => b.weight - a.weight)) {
    if (causes.length === INCIDENT_LIMITS.causes) break;
    if (!causes.some(({ where }) => liesWithin(where, cause.where) || liesWithin(cause.where, where)))
      causes.push(cause);
  }
  return causes;
}

/** The explanation behind the best cause, or else the one that says most. */
export function explanationOf(anomalies: Anomaly[], [best]: FoundCause[]): Explanation | undefined {
  const behind = best ? anomalies.filter(({ id }) => id === best.anomaly_id) : anomalies;
  return behind
    .flatMap(({ explanation }) => explanation ?? [])
    .sort((a, b) => VERDICTS.indexOf(a.verdict) - VERDICTS.indexOf(b.verdict))[0];
}

/** There is at least one anomaly. */
export function summaryOf(anomalies: Anomaly[]): IncidentSummary {
  const members = ranked(anomalies);
  const [lead] = members;
  const causes = causesOf(members);
  const explanation = explanationOf(members, causes);
  return {
    start: members.reduce((first, { start }) => Math.min(first, start), Infinity),
    end: members.reduce((last, { end }) => Math.max(last, end), -Infinity),
    score: members.reduce((worst, { score }) => Math.max(worst, score), 0),
    sentence: describeIncident(lead, lead.peaks[0].record, causes),
    causes,
    symptoms: explanation?.symptoms ?? [],
    verdict: explanation?.verdict ?? 'searching',
    reason: explanation?.reason,
  };
}
