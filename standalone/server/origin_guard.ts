import { isIP } from 'node:net';
import { hostname } from 'node:os';
import type { Server } from '@hapi/hapi';
import type { Configuration } from './configuration';
import { hostError } from './responses';

export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);
}

/**
 * Keeps other web sites out. One could otherwise post to the routes that take no xsrf header (its `Origin`
 * gives it away), or point its own DNS name at this address (its `Host` does).
 */
export function refuseForeignSites(server: Server, configuration: Configuration): void {
  const { host, allowedHosts } = configuration.server;
  const publicUrl = parseUrl(String(configuration.driftwood.public_url));
  const local = isLoopback(host);
  const names = [host, ...allowedHosts, publicUrl?.hostname, local ? undefined : hostname()];
  const ownNames = new Set(names.map((name) => name?.toLowerCase()).filter(Boolean));
  // An address, unlike a name, cannot be made to point elsewhere.
  const isOwn = (name: string): boolean =>
    isLoopback(name) || ownNames.has(name) || (!local && isIP(name.replace(/^\[|\]$/g, '')) !== 0);

  server.ext('onRequest', (request, h) => {
    const { host: asked = '', origin } = request.raw.req.headers;
    if (!isOwn(parseUrl(`http://${asked}`)?.hostname ?? '')) {
      const message = `The Host "${asked}" is not a name of this server: list it in server.allowedHosts.`;
      return hostError(h, 403, message).takeover();
    }
    if (
      origin !== undefined &&
      origin !== publicUrl?.origin &&
      parseUrl(origin)?.host !== asked.toLowerCase()
    ) {
      const message = `Requests from the Origin "${origin}" are refused. If that is this server's address behind a proxy, set driftwood.public_url to it.`;
      return hostError(h, 403, message).takeover();
    }
    return h.continue;
  });
}

function parseUrl(text: string): URL | undefined {
  return URL.canParse(text) ? new URL(text) : undefined;
}
