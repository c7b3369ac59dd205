/** The security plugin has no call that lists a user's rights, so these try them, and change nothing. */
import { ClusterError, hasStatus, type Cluster } from '../../../common/cluster';
import type { SourceIndices } from '../../../common/source';
import { indexPath, indicesQuery } from '../../source/indices';

/** Rights are checked by name, before any of these can come about. */
const PAST_THE_CHECK = new Set<string | undefined>([
  'index_not_found_exception',
  'index_closed_exception',
  'search_phase_execution_exception',
]);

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
      body: { size: 0, query: { match_none: {} } },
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

/**
 * Why `viewer` may not see what `reader` draws from the indices. With `do_not_fail_on_forbidden`, a search
 * quietly leaves out what is forbidden, so the indices that each of them reaches are compared as well.
 */
export async function shortfall(
  viewer: Cluster,
  reader: Cluster,
  choice: SourceIndices,
): Promise<string | undefined> {
  const [seen, read] = await Promise.all([indicesSeenBy(viewer, choice), indicesSeenBy(reader, choice)]);
  const reached = new Set(seen);
  if (read.some((index) => !reached.has(index)))
    return 'no permissions for [indices:data/read/search] on some of them';
  if (read.length > 0) return undefined;
  // Anybody may search a pattern that matches nothing, but not a name that fits it.
  const names = choice.indices
    .flatMap((entry) => entry.split(','))
    .filter((name) => !name.trim().startsWith('-'));
  return searchRefusal(viewer, { indices: names.map((name) => name.replace(/\*(?!.*:)/g, 'any')) });
}
