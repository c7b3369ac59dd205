import type { AnomalyRecord, Influence, SeriesResult } from '../../../../common/result';
import { keyOf, obtain, seriesId } from '../../entity';
import type { Plan } from '../../plan';
import { gradeOf } from '../../scores/grade';

const MOST_CAUSES = 10;

type Anomaly = SeriesResult & { record: AnomalyRecord };

function joined(influences: Influence[]): Influence[] {
  const byField = new Map<string, string[]>();
  for (const { field, values } of influences) obtain(byField, field, () => []).push(...values);
  return [...byField].map(([field, values]) => ({ field, values: [...new Set(values)] }));
}

/** One result for each member of a population, with its most unusual by values as causes. */
export function byMember(plan: Plan, results: SeriesResult[]): SeriesResult[] {
  const ownFields = ({ entity = [] }: SeriesResult): typeof entity =>
    entity.filter(({ name }) => name !== plan.analysis.by);
  const valuesOf = (result: SeriesResult): string[] => ownFields(result).map(({ value }) => value);
  const members = new Map<string, Anomaly[]>();
  for (const result of results) {
    const { record } = result;
    if (record) obtain(members, keyOf(valuesOf(result)), () => []).push({ ...result, record });
  }
  return [...members.values()].map((anomalies) => {
    const causes = anomalies
      .sort((a, b) => a.record.probability - b.record.probability)
      .slice(0, MOST_CAUSES);
    const [worst] = causes;
    const influencers = joined(causes.flatMap(({ record }) => record.influencers ?? []));
    const alarms = causes.some((cause) => cause.anomaly_grade > 0);
    return {
      ...worst,
      series_id: seriesId(plan.index, valuesOf(worst)),
      entity: ownFields(worst),
      anomaly_grade: alarms ? gradeOf(worst.anomaly_score, worst.threshold) : 0,
      record: {
        ...worst.record,
        incident_start: Math.min(...causes.map(({ record }) => record.incident_start)),
        ...(influencers.length > 0 && { influencers }),
        causes: causes.map(({ entity = [], record: { actual, typical, probability } }) => ({
          entity,
          actual,
          typical,
          probability,
        })),
      },
    };
  });
}
