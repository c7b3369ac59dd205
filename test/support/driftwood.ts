import { builtCommand } from './build';
import { launch, printedAddress, type Running } from './command';
import { bodyOf, send, type Send } from './http';
import { deleteIndices, openSearchUrl, uniqueName } from './opensearch';
import { until } from './until';

export interface DriftwoodOptions {
  /** `driftwood.*` settings, without that prefix. Instances with one `index_prefix` share their detectors. */
  settings?: Record<string, unknown>;
  /** Any other settings, such as `opensearch.username`. */
  hostSettings?: Record<string, unknown>;
  /** A proxy or a private node, in place of the shared node. */
  opensearch?: string;
  /** Where `cleanUp` deletes the indices, if not at `opensearch`. */
  cleanUpAt?: string;
  basePath?: string;
  /** Also builds the pages. */
  browser?: boolean;
  /** A `driftwood.js` to run in place of this run's build. */
  command?: string;
  args?: string[];
  env?: Record<string, string>;
  /** Sent with every request, such as `authorization`. */
  headers?: Record<string, string>;
  /** False not to wait for the health route's 200. */
  ready?: boolean;
}

/** A built Driftwood in a child process, on a port and an index prefix of its own. */
export class Driftwood {
  readonly prefix: string;
  /** Includes the base path, and stays the same over restarts. */
  url = '';
  private running?: Running;
  private earlierLog = '';

  constructor(private readonly options: DriftwoodOptions) {
    this.prefix = String(options.settings?.index_prefix ?? uniqueName('driftwood'));
  }

  /** Sends to any path, with the xsrf header. Resolves whatever the status. */
  request: Send = (method, path, body, headers) =>
    send(method, this.url + path, body, { 'osd-xsrf': 'true', ...this.options.headers, ...headers });

  /** Sends to a path below `/api/driftwood`. Resolves to the reply's body, and rejects on an error status. */
  api = async <Body = any>(method: string, path: string, body?: unknown): Promise<Body> =>
    bodyOf(`${method} ${path}`, await this.request<Body>(method, `/api/driftwood${path}`, body));

  /** All that it has logged, over restarts. */
  get log(): string {
    return this.earlierLog + (this.running?.output.stderr ?? '');
  }

  get pid(): number | undefined {
    return this.running?.child.pid;
  }

  get alive(): boolean {
    return this.running?.child.exitCode === null && this.running.child.signalCode === null;
  }

  /** Also starts it again after `stop` or `kill`. */
  async start(): Promise<void> {
    const { browser, command, env, ready = true } = this.options;
    const program = command ?? (browser ? builtCommand('server', 'browser') : builtCommand('server'));
    this.earlierLog = this.log;
    this.running = launch(process.execPath, [program, ...this.arguments()], {
      env: { ...process.env, ...env },
    });
    this.url = await printedAddress(this.running);
    if (!ready) return;
    await until(() => this.api('GET', '/health')).catch(async (error) => {
      await this.kill();
      throw new Error(`Driftwood did not get ready: ${error.message}\n${this.log}`);
    });
  }

  /** SIGTERM. Resolves to the exit code. */
  stop = (): Promise<number | null> => this.end('SIGTERM');
  kill = (): Promise<number | null> => this.end('SIGKILL');
  pause = (): void => void this.running?.child.kill('SIGSTOP');
  resume = (): void => void this.running?.child.kill('SIGCONT');

  async restart(): Promise<void> {
    await this.stop();
    await this.start();
  }

  /** Kills it, and deletes every index that starts with its prefix. */
  async cleanUp(): Promise<void> {
    await this.kill();
    await deleteIndices(`${this.prefix}*`, this.options.cleanUpAt ?? this.options.opensearch);
  }

  private async end(signal: NodeJS.Signals): Promise<number | null> {
    this.running?.child.kill(signal);
    this.resume();
    return (await this.running?.ended)?.code ?? null;
  }

  private arguments(): string[] {
    const { settings, hostSettings, basePath, opensearch = openSearchUrl(), args = [] } = this.options;
    const all = {
      driftwood: { ...settings, index_prefix: this.prefix },
      ...(basePath && { server: { basePath, rewriteBasePath: true } }),
      ...hostSettings,
    };
    const assignments = Object.entries(all).map(
      ([key, value]) => `--set=${key}=${typeof value === 'string' ? value : JSON.stringify(value)}`,
    );
    return [
      'serve',
      '--opensearch',
      opensearch,
      '--port',
      this.url ? new URL(this.url).port : '0',
      ...assignments,
      ...args,
    ];
  }
}

export async function startDriftwood(options: DriftwoodOptions = {}): Promise<Driftwood> {
  const driftwood = new Driftwood(options);
  await driftwood.start();
  return driftwood;
}
