import type { Cluster } from '../../common/cluster';
import type { Headers, RequestHandlerContext } from '../host';
import { clusterOf } from '../source/client';
import { Catalog } from './catalog';
import type { Services } from './services';

/** What a route works with during one request. */
export interface Context extends Services {
  /** OpenSearch with the caller's rights: the only way for a route to read users' indices. */
  caller: Cluster;
  /** The caller's name, on a cluster with access control. */
  user?: string;
  /** The only way for a route to reach detectors and their results. */
  catalog: Catalog;
  headers: Headers;
}

export async function createContext(
  services: Services,
  host: RequestHandlerContext,
  headers: Headers,
): Promise<Context> {
  const caller = clusterOf(host.core.opensearch.client.asCurrentUser);
  return { ...services, caller, headers, catalog: new Catalog(services) };
}
