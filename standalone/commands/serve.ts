import { type Command, InvalidArgumentError, Option } from 'commander';
import type { ServeOptions } from '../server/configuration';

function port(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new InvalidArgumentError('Give a number from 1 to 65535, or 0 for any free port.');
}

export function register(program: Command): void {
  program
    .command('serve')
    .description('run the application and its API, with a local OpenSearch or an existing cluster')
    .option('--port <number>', 'port to listen on (default: 5601)', port)
    .option('--host <address>', 'address to listen on (default: 127.0.0.1)')
    .option('--data-dir <folder>', "folder for the local OpenSearch's data", '.driftwood')
    .option('--opensearch-port <number>', 'port of the local OpenSearch', port, 9200)
    .addOption(
      new Option('--opensearch <url>', 'use this cluster, and start no local one').conflicts(
        'opensearchPort',
      ),
    )
    .option('--config <file>', 'YAML file of settings, written like opensearch_dashboards.yml')
    .option('--set <key=value...>', 'one setting, such as driftwood.workers=4; repeatable')
    .option('--allow-unsecured', 'listen beyond loopback although the cluster asks nobody for credentials')
    .addOption(new Option('--plugin-dir <folder>', 'load this unpacked plugin').hideHelp())
    // Loaded on demand, so that the other commands start without a web server's modules.
    .action(async (options: ServeOptions) => (await import('../server/serve')).serve(options));
}
