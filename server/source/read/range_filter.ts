/** The documents of one partition. The index looks a range up, where a hash would take a script for every document. */
import type { DetectorConfig } from '../../../common/detector';
import type { JsonObject } from '../../../common/json';
import { stemsOf, type Ordering, type Ranges } from '../../../common/ranges';
import type { Cluster } from '../../../common/cluster';
import { masks } from '../access/masking';
import { isRequestFault, Searcher } from '../searcher';
import { layoutOf } from './columns';

const ORDERINGS: Array<[Ordering, RegExp]> = [
  ['text', /^keyword$/],
  ['number', /^(byte|short|integer|long)$/],
  ['ip', /^ip$/],
];

/** IPv6 addresses lie on both sides of those of IPv4, and belong to the first partition. */
const LAST_IPV4 = '255.255.255.255';

/** All filters together match every document. One with several values may match several. */
export function rangeFilter(ranges: Ranges, partition: number): JsonObject {
  const { searched: field, ordering, bounds } = ranges;
  const [gte, lt] = [bounds[partition - 1], bounds[partition]];
  const within = (limits: JsonObject): JsonObject => ({ range: { [field]: limits } });
  const stems = stemsOf(ranges, partition);
  const should = [
    within(ordering === 'ip' && lt === undefined ? { gte, lte: LAST_IPV4 } : { gte, lt }),
    ...(stems.length > 0 ? [{ terms: { [field]: stems } }] : []),
    ...(partition === 0 ? [{ bool: { must_not: { exists: { field } } } }] : []),
    ...(partition === 0 && ordering === 'ip' ? [within({ gt: LAST_IPV4 })] : []),
  ];
  return { bool: { should } };
}

/** The detector, as it reads just these documents. */
export function narrowed(config: DetectorConfig, filter: JsonObject): DetectorConfig {
  const { query = {} } = config.source;
  const filters = Object.keys(query).length > 0 ? [query, filter] : [filter];
  return { ...config, source: { ...config.source, query: { bool: { filter: filters } } } };
}

/** Why OpenSearch refused a search with a range filter. Undefined for an error of another kind. */
export function refusalOfRanges(error: unknown, field: string): string | undefined {
  if (!isRequestFault(error) || error.status === 404) return undefined;
  return JSON.stringify(error.detail).includes('allow_expensive_queries')
    ? `the cluster forbids range queries on ${field} (search.allow_expensive_queries)`
    : `OpenSearch refused a search for a range of ${field}: ${error.message}`;
}

/** How ranges of a split field are searched for, or why they cannot be. */
export async function rangesOn(
  cluster: Cluster,
  config: DetectorConfig,
  field: string,
): Promise<Omit<Ranges, 'bounds'> | { obstacle: string }> {
  const searcher = new Searcher(cluster, config.source);
  const column = (await layoutOf(searcher, config)).columns.find(({ name }) => name === field);
  if (column?.from !== 'doc_values' || !column.mapping)
    return { obstacle: `${field} is not an indexed field` };
  const { types } = column.mapping;
  const ordering = ORDERINGS.find(([, pattern]) => types.every((type) => pattern.test(type)))?.[0];
  if (!ordering)
    return { obstacle: `${field} is not a keyword, a whole number or an IP address in all indices` };
  if (ordering !== 'number' && (await masks(searcher, column.field)))
    return { obstacle: `${field} is masked, so no query finds its values` };
  return { field, searched: column.field, ordering };
}

/** Tries the filters out. Gives why they cannot be used, if so. */
export async function trialOf(
  cluster: Cluster,
  { source }: DetectorConfig,
  ranges: Ranges,
): Promise<string | undefined> {
  try {
    await new Searcher(cluster, source).search({ terminate_after: 1 }, { filters: [rangeFilter(ranges, 1)] });
    return undefined;
  } catch (error) {
    return refusalOfRanges(error, ranges.field) ?? Promise.reject(error);
  }
}
