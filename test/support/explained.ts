import type { TimeRange } from '../../common/advice';
import { featureSchema } from '../../common/analysis';
import { CAUSE_LIMITS } from '../../common/breakdown';
import type { Explanation } from '../../common/causes';
import { chooseFields } from '../../common/field_roles';
import { explain, type Question } from '../../server/engine/causes/explain';
import { periodsOf } from '../../server/engine/causes/periods';
import { TableDocuments } from '../../server/engine/causes/table_documents';

type Options = Partial<Omit<Question, 'feature'>> & { avoid?: TimeRange[]; labels?: string[] };

/** Runs the search for causes over documents in time order, which have their time in `@timestamp`. */
export function explained(
  documents: Array<Record<string, any>>,
  range: TimeRange,
  given: object,
  { intervalMs = 60_000, avoid, labels, ...options }: Options = {},
): Promise<Explanation> {
  const feature = featureSchema.parse({ id: 'f', name: 'f', ...given });
  const times: number[] = documents.map((document) => document['@timestamp']);
  const periods = periodsOf(range, { intervalMs, avoid, timeZone: 'UTC', earliest: times[0] });
  const table = new TableDocuments(
    periods,
    { time: (row) => times[row], column: (name) => (row) => documents[row][name] },
    (start, end) => [...times.keys()].filter((row) => times[row] >= start && times[row] < end),
    { labels },
  );
  const last = documents[documents.length - 1];
  const measured = feature.function === 'distinct_count' ? [] : [feature.field, feature.denominator];
  const sampled = Object.keys(last)
    .filter((name) => name !== '@timestamp' && !measured.includes(name))
    .map((name) => ({
      name,
      numeric: typeof last[name] === 'number',
      values: table.sample(name, CAUSE_LIMITS.sample),
    }));
  return explain(table, { feature, intervalMs, ...chooseFields(sampled), ...options });
}
