import { z } from 'zod';
import type { Detector } from '../../../../common/detector';
import type { JsonObject } from '../../../../common/json';
import { flag, numeric } from '../../../../common/spellings';
import { all, not } from '../../../store/queries';
import type { Context } from '../../context';
import { JOBS } from '../lookup';
import { pageOf, type Paging } from '../paging';
import { bound } from '../../../dialects/ml/spellings';

export const RESULTS = `${JOBS}/{job_id}/results`;

export const rangeFields = { start: bound, end: bound, exclude_interim: flag.default(false) };
export const lowestScore = numeric(z.number()).optional();

export type Range = z.output<z.ZodObject<typeof rangeFields>>;

/** Parses one of the table's names to the stored field that it stands for. */
export function sortField(fields: Record<string, string>): z.ZodType<string> {
  const names = Object.keys(fields);
  return z
    .enum(names)
    .default(names[0])
    .transform((name) => fields[name]);
}

export function within({ start, end, exclude_interim }: Range): JsonObject {
  return all(
    { range: { data_start_time: { gte: start, lt: end, format: 'epoch_millis' } } },
    exclude_interim ? not({ term: { is_interim: true } }) : undefined,
  );
}

export interface Listing {
  kind: 'series' | 'buckets';
  query: JsonObject;
  /** Stored fields: the one that was asked for, then those that make the order the same on every page. */
  sort: string[];
}

/** A job's own results; historical analyses that were run from the user interface are not among them. */
export async function listResults<T>(
  { catalog }: Context,
  detector: Detector,
  { kind, query, sort: [first, ...ties] }: Listing,
  options: Paging & { desc: boolean },
): Promise<{ count: number; results: T[] }> {
  const { hits } = await catalog.searchResults<T>(
    { detectors: [detector], kind, taskId: null },
    {
      ...pageOf(options),
      track_total_hits: true,
      query,
      sort: [{ [first]: options.desc ? 'desc' : 'asc' }, ...ties.filter((field) => field !== first)],
    },
  );
  return { count: hits.total?.value ?? 0, results: hits.hits.map((hit) => hit._source) };
}
