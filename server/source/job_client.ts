import { ClusterError, hasStatus } from '../../common/cluster';
import type { OpenSearchClient } from '../host';
import { clusterOf, withErrors, type HostCluster } from './client';

const REJECTED = 'job_user_exception';

export function isJobUserRejected(error: unknown): boolean {
  return error instanceof ClusterError && error.type === REJECTED;
}

/** The cluster as the job user. A 401 must not reach a caller, whom Dashboards would sign out for it. */
export function jobClusterOf(client: OpenSearchClient, headers?: Record<string, string>): HostCluster {
  return withErrors(clusterOf(client, headers), (error) => {
    if (!hasStatus(error, 401)) return error;
    const message =
      `OpenSearch rejects the credentials of Driftwood's own user (${error.message}). ` +
      'An administrator must correct driftwood.job_user, and restart';
    return new ClusterError(message, 503, { type: REJECTED });
  });
}
