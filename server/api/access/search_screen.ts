/**
 * A user's search over Driftwood's indices runs as the job user, inside a filter of ours. This is the part of
 * the query DSL that is known to stay inside it. Left out are lookups, `global`, background statistics,
 * suggesters, scripts (which also run on documents that the filter then drops), and whatever picks the best
 * terms of the whole index, as fuzzy queries and `rewrite` do.
 */
import { InputError } from '../../../common/errors';
import { isObject, type JsonObject } from '../../../common/json';

type Screen = (json: unknown, path: string) => void;

function refuse(path: string, advice: string = 'remove it'): never {
  throw new InputError(
    path,
    `is not allowed on a secured cluster, where a search must stay within your own detectors; ${advice}`,
  );
}

const at = (path: string, key: string | number): string => (path ? `${path}.${key}` : String(key));

/** Data that OpenSearch does not interpret. */
const anything: Screen = () => undefined;

function oneOrMany(screen: Screen): Screen {
  return (json, path) =>
    Array.isArray(json)
      ? json.forEach((item, position) => oneOrMany(screen)(item, at(path, position)))
      : screen(json, path);
}

/** A number, a text or a list of them. An object in their place is a lookup or a script. */
const plain = oneOrMany((json, path) => isObject(json) && refuse(path, 'give the values themselves'));

/** An object whose keys are the user's: names of fields, aggregations or buckets. */
function each(screen: Screen): Screen {
  return oneOrMany((json, path) => {
    for (const [key, value] of isObject(json) ? Object.entries(json) : []) screen(value, at(path, key));
  });
}

/** An object with none but these keys. Anything else is a short form, or an error that OpenSearch reports. */
function only(plainKeys: string, others: Record<string, Screen> = {}): Screen {
  const screens = new Map([
    ...plainKeys.split(' ').map((key) => [key, plain] as const),
    ...Object.entries(others),
  ]);
  return oneOrMany((json, path) => {
    for (const [key, value] of isObject(json) ? Object.entries(json) : []) {
      (screens.get(key) ?? refuse(at(path, key)))(value, at(path, key));
    }
  });
}

const query: Screen = (json, path) => QUERY(json, path);
const aggregations: Screen = (json, path) => each(AGGREGATION)(json, path);

const NAMED = 'boost _name';
const MATCHING = `${NAMED} query operator minimum_should_match lenient zero_terms_query`;
const pattern = each(only(`${NAMED} value wildcard flags case_insensitive`));
const queryText = only(
  `${NAMED} fields default_field default_operator minimum_should_match lenient analyze_wildcard`,
  {
    query: (json, path) => (typeof json !== 'string' || json.includes('~')) && refuse(path, 'leave out "~"'),
  },
);

const QUERY = only('', {
  match_all: only(NAMED),
  match_none: only(NAMED),
  bool: only(`${NAMED} minimum_should_match adjust_pure_negative`, {
    must: query,
    filter: query,
    should: query,
    must_not: query,
  }),
  constant_score: only(NAMED, { filter: query }),
  dis_max: only(`${NAMED} tie_breaker`, { queries: query }),
  nested: only(`${NAMED} path score_mode ignore_unmapped`, { query }),
  ids: only(`${NAMED} values`),
  exists: only(`${NAMED} field`),
  term: each(only(`${NAMED} value case_insensitive`)),
  terms: each(plain),
  range: each(only(`${NAMED} gt gte lt lte from to include_lower include_upper format time_zone relation`)),
  prefix: pattern,
  wildcard: pattern,
  regexp: pattern,
  match: each(only(MATCHING)),
  match_phrase: each(only(`${MATCHING} slop`)),
  multi_match: only(`${MATCHING} fields`),
  query_string: queryText,
  simple_query_string: queryText,
});

const sort = each(
  only('order mode missing unmapped_type numeric_type format', {
    nested: only('path max_children', { filter: query }),
  }),
);
const FETCHING = {
  sort,
  _source: only('includes excludes include exclude'),
  fields: only('field format'),
  docvalue_fields: only('field format'),
};
const PAGING = 'from size version seq_no_primary_term stored_fields track_scores';

const VALUES = 'field missing format value_type';
const metric = only(`${VALUES} precision_threshold sigma percents values keyed`);
const bounds = only('min max');
const order = each(plain);
const histogram = only(
  `${VALUES} interval fixed_interval calendar_interval time_zone offset keyed min_doc_count missing_bucket missing_order`,
  { order, extended_bounds: bounds, hard_bounds: bounds },
);
const ranges = only(`${VALUES} keyed time_zone`, { ranges: only('key from to') });
const terms = only(
  `${VALUES} size shard_size exclude collect_mode show_term_doc_count_error missing_bucket missing_order`,
  {
    order,
    include: only('partition num_partitions'),
    terms: only(VALUES),
    // At 0 it lists the terms of every document.
    min_doc_count: (json, path) => Number(json) >= 1 || refuse(path, 'make it 1 or more'),
  },
);
const pipeline = only('buckets_path gap_policy format unit percents sigma');
const alike = (names: string, screen: Screen): Record<string, Screen> =>
  Object.fromEntries(names.split(' ').map((name) => [name, screen]));

const AGGREGATION: Screen = only('', {
  meta: anything,
  ...alike('aggs aggregations', aggregations),
  ...alike(
    'min max sum avg value_count cardinality stats extended_stats percentiles percentile_ranks missing',
    metric,
  ),
  ...alike('terms multi_terms', terms),
  ...alike('histogram date_histogram', histogram),
  ...alike('range date_range', ranges),
  ...alike('nested reverse_nested', only('path')),
  ...alike(
    'min_bucket max_bucket sum_bucket avg_bucket stats_bucket percentiles_bucket cumulative_sum derivative',
    pipeline,
  ),
  auto_date_histogram: only(`${VALUES} buckets time_zone minimum_interval`),
  filter: query,
  filters: only('other_bucket other_bucket_key', {
    filters: (json, path) => (Array.isArray(json) ? query : each(query))(json, path),
  }),
  composite: only('size', { after: each(plain), sources: aggregations }),
  top_hits: only(PAGING, FETCHING),
  bucket_sort: only('from size gap_policy', { sort }),
});

const SEARCH = only(`${PAGING} track_total_hits search_after timeout`, {
  ...FETCHING,
  ...alike('query post_filter', query),
  ...alike('aggs aggregations', aggregations),
  collapse: only('field'),
});

/** The body to send in place of the user's. Its query gives no scores, which tell how common a term is among all users. */
export function screened(body: JsonObject): JsonObject {
  SEARCH(body, '');
  return body.query === undefined ? body : { ...body, query: { bool: { filter: body.query } } };
}
