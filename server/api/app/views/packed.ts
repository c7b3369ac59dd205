/** What aggregations do not see: the normal results that are stored in packs. */
import type { JsonObject } from '../../../../common/json';
import type { StoredSeries } from '../../../../common/result';
import { packsReaching, unpacked, type PackedSeries } from '../../../store/packs';
import { within, type Results } from './results';

const PACKS_AT_ONCE = 1000;

type Span = Parameters<typeof within>[0];

/** Documents that hold a result of the span, as their own or in their pack. */
export function reaching(span: Span): JsonObject {
  return { bool: { should: [within(span), packsReaching(span)] } };
}

/** Visits the results of the span that have no document of their own. */
export async function eachPacked(
  { results, filter, ...span }: Span & { results: Results; filter: JsonObject[] },
  visit: (result: StoredSeries) => void,
): Promise<void> {
  const sort = ['data_start_time', 'series_id'];
  for (let after: unknown[] | undefined; ;) {
    const body = { size: PACKS_AT_ONCE, sort, search_after: after };
    const { hits } = (await results.search<unknown, PackedSeries>([...filter, packsReaching(span)], body))
      .hits;
    for (const result of hits.flatMap(({ _source }) => unpacked(_source).slice(1)))
      if (span.from <= result.data_start_time && result.data_start_time < span.to) visit(result);
    if (hits.length < PACKS_AT_ONCE) return;
    after = hits.at(-1)?.sort;
  }
}
