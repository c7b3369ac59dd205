/**
 * One measurement in a process of its own, which runs the jobs as the plugin does. It is also copied into the
 * checkout that is compared against, so it imports only what release 0.1.0 has.
 */
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Detector, DetectorInput } from '../../common/detector';
import { HOUR, intervalStart, SECOND } from '../../common/duration';
import type { StoredRun as Run } from '../../server/store/stored_run';
import { addDetector, changeDetector, configOn, createSource, startJobs } from '../../test/support/jobs';
import type { Instance } from '../../test/support/jobs';
import { deleteIndices, indexDocuments, opensearch, uniqueName } from '../../test/support/opensearch';
import { until } from '../../test/support/until';

export interface Trial {
  kind: 'history' | 'live';
  /** An index with one reading for each host and interval from `from` to `to`. */
  source: string;
  hosts: number;
  intervalMs: number;
  from: number;
  to: number;
  warmUp?: number;
  pack?: boolean;
  /** After the training. In one more, if `checkpoint` is set, a checkpoint begins just before it is due. */
  rounds?: number;
  checkpoint?: boolean;
  settings: object;
}

/** In milliseconds: the time that passed, and the processor time of each side. */
export interface Cost {
  wall: number;
  driftwood: number;
  cluster: number;
}

export interface Outcome {
  /** The whole analysis, or the training. */
  bulk: Cost;
  /** From when each was due until its results were written. */
  rounds: Cost[];
  /** The round that met a checkpoint, and the checkpoint until it was committed. */
  checkpoint?: { round: number; whole: Cost };
  modelBytes: number;
  peakBytes: number;
  eventLoopP99: number;
}

const PATIENCE = { timeoutMs: HOUR, everyMs: 200 };
/** A node takes its processor time anew no more often than this. */
const STATS_AGE_MS = 1100;
const CHECKPOINT_LEAD_MS = 200;

async function processorTimes(): Promise<Omit<Cost, 'wall'>> {
  const { nodes } = await opensearch('GET', '/_nodes/stats/process');
  const each = Object.values<{ process: { cpu: { total_in_millis: number } } }>(nodes);
  const { user, system } = process.cpuUsage();
  const cluster = each.reduce((sum, node) => sum + node.process.cpu.total_in_millis, 0);
  return { driftwood: (user + system) / 1000, cluster };
}

/** `work` gives the time that it took. */
async function costOf(work: () => Promise<number>): Promise<Cost> {
  const before = await processorTimes();
  const began = Date.now();
  const wall = await work();
  await sleep(Math.max(0, began + STATS_AGE_MS - Date.now()));
  const after = await processorTimes();
  return { wall, driftwood: after.driftwood - before.driftwood, cluster: after.cluster - before.cluster };
}

async function timeOf(work: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await work();
  return performance.now() - began;
}

function configOf({ source, intervalMs, warmUp, pack, from, to }: Trial): DetectorInput {
  const model = { history: (to - from) / intervalMs, ...(warmUp && { warm_up: warmUp, shingle_size: 2 }) };
  return configOn(source, { interval_ms: intervalMs, model, ...(pack && { results: { pack } }) }, ['host']);
}

function requireAll(trial: Trial, run: Run | undefined, intervals: number): Run {
  const read = run?.counts.processed_record_count;
  if (run && read === trial.hosts * intervals && run.model?.model_count === trial.hosts) return run;
  throw new Error(
    `Of ${trial.hosts * intervals} documents, ${read} were scored: ${JSON.stringify(run?.error)}`,
  );
}

async function history({ jobs, store }: Instance, trial: Trial): Promise<Partial<Outcome>> {
  const { from, to, intervalMs } = trial;
  const detector = await addDetector(store, configOf(trial));
  let run: Run | undefined;
  const bulk = await costOf(() =>
    timeOf(async () => {
      const { task_id } = await jobs.startHistorical(detector, { from, until: to });
      await until(async () => (run = await store.runs.get(task_id))?.open === false, PATIENCE);
    }),
  );
  return { bulk, modelBytes: requireAll(trial, run, (to - from) / intervalMs).model?.bytes };
}

