/** Which of a source's date fields says when a document happened. */
import type { SourceField } from '../../../common/advice';
import { NAMED } from '../../../common/field_names';
import type { Searcher } from '../searcher';

const MOST_TRIED = 20;
/** On each shard. */
const COUNTED = 10_000;

export interface TimeFields {
  /** The likeliest first. */
  candidates: string[];
  /** The likeliest that many documents have. */
  chosen?: string;
}

export async function timeFieldsOf(searcher: Searcher, fields: SourceField[]): Promise<TimeFields> {
  const rank = (name: string): number =>
    name === '@timestamp' ? Infinity : NAMED.sideTime(name) > 0 ? -1 : NAMED.time(name);
  const dates = fields
    .filter(({ kind, aggregatable }) => kind === 'date' && aggregatable)
    .map(({ name }) => name)
    .sort((a, b) => rank(b) - rank(a) || a.length - b.length)
    .slice(0, MOST_TRIED);
  if (dates.length < 2) return { candidates: dates, chosen: dates[0] };
  const filters = dates.map((field) => ({ exists: { field } }));
  const { aggregations } = await searcher.search<{ having: { buckets: Array<{ doc_count: number }> } }>({
    terminate_after: COUNTED,
    aggs: { having: { filters: { filters } } },
  });
  const counts = aggregations?.having.buckets.map(({ doc_count }) => doc_count) ?? [];
  const most = Math.max(0, ...counts);
  return {
    candidates: dates.filter((_, i) => counts[i] > 0),
    chosen: dates.find((_, i) => (counts[i] ?? 0) >= most / 2),
  };
}
