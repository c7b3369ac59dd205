import { Client, type ClientOptions } from '@opensearch-project/opensearch';
import type { ClusterClient, OpenSearchClient } from '../../server/host';
import { signing } from './aws_signing';
import type { Configuration } from './configuration';

type OpenSearchSettings = Configuration['opensearch'];

export interface ClosableClusterClient extends ClusterClient {
  close(): Promise<void>;
}

/** Two connection pools, so that a caller without credentials is never lent the internal user's, unless `aws.signCallers` says so. */
export function createClusterClient(settings: OpenSearchSettings): ClosableClusterClient {
  const { certificate: cert, key } = settings.ssl;
  const shared = sharedOptions(settings);
  const [auth, { aws }] = [credentialsOf(settings), settings];
  const internal = new Client({
    ...shared,
    ...(aws && !auth && signing(aws)),
    auth,
    ssl: { ...shared.ssl, cert, key },
  });
  const anonymous = new Client({ ...shared, ...(aws?.signCallers && signing(aws)) });
  const asInternalUser = internal as unknown as OpenSearchClient;
  return {
    asInternalUser,
    asScoped: ({ headers: { authorization } }) => ({
      asInternalUser,
      asCurrentUser: withHeaders(
        anonymous as unknown as OpenSearchClient,
        authorization && !aws?.signCallers ? { authorization: String(authorization) } : {},
      ),
    }),
    close: async () => void (await Promise.all([internal.close(), anonymous.close()])),
  };
}

/** The cluster's addresses, without the credentials that may be written in them. */
export function addressesOf({ hosts = [] }: OpenSearchSettings): string[] {
  return hosts.map((host) => {
    const { origin, pathname } = new URL(host);
    return `${origin}${pathname}`.replace(/\/$/, '');
  });
}

function withHeaders({ transport }: OpenSearchClient, headers: Record<string, string>): OpenSearchClient {
  return {
    transport: {
      request: (params, options) =>
        transport.request(params, { ...options, headers: { ...headers, ...options?.headers } }),
    },
  };
}

function sharedOptions(settings: OpenSearchSettings): ClientOptions {
  const { verificationMode, certificateAuthorities } = settings.ssl;
  return {
    nodes: addressesOf(settings),
    headers: settings.customHeaders,
    requestTimeout: settings.requestTimeout,
    disablePrototypePoisoningProtection: settings.disablePrototypePoisoningProtection,
    ssl: {
      ca: certificateAuthorities,
      rejectUnauthorized: verificationMode !== 'none',
      ...(verificationMode === 'certificate' && { checkServerIdentity: (): undefined => undefined }),
    },
  };
}

function credentialsOf({ hosts = [], username, password = '' }: OpenSearchSettings): ClientOptions['auth'] {
  if (username !== undefined) return { username, password };
  const url = hosts.map((host) => new URL(host)).find((host) => host.username);
  return url && { username: decodeURIComponent(url.username), password: decodeURIComponent(url.password) };
}
