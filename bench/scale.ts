import { monitorEventLoopDelay } from 'perf_hooks';
import { formatByteSize } from '../common/byte_size';
import { DAY, intervalStart, MINUTE } from '../common/duration';
import type { Run } from '../common/run';
import {
  addDetector,
  configOn,
  createSource,
  readings,
  startJobs,
  type Instance,
} from '../test/support/jobs';
import { deleteIndices, provideOpenSearch, uniqueName } from '../test/support/opensearch';
import { until } from '../test/support/until';

const FULL = { liveEntities: 10_000, historyEntities: 100 };
/** Past the warm-up of 128, and enough to fill each tree's sample of 256. */
const TRAINING_INTERVALS = 300;
const ROUNDS = 3;
const HISTORY_MS = 30 * DAY;
const PATIENCE = { timeoutMs: 60 * MINUTE, everyMs: 250 };

type Figures = Record<string, string>;

const seconds = (ms: number): string => `${(ms / 1000).toFixed(2)} s`;

/** Runs the jobs in this process, as the plugin does, and watches its main thread and its memory. */
async function watched(prefix: string, work: (instance: Instance) => Promise<Figures>): Promise<Figures> {
  const instance = startJobs(prefix, { settings: { workers: 2, memory_budget: '4gb' } });
  const delay = monitorEventLoopDelay({ resolution: 5 });
  let peak = 0;
  const sampling = setInterval(() => (peak = Math.max(peak, process.memoryUsage.rss())), 100);
  const before = process.cpuUsage();
  delay.enable();
  try {
    const figures = await work(instance);
    const { user, system } = process.cpuUsage(before);
    return {
      ...figures,
      'CPU time of the process': seconds((user + system) / 1000),
      'peak memory of the process': formatByteSize(peak),
      'event-loop delay, p99': `${(delay.percentile(99) / 1e6).toFixed(1)} ms`,
      'event-loop delay, longest': `${(delay.max / 1e6).toFixed(1)} ms`,
    };
  } finally {
    clearInterval(sampling);
    delay.disable();
    await instance.jobs.shutDown();
  }
}

async function timed(work: () => Promise<unknown>): Promise<string> {
  const began = performance.now();
  await work();
  return seconds(performance.now() - began);
}

async function realTime(prefix: string, scale: number): Promise<Figures> {
  const hosts = Math.round(FULL.liveEntities * scale);
  const now = Date.now();
  const range = { from: now - TRAINING_INTERVALS * MINUTE, to: now + 30 * MINUTE };
  await createSource(`${prefix}-source`, readings({ ...range, everyMs: MINUTE, hosts }));
  return watched(prefix, async ({ jobs, store }) => {
    const model = { history: TRAINING_INTERVALS };
    const detector = await addDetector(
      store,
      configOn(`${prefix}-source`, { interval_ms: MINUTE, model }, ['host']),
    );
    const reached = (holds: (run: Run) => boolean): Promise<Run> =>
      until(async () => [await store.runs.live(detector.id)].find((run) => run && holds(run)), PATIENCE);
    const training = await timed(async () => {
      await jobs.start(detector);
      await reached(({ state }) => state === 'RUNNING');
    });
    let run = await reached(({ cursor = 0 }) => cursor >= intervalStart(Date.now(), MINUTE));
    const rounds: string[] = [];
    while (rounds.length < ROUNDS) {
      const { cursor: last = 0, counts } = run;
      run = await reached(({ cursor = 0 }) => cursor > last);
      if (run.counts.processed_record_count - counts.processed_record_count < hosts)
        throw new Error('The data ran out.');
      rounds.push(seconds((run.timing.last_round?.time ?? NaN) - (last + MINUTE)));
    }
    return {
      entities: String(run.model?.active_models),
      [`training on ${TRAINING_INTERVALS} intervals`]: training,
      'rounds, from due to written': rounds.join(', '),
      'memory of the models': formatByteSize(run.model?.bytes ?? 0),
      'stop, with a checkpoint': await timed(async () => {
        await jobs.stop(detector);
        await reached(({ lease }) => !lease);
      }),
    };
  });
}

async function history(prefix: string, scale: number): Promise<Figures> {
  const hosts = Math.max(1, Math.round(FULL.historyEntities * scale));
  const to = intervalStart(Date.now(), DAY);
  await createSource(
    `${prefix}-source`,
    readings({ from: to - HISTORY_MS, to, everyMs: 10 * MINUTE, hosts }),
  );
  return watched(prefix, async ({ jobs, store }) => {
    const detector = await addDetector(
      store,
      configOn(`${prefix}-source`, { interval_ms: 10 * MINUTE, model: {} }, ['host']),
    );
    const time = await timed(async () => {
      const { task_id } = await jobs.startHistorical(detector, { from: to - HISTORY_MS, until: to });
      await until(async () => (await store.runs.get(task_id))?.open === false, PATIENCE);
    });
    const { hits } = await store.results.search(
      { detectors: [detector] },
      { size: 0, track_total_hits: true },
    );
    return {
      entities: String(hosts),
      'results stored': String(hits.total?.value),
      'from start to finish': time,
    };
  });
}

const BENCHMARKS = { history, 'real-time': realTime };

/** Arguments choose benchmarks by name, and sizes as shares of the full one: `history 0.1`. */
async function main(choices: string[]): Promise<void> {
  const named = Object.entries(BENCHMARKS).filter(([name]) => choices.includes(name));
  const scales = choices.map(Number).filter((scale) => scale > 0);
  const stop = await provideOpenSearch('1g');
  try {
    for (const [name, run] of named.length > 0 ? named : Object.entries(BENCHMARKS)) {
      for (const scale of scales.length > 0 ? scales : [0.1, 1]) {
        const prefix = uniqueName('scale');
        console.log(`\n${name}, at ${scale} of the full size`);
        const figures = await run(prefix, scale).finally(() => deleteIndices(`${prefix}*`));
        for (const [label, figure] of Object.entries(figures)) console.log(`  ${label.padEnd(30)}${figure}`);
      }
    }
  } finally {
    await stop();
  }
}

main(process.argv.slice(2)).then(
  () => process.exit(0),
  (error) => {
    console.error(error);
    process.exit(1);
  },
);
