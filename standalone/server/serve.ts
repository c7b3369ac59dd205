import { join, resolve } from 'node:path';
import type { ServeOptions } from './configuration';
import { type LocalNode, startLocalNode } from '../opensearch/local_node';
import { availablePort } from '../ports';
import { StartupError } from '../startup_error';
import { unsecuredError } from './authentication';
import { addressesOf } from './cluster_client';
import { readConfiguration } from './configuration';
import { startHost } from './host';
import { isLoopback } from './origin_guard';
import { loadPlugin } from './plugin_loader';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

/** Under npm, one Ctrl-C arrives twice: from the terminal, and forwarded. */
const SAME_SIGNAL_MS = 1000;

const FIRST_PARENT = process.ppid;
const PARENT_CHECK_MS = 250;

/** Runs until a signal. Whatever can be wrong with the options is found before the slow steps. */
export async function serve(options: ServeOptions): Promise<void> {
  const configuration = readConfiguration(options);
  const { server, opensearch } = configuration;
  const pluginDir = resolve(options.pluginDir ?? join(__dirname, '..', 'plugin'));
  const plugin = loadPlugin(pluginDir, configuration.driftwood);
  const mustBeSecured = !isLoopback(server.host) && !options.allowUnsecured;
  if (mustBeSecured && !opensearch.hosts) throw unsecuredError(server.host);
  await availablePort(server.port, server.host);

  let node: LocalNode | undefined;
  if (!opensearch.hosts) {
    const dataDir = join(options.dataDir, 'opensearch');
    node = await startLocalNode({ dataDir, port: options.opensearchPort, report: console.error });
    opensearch.hosts = [node.url];
  }
  try {
    const folders = { host: join(__dirname, 'public'), plugin: join(pluginDir, 'target', 'public') };
    const host = await startHost({ configuration, plugin, folders, mustBeSecured });
    const stopRequested = stopSignal();
    const note = node ? ' (local and without authentication: for trying and testing)' : '';
    console.error(`Using OpenSearch at ${addressesOf(opensearch).join(', ')}${note}`);
    console.log(`Driftwood is running at ${host.url}`);

    const nodeDied = await Promise.race([stopRequested, ...(node ? [node.ended.then(() => true)] : [])]);
    console.error('Stopping...');
    await host.stop();
    if (nodeDied) throw new StartupError(`The local OpenSearch has stopped: ${node?.logFile} says why.`);
  } finally {
    await node?.stop();
  }
  process.exit(0);
}

/** Resolves on the first signal; a later one ends the process at once. */
function stopSignal(): Promise<void> {
  let first: number | undefined;
  return new Promise((done) => {
    // npx forwards a SIGTERM only to the shell in between, which may die without passing it on.
    if (process.env.npm_lifecycle_event === 'npx') {
      setInterval(() => process.ppid !== FIRST_PARENT && done(), PARENT_CHECK_MS);
    }
    for (const signal of SIGNALS) {
      process.on(signal, () => {
        first ??= Date.now();
        if (Date.now() - first > SAME_SIGNAL_MS) process.exit(1);
        done();
      });
    }
  });
}
