import type { ServerPlugin } from '../../server/host';
import { requireCredentials, requireSecuredCluster } from './authentication';
import { registerBoardRoutes } from './board_routes';
import { createClusterClient } from './cluster_client';
import type { Configuration } from './configuration';
import { createHttpServer } from './http_server';
import { createLogger } from './logger';
import { type PublicFolders, servePages } from './pages';
import { runLifecycle } from './plugin_loader';
import { createRouter } from './router';

export interface HostOptions {
  configuration: Configuration;
  plugin: ServerPlugin;
  folders: PublicFolders;
  /** Other machines can connect, so the cluster must vouch for every caller. */
  mustBeSecured: boolean;
}

export interface Host {
  url: string;
  stop(): Promise<void>;
}

/** Takes the plugin through `setup` and `start`, then listens. */
export async function startHost({
  configuration,
  plugin,
  folders,
  mustBeSecured,
}: HostOptions): Promise<Host> {
  const { host, basePath, rewriteBasePath } = configuration.server;
  const client = createClusterClient(configuration.opensearch);
  if (mustBeSecured) await requireSecuredCluster(client, host);

  const server = createHttpServer(configuration);
  requireCredentials(server, client, !mustBeSecured);
  servePages(server, configuration, folders);
  const router = createRouter(server, client, createLogger('http'));
  registerBoardRoutes(router);
  await runLifecycle('setup', () =>
    plugin.setup({ http: { createRouter: () => router, basePath: { serverBasePath: basePath } } }),
  );
  await runLifecycle('start', () =>
    plugin.start({
      opensearch: {
        client,
        createClient: (_name, overrides) =>
          createClusterClient({ ...configuration.opensearch, ...overrides }),
      },
    }),
  );
  await server.start();

  const name = /^(0\.0\.0\.0|::)$/.test(host) ? 'localhost' : host.includes(':') ? `[${host}]` : host;
  return {
    url: `${server.info.protocol}://${name}:${server.info.port}${rewriteBasePath ? basePath : ''}`,
    stop: async () => {
      // As in Dashboards, the plugin stops while HTTP and the clients are still open.
      await plugin.stop?.();
      await server.stop({ timeout: 2000 });
      await client.close();
    },
  };
}
