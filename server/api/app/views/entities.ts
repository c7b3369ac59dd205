import type { Query } from '../../../../common/app/queries';
import type { Replies } from '../../../../common/app/replies';
import type { Context } from '../../context';
import { reaching } from './packed';
import { ANOMALOUS, openResults, type Buckets, type TopHit } from './results';
import { categoriesOf, entitySearch, identityIn, subjectsOf, WHOSE, type Identity } from './subjects';

const CHOICES = 50;
const RECENT_INTERVALS = 12;
const CATEGORIES = 1000;

/** Series to choose from: those with a recent result, and those that ever had an anomaly. */
export async function entities(query: Query<'entities'>, context: Context): Promise<Replies['entities']> {
  const results = await openResults(context, { detectors: [query.detector], history: query.history });
  const [latest] = (await results.search([], { size: 1, sort: [{ data_start_time: 'desc' }] })).hits.hits;
  if (!latest) return { subjects: [] };
  const { data_start_time: last } = latest._source;
  const recent = reaching({ from: last - RECENT_INTERVALS * results.detectors[0].interval_ms, to: last + 1 });
  const terms = { field: 'series_id', size: CHOICES, collect_mode: 'breadth_first' };
  const reply = await results.search<{ series: Buckets<{ whose: TopHit<Identity> }> }>(
    [{ bool: { should: [recent, ANOMALOUS] } }, ...(await entitySearch(context, results, query.search))],
    { aggs: { series: { terms, aggs: { whose: WHOSE } } } },
  );
  const series = reply.aggregations?.series.buckets.map(({ whose }) => identityIn(whose)) ?? [];
  return { subjects: await subjectsOf(context, results, series) };
}

/** The most frequent first. */
export async function categories(
  query: Query<'categories'>,
  context: Context,
): Promise<Replies['categories']> {
  const results = await openResults(context, { detectors: [query.detector], history: query.history });
  const all = await categoriesOf(context, results, results.detectors[0]);
  return {
    count: all.length,
    categories: all.sort((a, b) => b.num_matches - a.num_matches).slice(0, CATEGORIES),
  };
}
