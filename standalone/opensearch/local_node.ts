import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createWriteStream, mkdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { finished } from 'node:stream/promises';
import { availablePort } from '../ports';
import { StartupError } from '../startup_error';
import { fetchArtifacts } from './artifacts';
import { findJava } from './jdk';
import { type Release, RELEASES } from './releases';

export interface LocalNodeOptions {
  /** Holds the node's data and its log. */
  dataDir: string;
  /** 0 picks a free port. */
  port: number;
  release?: Release;
  heap?: string;
  /** Further node settings, each `key=value`. */
  settings?: string[];
  report?: (line: string) => void;
}

export interface LocalNode {
  url: string;
  logFile: string;
  /** Resolves when the process has ended, for whatever reason. */
  ended: Promise<void>;
  stop(): Promise<void>;
}

/** Starts a single-node OpenSearch without authentication on loopback, and waits until it is ready. */
export async function startLocalNode(options: LocalNodeOptions): Promise<LocalNode> {
  const { release = RELEASES[2], heap = '1g', settings = [], report = (): void => {} } = options;
  const port = await availablePort(options.port, '127.0.0.1', '--opensearch-port');
  const java = await findJava(release.java);
  const artifacts = await fetchArtifacts(release, java, report);
  const dataDir = resolve(options.dataDir);
  const logFile = join(dataDir, 'opensearch.log');
  mkdirSync(dataDir, { recursive: true });

  report(`Starting OpenSearch ${release.version} with its data in ${dataDir}...`);
  const jvm = [
    `-Xms${heap}`,
    `-Xmx${heap}`,
    '-cp',
    join(artifacts, 'lib', '*'),
    join(artifacts, 'Launcher.java'),
  ];
  const plugins = Object.values(release.modules).map((name) => `org.opensearch.${name}`);
  // Detached, it is spared the terminal's Ctrl-C, so that Driftwood can save its models before the node stops.
  const child = spawn(java, [...jvm, ...nodeSettings(dataDir, port), ...settings, ...plugins], {
    detached: true,
    windowsHide: true,
  });
  const log = child.stderr.pipe(createWriteStream(logFile, { flags: 'a' }));
  const ended = Promise.allSettled([once(child, 'close'), finished(log)]).then(() => {});
  // Closing the pipe of a node that has died already is no fault.
  child.stdin.on('error', () => {});

  const node: LocalNode = {
    url: `http://127.0.0.1:${port}`,
    logFile,
    ended,
    stop: () => {
      child.stdin.end();
      return ended;
    },
  };
  const started = new Promise<boolean>((done) => {
    child.stdout.on('data', (output) => String(output).includes('started') && done(true));
  });
  if ((await Promise.race([started, ended])) && (await becomesHealthy(node.url))) return node;
  await node.stop();
  throw startFailure(dataDir, logFile);
}

function nodeSettings(dataDir: string, port: number): string[] {
  return [
    `path.home=${dataDir}`,
    'cluster.name=driftwood',
    'discovery.type=single-node',
    'network.host=127.0.0.1',
    `http.port=${port}`,
    'transport.port=0',
    // A laptop's disk is often fuller than the watermark at which indices turn read-only.
    'cluster.routing.allocation.disk.threshold_enabled=false',
    'logger.level=WARN',
  ];
}

async function becomesHealthy(url: string): Promise<boolean> {
  const response = await fetch(`${url}/_cluster/health?wait_for_status=yellow&timeout=4m`).catch(
    () => undefined,
  );
  await response?.arrayBuffer();
  return response?.ok ?? false;
}

function startFailure(dataDir: string, logFile: string): StartupError {
  const lastWords = readFileSync(logFile, 'utf8').slice(-8000);
  return new StartupError(
    lastWords.includes('failed to obtain node locks')
      ? `Another OpenSearch is using ${dataDir}: stop it, or choose another folder with --data-dir.`
      : `OpenSearch did not start: ${logFile} says why.`,
  );
}
