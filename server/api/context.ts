import type { Cluster } from '../../common/cluster';
import type { Headers, RequestHandlerContext } from '../host';
import { clusterOf } from '../source/client';
import type { Guard } from './access/guard';
import { Catalog } from './catalog/catalog';
import type { Services } from './services';

/** What a route works with during one request. */
export interface Context extends Services {
  /** OpenSearch with the caller's rights: the only way for a route to read users' indices. */
  caller: Cluster;
  /** The caller's name, on a cluster with access control. */
  user?: string;
  /** The caller's rights, on such a cluster. */
  guard?: Guard;
  /** The only way for a route to reach detectors, their results, filter lists and calendars. */
  catalog: Catalog;
  headers: Headers;
}

/** Rejects unless the cluster knows the caller, or has no access control. */
export async function createContext(
  services: Services,
  host: RequestHandlerContext,
  headers: Headers,
  anonymous: boolean = false,
): Promise<Context> {
  const caller = clusterOf(host.core.opensearch.client.asCurrentUser);
  const guard = anonymous ? undefined : await services.access.guardOf(caller, headers);
  return {
    ...services,
    caller,
    headers,
    guard,
    user: guard?.user.name,
    catalog: new Catalog(services, guard, caller),
  };
}
