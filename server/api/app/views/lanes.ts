import { parseLabel } from '../../../../common/result_keys';
import { labelledFields } from '../../../../common/app/analyses';
import type { Query } from '../../../../common/app/queries';
import type { Lane, Replies } from '../../../../common/app/replies';
import { InputError } from '../../../../common/errors';
import type { JsonObject } from '../../../../common/json';
import type { Context } from '../../context';
import { labelPattern } from './patterns';
import {
  anomaliesIn,
  countIncidents,
  openResults,
  TALLY,
  tallyOf,
  within,
  type Buckets,
  type TallyReply,
  type TopHit,
} from './results';
import { entitySearch, identityIn, subjectsOf, WHOSE, type Identity } from './subjects';

type LaneReply = TallyReply & { cells: Buckets<TallyReply> };
type Ranking = LaneReply & { ranked: Buckets<object>; total: { value?: number; buckets?: object[] } };

/** Ranking counts incidents for every entity at once, so it counts them with little memory. */
const RANKINGS = {
  severity: { score: TALLY.score },
  occurrence: { incidents: countIncidents(200), score: TALLY.score },
};
const TOP_VALUES = 5;

function laneAggregations(edges: number[]): JsonObject {
  const ranges = edges.slice(1).map((to, index) => ({ key: String(index), from: edges[index], to }));
  return { ...TALLY, cells: { range: { field: 'data_start_time', ranges }, aggs: TALLY } };
}

function laneOf(key: string, reply: LaneReply | undefined): Lane {
  const filled = reply?.cells.buckets.filter(({ doc_count }) => doc_count > 0) ?? [];
  return {
    key,
    ...tallyOf(reply),
    cells: filled.map((cell) => ({ index: Number(cell.key), ...tallyOf(cell) })),
  };
}

/** The count may be an estimate, but the last page is always reached, and says the true number. */
function laneCount({ ranked, total }: Ranking): number {
  const seen = ranked.buckets.length;
  return ranked.sum_other_doc_count ? Math.max(seen + 1, total.value ?? total.buckets?.length ?? 0) : seen;
}

/** Lanes are ranked first, and only one page of them is cut into cells. */
export async function lanes(query: Query<'lanes'>, context: Context): Promise<Replies['lanes']> {
  const { scope, edges, by, order, search, offset, size } = query;
  const results = await openResults(context, scope);
  if (by === 'series' && results.detectors.length !== 1)
    throw new InputError('by', 'series needs exactly one detector in scope.detectors');
  if (by === 'detector' && search !== '')
    throw new InputError('search', 'does not go with lanes by detector');
  const field = by === 'detector' ? 'detector_id' : by === 'series' ? 'series_id' : 'labels';
  const include = typeof by === 'object' ? labelPattern(by.field, search) : undefined;
  const filter = [
    ...anomaliesIn(scope),
    within({ from: edges[0], to: edges[edges.length - 1] }),
    ...(by === 'series' ? await entitySearch(context, results, search) : []),
  ];

  const ranks = Object.keys(RANKINGS[order]).map((rank) => ({ [rank]: 'desc' }));
  const terms = { field, include, size: offset + size, order: [...ranks, { _key: 'asc' }] };
  // `cardinality` would count the labels of other fields too; a listing counts only what is included.
  const total = include
    ? { terms: { field, include, size: 10_000 } }
    : { cardinality: { field, precision_threshold: 40_000 } };
  const ranking = await results.search<Ranking>(filter, {
    aggs: { ...laneAggregations(edges), ranked: { terms, aggs: RANKINGS[order] }, total },
  });
  const keys = ranking.aggregations?.ranked.buckets.slice(offset).map(({ key }) => key) ?? [];

  const aggs = { ...laneAggregations(edges), ...(by === 'series' && { whose: WHOSE }) };
  const page = await results.search<{ lanes: Buckets<LaneReply & { whose?: TopHit<Identity> }> }>(
    [...filter, { terms: { [field]: keys } }],
    { aggs: { lanes: { terms: { field, include: keys, size }, aggs } } },
  );
  const buckets = (page.aggregations?.lanes.buckets ?? []).sort(
    (a, b) => keys.indexOf(a.key) - keys.indexOf(b.key),
  );
  const subjects = await subjectsOf(
    context,
    results,
    buckets.flatMap(({ whose }) => (whose ? identityIn(whose) : [])),
  );
  return {
    edges,
    overall: laneOf('', ranking.aggregations),
    lanes: buckets.map((bucket, i) => ({
      ...laneOf(include ? parseLabel(bucket.key).value : bucket.key, bucket),
      subject: subjects[i],
    })),
    total: ranking.aggregations ? laneCount(ranking.aggregations) : 0,
  };
}

/** For each field, the values with the worst anomalies. */
export async function influencers(
  query: Query<'influencers'>,
  context: Context,
): Promise<Replies['influencers']> {
  const results = await openResults(context, query.scope);
  const names = [...new Set(results.detectors.flatMap(labelledFields))];
  if (names.length === 0) return { fields: [] };
  const aggs = names.map((name, i) => {
    const order = [{ score: 'desc' }, { _key: 'asc' }];
    const terms = { field: 'labels', include: labelPattern(name), size: TOP_VALUES, order };
    return [i, { terms: { ...terms, collect_mode: 'breadth_first' }, aggs: TALLY }];
  });
  const reply = await results.search<Record<number, Buckets<TallyReply>>>(
    [...anomaliesIn(query.scope), within(query)],
    { aggs: Object.fromEntries(aggs) },
  );
  const fields = names.map((name, i) => ({
    name,
    values: (reply.aggregations?.[i].buckets ?? []).map((bucket) => ({
      value: parseLabel(bucket.key).value,
      ...tallyOf(bucket),
    })),
  }));
  const filled = fields.filter(({ values }) => values.length > 0);
  return { fields: filled.sort((a, b) => b.values[0].score - a.values[0].score) };
}