/** A release without snapshots takes a checkpoint for any change of settings, in the step of its next round. */
function askForCheckpoint({ jobs, store }: Instance, detector: Detector): Promise<unknown> {
  if (jobs.snapshots) return jobs.snapshots.take(detector, {});
  return changeDetector(store, detector, { description: 'Changed' });
}

/** The detector's delay sets its clock back to the end of the source, so every trial trains on the same data. */
async function live(instance: Instance, trial: Trial, prefix: string): Promise<Partial<Outcome>> {
  const { jobs, store } = instance;
  const { source, hosts, intervalMs, from, to, rounds: count = 0 } = trial;
  const later = `${prefix}-later`;
  await createSource(later, []);
  const config = configOf(trial);
  const delay_ms = Date.now() - to;
  const indices = [source, later];
  const detector = await addDetector(store, { ...config, delay_ms, source: { ...config.source, indices } });
  const reached = (holds: (run: Run) => unknown): Promise<Run> =>
    until(async () => [await store.runs.live(detector.id)].find((run) => run && holds(run)), PATIENCE);
  const bulk = await costOf(() =>
    timeOf(async () => {
      await jobs.start(detector);
      await reached(({ cursor = 0, state }) => state === 'RUNNING' && cursor >= to);
    }),
  );
  const trained = (to - from) / intervalMs;
  const modelBytes = requireAll(trial, await store.runs.live(detector.id), trained).model?.bytes;

  // The rounds' documents lie far enough ahead to be loaded before the first is due.
  const total = count + (trial.checkpoint ? 1 : 0);
  const first = intervalStart(Date.now() - delay_ms + 5 * SECOND + (total * hosts) / 20, intervalMs);
  const readings = Array.from({ length: total * hosts }, (_, r) => ({
    time: first + Math.floor(r / hosts) * intervalMs,
    host: `host-${r % hosts}`,
    value: 100 + 10 * (r % hosts) + ((r * 7) % 5) - 2,
  }));
  await indexDocuments(later, readings.splice(0));
  const dueAt = (round: number): number => first + (round + 1) * intervalMs + delay_ms;
  const lateness = async (round: number): Promise<number> => {
    const isDone = ({ cursor = 0, timing }: Run): boolean =>
      cursor >= dueAt(round) - delay_ms && (timing.last_round?.time ?? 0) >= dueAt(round);
    return ((await reached(isDone)).timing.last_round?.time ?? NaN) - dueAt(round);
  };
  const justBefore = (round: number): Promise<void> =>
    sleep(Math.max(0, dueAt(round) - CHECKPOINT_LEAD_MS - Date.now()));

  const rounds: Cost[] = [];
  for (let round = 0; round < count; round++) {
    await justBefore(round);
    rounds.push(await costOf(() => lateness(round)));
  }
  let checkpoint: Outcome['checkpoint'];
  if (trial.checkpoint) {
    await justBefore(count);
    const before = (await store.runs.live(detector.id))?.checkpoint?.key;
    let round = NaN;
    const whole = await costOf(() =>
      timeOf(async () => {
        const saved = reached((run) => run.checkpoint?.key !== before);
        [round] = await Promise.all([lateness(count), saved, askForCheckpoint(instance, detector)]);
      }),
    );
    checkpoint = { round, whole };
  }
  requireAll(trial, await store.runs.live(detector.id), trained + total);
  return { bulk, rounds, checkpoint, modelBytes };
}

async function main(trial: Trial): Promise<void> {
  const prefix = uniqueName('scale');
  const instance = startJobs(prefix, { settings: trial.settings });
  const delay = monitorEventLoopDelay({ resolution: 5 });
  delay.enable();
  try {
    const measured = await (trial.kind === 'history'
      ? history(instance, trial)
      : live(instance, trial, prefix));
    const peakBytes = process.resourceUsage().maxRSS * 1024;
    const outcome = { rounds: [], ...measured, peakBytes, eventLoopP99: delay.percentile(99) / 1e6 };
    console.log(JSON.stringify({ prefix, outcome }));
  } catch (error) {
    await instance.jobs.shutDown();
    await deleteIndices(`${prefix}*`);
    throw error;
  }
}

// It ends without a shutdown, whose checkpoint would only take time. Its parent deletes the indices.
main(JSON.parse(process.argv[2])).then(
  () => process.exit(0),
  (error) => {
    console.error(error);
    process.exit(1);
  },
);
