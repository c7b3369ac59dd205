import { ClusterError, hasStatus, type Cluster } from '../../../common/cluster';
import { MINUTE, SECOND } from '../../../common/duration';

export const AUTH_INFO = {
  method: 'GET',
  path: '/_plugins/_security/authinfo',
  timeoutMs: 20 * SECOND,
} as const;

/** A cluster gains or loses the security plugin only by a restart of all its nodes. */
const REMEMBERED_MS = 10 * MINUTE;

const answers = new WeakMap<Cluster, { secured: Promise<boolean>; expires: number }>();

/** How OpenSearch answers for a plugin that it does not have. */
export function isUnknownRoute(error: unknown): boolean {
  return hasStatus(error, 400) && error.message.startsWith('no handler found for uri');
}

async function ask(cluster: Cluster): Promise<boolean> {
  try {
    await cluster.request(AUTH_INFO);
    return true;
  } catch (error) {
    if (error instanceof ClusterError && !error.transient) return !isUnknownRoute(error);
    answers.delete(cluster);
    throw error;
  }
}

/** False only where the cluster says that it has no security plugin. */
export function isSecured(cluster: Cluster): Promise<boolean> {
  const known = answers.get(cluster);
  if (known && known.expires > Date.now()) return known.secured;
  const secured = ask(cluster);
  answers.set(cluster, { secured, expires: Date.now() + REMEMBERED_MS });
  return secured;
}
