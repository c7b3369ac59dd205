/** The security plugin has no call that lists a user's rights, so these try them, and change nothing. */
import {
  ClusterError,
  hasStatus,
  requireComplete,
  type Cluster,
  type SearchReply,
} from '../../../common/cluster';
import { LIMITS } from '../../../common/limits';
import type { SourceIndices } from '../../../common/source';
import { isLookupFiltered } from '../../source/access/lookup_filter';
import { indexPath, indicesQuery } from '../../source/indices';

/** Rights are checked by name, before any of these can come about. */
const PAST_THE_CHECK = new Set<string | undefined>([
  'index_not_found_exception',
  'index_closed_exception',
  'search_phase_execution_exception',
]);

const NOTHING = { size: 0, query: { match_none: {} } };
/** A request line holds 4 KB, and an index's name up to 255 bytes. */
const NAMES_AT_ONCE = 12;

function expansion({ indices_options }: SourceIndices): ReturnType<typeof indicesQuery> {
  return indicesQuery({ expand_wildcards: indices_options?.expand_wildcards, allow_no_indices: true });
}

/** OpenSearch's words for the right that a search lacks, or undefined if it lacks none. */
export async function searchRefusal(cluster: Cluster, choice: SourceIndices): Promise<string | undefined> {
  try {
    const path = `/${indexPath(choice.indices)}/_search`;
    await cluster.request({
      method: 'POST',
      path,
      query: expansion(choice),
      body: NOTHING,
    });
  } catch (error) {
    if (hasStatus(error, 403)) return error.message;
    if (!(error instanceof ClusterError && PAST_THE_CHECK.has(error.detail.type))) throw error;
  }
  return undefined;
}

/** Likewise for a write. No document has the revision that it asks for. */
export async function writeRefusal(cluster: Cluster, alias: string): Promise<string | undefined> {
  try {
    const query = { require_alias: true, if_seq_no: 0, if_primary_term: Number.MAX_SAFE_INTEGER };
    await cluster.request({
      method: 'PUT',
      path: `/${encodeURIComponent(alias)}/_doc/probe`,
      query,
      body: {},
    });
  } catch (error) {
    if (hasStatus(error, 403)) return error.message;
    if (![400, 404, 409].some((status) => hasStatus(error, status))) throw error;
  }
  return undefined;
}

async function indicesSeenBy(cluster: Cluster, choice: SourceIndices): Promise<string[]> {
  const { indices } = await cluster.request<{ indices: string[] }>({
    method: 'GET',
    path: `/${indexPath(choice.indices)}/_field_caps`,
    query: { ...expansion(choice), ignore_unavailable: true, fields: '_id' },
  });
  return indices;
}

function isSubset(names: string[], others: string[]): boolean {
  const known = new Set(others);
  return names.every((name) => known.has(name));
}

/** For a user who can only search. An index that shows them no document gives their detector nothing. */
async function indicesWithDocuments(cluster: Cluster, choice: SourceIndices): Promise<string[]> {
  const reply = await cluster.request<SearchReply<unknown, { each: { buckets: Array<{ key: string }> } }>>({
    method: 'POST',
    path: `/${indexPath(choice.indices)}/_search`,
    query: { ...expansion(choice), ignore_unavailable: true },
    body: {
      size: 0,
      terminate_after: 1,
      aggs: { each: { terms: { field: '_index', size: LIMITS.resultWindow } } },
    },
  });
  return requireComplete(reply).aggregations?.each.buckets.map(({ key }) => key) ?? [];
}

/** Whether a viewer who can only search reaches as many shards of these indices as the reader, who reaches all. */
async function searchesAlike(viewer: Cluster, reader: Cluster, indices: string[]): Promise<boolean> {
  const shardsOf = async (cluster: Cluster, names: string[]): Promise<number> => {
    const request = {
      path: `/${indexPath(names)}/_search`,
      query: { ignore_unavailable: true },
      body: NOTHING,
    };
    return (await cluster.request<SearchReply>({ method: 'POST', ...request }))._shards.total;
  };
  for (let from = 0; from < indices.length; from += NAMES_AT_ONCE) {
    const names = indices.slice(from, from + NAMES_AT_ONCE);
    const [seen, read] = await Promise.all([shardsOf(viewer, names), shardsOf(reader, names)]);
    if (seen < read) return false;
  }
  return true;
}

/**
 * Why `viewer` may not see what `reader` draws from the indices. With `do_not_fail_on_forbidden`, a search
 * quietly leaves out what is forbidden, so the indices that each of them reaches are compared as well.
 */
export async function shortfall(
  viewer: Cluster,
  reader: Cluster,
  choice: SourceIndices,
): Promise<string | undefined> {
  const read = await indicesSeenBy(reader, choice).catch((error) => {
    if (!isLookupFiltered(error)) throw error;
    return indicesWithDocuments(reader, choice);
  });
  const reachesAll = await indicesSeenBy(viewer, choice).then(
    (seen) => isSubset(read, seen),
    (error) => {
      if (!isLookupFiltered(error)) throw error;
      return searchesAlike(viewer, reader, read);
    },
  );
  if (!reachesAll) return 'no permissions for [indices:data/read/search] on some of them';
  if (read.length > 0) return undefined;
  // Anybody may search a pattern that matches nothing, but not a name that fits it.
  const names = choice.indices
    .flatMap((entry) => entry.split(','))
    .filter((name) => !name.trim().startsWith('-'));
  return searchRefusal(viewer, { indices: names.map((name) => name.replace(/\*(?!.*:)/g, 'any')) });
}
