import { type Lifecycle, type Request, type ResponseToolkit, Server } from '@hapi/hapi';
import { UserError } from '../../common/errors';
import { CHALLENGE } from './authentication';
import type { Configuration } from './configuration';
import { isLoopback, refuseForeignSites } from './origin_guard';
import { hostError } from './responses';
import { API_PREFIX, CLUSTER_PATHS, readGetBody } from './rest_clients';

declare module '@hapi/hapi' {
  interface RequestApplicationState {
    /** The request came by one of `CLUSTER_PATHS`. */
    unprefixed?: boolean;
  }
}

/** A server without routes that treats requests as Dashboards does: base path, xsrf header, no caching. */
export function createHttpServer(configuration: Configuration): Server {
  const { host, port, ssl } = configuration.server;
  const server = new Server({
    host,
    port,
    tls: ssl.enabled && { cert: ssl.certificate, key: ssl.key },
    compression: isLoopback(host) ? false : undefined,
    routes: {
      cache: { otherwise: 'private, no-cache, no-store, must-revalidate' },
      // Cookies are shared among all ports of a host, and another program's may be malformed.
      state: { parse: false },
    },
  });
  refuseForeignSites(server, configuration);
  server.ext('onRequest', (request, h) => rewrite(request, h, configuration.server));
  server.ext('onPostAuth', requireXsrfHeader);
  server.ext('onPreResponse', addHeaders);
  return server;
}

async function rewrite(
  request: Request,
  h: ResponseToolkit,
  { basePath, rewriteBasePath }: Configuration['server'],
): Promise<Lifecycle.ReturnValue> {
  // hapi answers a malformed address with a 400 after this step.
  if (!request.url) return h.continue;
  const url = new URL(request.url);
  if (rewriteBasePath && basePath) {
    if (!`${url.pathname}/`.startsWith(`${basePath}/`)) {
      return hostError(h, 404, `Driftwood is served under ${basePath}.`).takeover();
    }
    url.pathname = url.pathname.slice(basePath.length) || '/';
  }
  if (CLUSTER_PATHS.test(url.pathname)) {
    request.app.unprefixed = true;
    url.pathname = API_PREFIX + url.pathname.replace(/\/$/, '');
  }
  if (request.method === 'get' && url.pathname.startsWith(`${API_PREFIX}/`)) {
    try {
      const source = await readGetBody(request);
      if (source.trim()) url.searchParams.set('source', source);
    } catch (error) {
      if (error instanceof UserError) return hostError(h, error.status, error.message).takeover();
      throw error;
    }
  }
  request.setUrl(url);
  return h.continue;
}

function requireXsrfHeader(request: Request, h: ResponseToolkit): Lifecycle.ReturnValue {
  const safe = ['get', 'head', 'options'].includes(request.method);
  if (safe || request.app.unprefixed || 'osd-xsrf' in request.headers) return h.continue;
  return hostError(h, 400, 'Request must contain the osd-xsrf header.').takeover();
}

function addHeaders({ app, path, response }: Request, h: ResponseToolkit): Lifecycle.ReturnValue {
  const { statusCode, headers } = 'output' in response ? response.output : response;
  headers['x-content-type-options'] = 'nosniff';
  // A browser asks for credentials only on this header, and Elastic's clients refuse a reply without theirs.
  if (statusCode === 401) headers['www-authenticate'] ??= CHALLENGE;
  if (app.unprefixed || path === '/') headers['x-elastic-product'] = 'Elasticsearch';
  return h.continue;
}
