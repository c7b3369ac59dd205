import { createHash } from 'node:crypto';
import type { Server } from '@hapi/hapi';
import { LRUCache } from 'lru-cache';
import { ANONYMOUS_USER } from '../../common/access';
import { messageOf } from '../../common/errors';
import type { ClusterClient, Headers } from '../../server/host';
import { StartupError } from '../startup_error';
import { hostError } from './responses';

export const CHALLENGE = 'Basic realm="Driftwood", charset="UTF-8"';

/** How long the cluster's acceptance of some credentials is remembered. It still checks each request. */
const ACCEPTED_FOR_MS = 30_000;

/**
 * A cluster without the security plugin answers 400, and so accepts everybody. The anonymous user is not
 * accepted, since a browser asks for credentials only after a 401. Rejects if no cluster answers.
 */
async function accepts(client: ClusterClient, headers: Headers): Promise<boolean> {
  const { statusCode, body } = await client
    .asScoped({ headers })
    .asCurrentUser.transport.request<{ user_name?: string } | undefined>(
      { method: 'GET', path: '/_plugins/_security/authinfo' },
      { ignore: [400, 401, 403, 404, 405], requestTimeout: 5000, maxRetries: 0 },
    );
  return statusCode !== 401 && body?.user_name !== ANONYMOUS_USER;
}

/**
 * Does what Dashboards' security plugin does before a route runs: the cluster must know the caller.
 * Where it cannot be asked, `failOpen` leaves it to the route to report that.
 */
export function requireCredentials(server: Server, client: ClusterClient, failOpen: boolean): void {
  const accepted = new LRUCache<string, true>({ max: 1000, ttl: ACCEPTED_FOR_MS });
  server.auth.scheme('opensearch', () => ({
    authenticate: async (request, h) => {
      const { headers } = request.raw.req;
      const key = createHash('sha256')
        .update(headers.authorization ?? '')
        .digest('hex');
      try {
        if (!accepted.has(key)) {
          if (!(await accepts(client, headers))) {
            return hostError(h, 401, 'Sign in with the name and password of an OpenSearch user.').takeover();
          }
          accepted.set(key, true);
        }
      } catch (error) {
        const message = `OpenSearch cannot be asked who you are (${messageOf(error)}): try again when it is back.`;
        if (!failOpen) return hostError(h, 503, message).takeover();
      }
      return h.authenticated({ credentials: {} });
    },
  }));
  server.auth.strategy('opensearch', 'opensearch');
  server.auth.default('opensearch');
}

export function unsecuredError(host: string): StartupError {
  return new StartupError(
    `The cluster asks nobody for credentials, so anyone who can reach ${host} could read its data: leave out --host, or add --allow-unsecured.`,
  );
}

export async function requireSecuredCluster(client: ClusterClient, host: string): Promise<void> {
  const open = await accepts(client, {}).catch((error: unknown) => {
    throw new StartupError(
      `Cannot check that the cluster asks for credentials (${messageOf(error)}), which listening on ${host} requires: check its address and opensearch.ssl, or leave out --host.`,
    );
  });
  if (open) throw unsecuredError(host);
}
