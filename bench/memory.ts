/** Runs a detector whose models do not fit, in a server under a real memory limit. Linux only. */
import { existsSync, mkdirSync, readFileSync, rmdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { formatByteSize, MEGABYTE } from '../common/byte_size';
import { intervalStart, MINUTE } from '../common/duration';
import { builtCommand } from '../test/support/build';
import { launch, printedAddress, type Running } from '../test/support/command';
import { bodyOf, send, type Reply } from '../test/support/http';
import { configOn, createSource, readings } from '../test/support/jobs';
import { deleteIndices, openSearchUrl, provideOpenSearch, uniqueName } from '../test/support/opensearch';
import { scratchFolder } from '../test/support/scratch';
import { until } from '../test/support/until';

const { values: options } = parseArgs({
  options: {
    limit: { type: 'string', default: '512' },
    /** Megabytes that the process holds besides, in place of the rest of Dashboards. */
    ballast: { type: 'string', default: '128' },
    entities: { type: 'string', default: '6000' },
    intervals: { type: 'string', default: '4' },
    detectors: { type: 'string', default: '1' },
    /** Previews each detector in place of analysing it. */
    preview: { type: 'boolean' },
    /** Such as `memory_budget=2gb`. */
    set: { type: 'string', multiple: true, default: [] },
    /** A cgroup in which this user may make another that limits memory. */
    cgroup: { type: 'string' },
  },
});

/** Below its own, so that every limit on this process holds for the server too. */
function ownCgroup(): string {
  const lines = readFileSync('/proc/self/cgroup', 'utf8');
  const first = /^\d+:memory:(.*)$/m.exec(lines)?.[1];
  return first === undefined
    ? join('/sys/fs/cgroup', /^0::(.*)$/m.exec(lines)?.[1] ?? '')
    : join('/sys/fs/cgroup/memory', first);
}

function limitedCgroup(bytes: number): string {
  const folder = join(options.cgroup ?? ownCgroup(), uniqueName('memory'));
  mkdirSync(folder);
  const file = ['memory.limit_in_bytes', 'memory.max'].map((name) => join(folder, name)).find(existsSync);
  if (!file) {
    rmdirSync(folder);
    throw new Error(
      'This cgroup cannot limit the memory of those below it; name one that can with --cgroup.',
    );
  }
  writeFileSync(file, String(bytes));
  return folder;
}

function serveIn(cgroup: string, prefix: string): Running {
  const ballast = join(scratchFolder(), 'ballast.js');
  const bytes = Number(options.ballast) * MEGABYTE;
  writeFileSync(
    ballast,
    `if (require('worker_threads').isMainThread) global.ballast = Buffer.alloc(${bytes}, 1);`,
  );
  const settings = [`index_prefix=${prefix}`, ...options.set];
  const serve = [
    'serve',
    '--port=0',
    `--opensearch=${openSearchUrl()}`,
    ...settings.map((each) => `--set=driftwood.${each}`),
  ];
  const command = [process.execPath, '--require', ballast, builtCommand('server'), ...serve];
  return launch('sh', ['-c', 'echo $$ > "$0/cgroup.procs" && exec "$@"', cgroup, ...command]);
}

async function analyse(url: string, index: string, range: { from: number; to: number }): Promise<string> {
  const api = async (method: string, path: string, body?: object): Promise<Reply['body']> =>
    bodyOf(path, await send(method, `${url}/api/driftwood/app${path}`, body, { 'osd-xsrf': 'true' }));
  const config = configOn(index, { interval_ms: MINUTE }, ['host']);
  if (options.preview) {
    const { problem } = await api('POST', '/wizard/preview', {
      config,
      intervals: Number(options.intervals),
    });
    return problem ? JSON.stringify(problem) : 'FINISHED';
  }
  const { id } = await api('POST', '/detectors', config);
  await api('POST', `/detectors/${id}/history`, { from: range.from, until: range.to });
  const run = await until(
    async () => (await api('GET', `/detectors/${id}`)).history.find(({ open }: { open: boolean }) => !open),
    { timeoutMs: 60 * MINUTE, everyMs: 1000 },
  );
  const { model_count: all, active_models: held } = run.model;
  return `${run.state}, ${run.counts.processed_record_count} documents, ${held} of ${all} models in memory`;
}

async function measure(cgroup: string, prefix: string): Promise<boolean> {
  const to = intervalStart(Date.now(), MINUTE) - 10 * MINUTE;
  const range = { from: to - Number(options.intervals) * MINUTE, to };
  await createSource(
    `${prefix}-source`,
    readings({ ...range, everyMs: MINUTE, hosts: Number(options.entities) }),
  );
  const server = serveIn(cgroup, prefix);
  // The way out then removes the cgroup and the indices.
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => server.child.kill('SIGTERM'));
  const status = (key: string): number =>
    1024 *
    Number(
      new RegExp(`${key}:\\s*(\\d+)`).exec(readFileSync(`/proc/${server.child.pid}/status`, 'utf8'))?.[1],
    );
  try {
    const url = await printedAddress(server);
    console.log(`idle: ${formatByteSize(status('VmRSS'))} of ${options.limit}mb`);
    const began = performance.now();
    const runs = Array.from({ length: Number(options.detectors) }, () =>
      analyse(url, `${prefix}-source`, range),
    );
    const died = server.ended.then(() => undefined);
    const outcomes = await Promise.race([
      Promise.all(runs).catch((error) => (error.code === 'ECONNRESET' ? died : Promise.reject(error))),
      died,
    ]);
    const seconds = Math.round((performance.now() - began) / 1000);
    console.log(server.output.stderr.trim());
    if (!outcomes)
      console.log(`The server was ended by ${server.child.signalCode ?? 'a stop'} after ${seconds} s.`);
    else console.log(`${outcomes.join('\n')}\npeak: ${formatByteSize(status('VmHWM'))}, in ${seconds} s`);
    return outcomes?.every((outcome) => outcome.startsWith('FINISHED')) ?? false;
  } finally {
    server.child.kill('SIGKILL');
    await server.ended;
  }
}

async function main(): Promise<boolean> {
  const cgroup = limitedCgroup(Number(options.limit) * MEGABYTE);
  try {
    const [stop, prefix] = [await provideOpenSearch('1g'), uniqueName('memory')];
    return await measure(cgroup, prefix).finally(() => deleteIndices(`${prefix}*`).finally(stop));
  } finally {
    rmdirSync(cgroup);
  }
}

main().then(
  (survived) => process.exit(survived ? 0 : 1),
  (error) => {
    console.error(error);
    process.exit(1);
  },
);
