import { dirname, join } from 'node:path';
import { configOf, detectorSchema, type Detector, type DetectorInput } from '../../common/detector';
import { intervalStart, SECOND } from '../../common/duration';
import type { IntervalResult, StoredBucket, StoredSeries } from '../../common/result';
import type { Run } from '../../common/run';
import { rescale } from '../../common/score';
import { settingsSchema } from '../../common/settings';
import { DetectorEngine } from '../../server/engine/detector_engine';
import { MemoryShelf } from '../../server/engine/memory_shelf';
import { Random } from '../../server/engine/random';
import type { JobHooks } from '../../server/jobs/hooks';
import { Jobs } from '../../server/jobs/jobs';
import { clusterOf } from '../../server/source/client';
import { RowReader } from '../../server/source/read';
import { Store, type ResultScope } from '../../server/store/store';
import { builtCommand } from './build';
import { createIndex, indexDocuments, openSearchClient, openSearchUrl, uniqueName } from './opensearch';
import { until } from './until';

export function storeAt(prefix: string, url?: string): Store {
  return new Store(clusterOf(openSearchClient(url)), prefix);
}

export function builtWorker(): string {
  return join(dirname(builtCommand('server')), '..', 'plugin', 'server', 'jobs', 'worker.js');
}

export interface Instance {
  jobs: Jobs;
  store: Store;
  log: string[];
}

/** The plugin's jobs inside the test's process, with real worker threads. */
export function startJobs(
  prefix: string,
  options: { settings?: object; url?: string; hooks?: JobHooks; workerScript?: string } = {},
): Instance {
  const { url, hooks, workerScript = builtWorker() } = options;
  const settings = settingsSchema.parse({ index_prefix: prefix, workers: 1, ...options.settings });
  const store = storeAt(prefix, url);
  const log: string[] = [];
  const note = (message: unknown): void => void log.push(String(message));
  const logger = { debug: note, info: note, warn: note, error: note };
  const instanceId = uniqueName('instance');
  const jobs = new Jobs({
    store,
    settings,
    logger,
    instanceId,
    workerScript,
    hooks,
    clusterFor: () => store.cluster,
  });
  jobs.launch();
  return { jobs, store, log };
}

export interface Readings {
  from: number;
  to: number;
  everyMs?: number;
  hosts?: number;
  /** Multiplies the value. */
  factor?(time: number, host: number): number;
}

/** One noisy reading for each host and period. */
export function* readings({ from, to, everyMs = SECOND, hosts = 1, factor }: Readings): Generator<object> {
  const random = new Random(7);
  for (let time = intervalStart(from, everyMs); time < to; time += everyMs) {
    for (let host = 0; host < hosts; host++) {
      const value = Math.round((100 + 10 * host + 3 * random.normal()) * (factor?.(time, host) ?? 1));
      yield { time, host: `host-${host}`, value };
    }
  }
}

export async function createSource(
  index: string,
  documents: Iterable<object>,
  url = openSearchUrl(),
): Promise<void> {
  await createIndex(index, { time: 'date', host: 'keyword', value: 'double' }, url);
  await indexDocuments(index, documents, url);
}

/** The mean of `value` every second, with a short warm-up. */
export function configOn(
  index: string | undefined,
  changes: Partial<DetectorInput> = {},
  partition: string[] = [],
): DetectorInput {
  return {
    name: uniqueName('detector'),
    source: { indices: index ? [index] : [], time_field: 'time', time_format: 'epoch_ms' },
    interval_ms: SECOND,
    analyses: [{ partition, features: [{ id: 'value', name: 'value', function: 'mean', field: 'value' }] }],
    model: { warm_up: 32 },
    ...changes,
  };
}

export function detectorOf(input: DetectorInput): Detector {
  const config = detectorSchema.parse(input);
  return { ...config, id: config.name, created_at: 0, updated_at: 0, dialect: { name: 'ml', extras: {} } };
}

export async function addDetector(store: Store, input: DetectorInput): Promise<Detector> {
  return (await store.detectors.create(detectorOf(input), {})).value;
}

export async function changeDetector(
  store: Store,
  detector: Detector,
  changes: Partial<DetectorInput>,
): Promise<Detector> {
  return (await store.detectors.update(detectorOf({ ...configOf(detector), ...changes }), {})).value;
}

export function untilRun(store: Store, detector: Detector, holds: (run: Run) => unknown): Promise<Run> {
  return until(async () => {
    const run = await store.runs.live(detector.id);
    if (run && holds(run)) return run;
    throw new Error(`Not ${holds}: ${JSON.stringify({ ...run, model: undefined })}`);
  });
}

/** Waits until the detector has scored an interval that ends after this call. */
export function untilCurrent(store: Store, detector: Detector): Promise<Run> {
  const now = Date.now() - detector.delay_ms;
  return untilRun(store, detector, (run) => (run.cursor ?? 0) > now && !run.error);
}

async function stored<T>(store: Store, scope: ResultScope, sort: string[], query?: object): Promise<T[]> {
  const found: T[] = [];
  for (let after: unknown[] | undefined; ;) {
    const { hits } = await store.results.search<T>(scope, {
      size: 5000,
      query,
      sort: [...sort, '_index'],
      search_after: after,
    });
    found.push(...hits.hits.map((hit) => hit._source));
    if (hits.hits.length < 5000) return found;
    after = hits.hits.at(-1)?.sort;
  }
}

export function seriesOf(
  store: Store,
  detector: Detector,
  taskId: string | null = null,
): Promise<StoredSeries[]> {
  return stored(store, { detectors: [detector], taskId }, ['data_start_time', 'series_id']);
}

export function bucketsOf(
  store: Store,
  detector: Detector,
  taskId: string | null = null,
): Promise<StoredBucket[]> {
  const scope = { detectors: [detector], taskId, kind: 'buckets' } as const;
  return stored(store, { ...scope, detectors: [detector] }, ['data_start_time'], {
    term: { result_type: 'bucket' },
  });
}

/** What the engine says, in one go, of what the source holds. */
export async function undisturbed(
  store: Store,
  detector: Detector,
  start: number,
  end: number,
): Promise<IntervalResult[]> {
  const engine = DetectorEngine.create(detector, { shelf: new MemoryShelf(), start });
  for await (const { rows } of new RowReader(store.cluster, detector).read({ start, end })) engine.add(rows);
  const results: IntervalResult[] = [];
  for await (const piece of engine.advance(end)) results.push(...piece);
  rescale(results, engine.takeRescales());
  return results;
}

const ADDED = /^(schema_version|detector_id|task_id|execution_\w+|model_id|result_type|incident_id|labels)$/;

/** Results as the engine gave them, each as text, so that a mismatch among thousands is shown briefly. */
export function plain(results: object[]): string[] {
  const sorted = (_: string, value: unknown): unknown =>
    value?.constructor?.name === 'Object'
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  return results.map((result) =>
    JSON.stringify(Object.fromEntries(Object.entries(result).filter(([key]) => !ADDED.test(key))), sorted),
  );
}

export function expectSame(actual: object[], expected: object[]): void {
  const [got, wanted] = [plain(actual), plain(expected)];
  const at = wanted.findIndex((result, position) => result !== got[position]);
  expect({ at, result: got[at], count: got.length }).toEqual({
    at,
    result: wanted[at],
    count: wanted.length,
  });
}

/** That a run which has ended stored just the results of an undisturbed one: no gap, no duplicate, no difference. */
export async function expectUndisturbed(
  store: Store,
  detector: Detector,
  run?: Run,
): Promise<IntervalResult[]> {
  const { origin = NaN, cursor = NaN } = run ?? (await store.runs.live(detector.id)) ?? {};
  const expected = await undisturbed(store, detector, origin, cursor);
  const bySeries = ({ series }: IntervalResult) =>
    [...series].sort((a, b) => (a.series_id < b.series_id ? -1 : 1));
  const taskId = run?.kind === 'historical' ? run.task_id : null;
  expect(expected.length).toBeGreaterThan(0);
  expectSame(await seriesOf(store, detector, taskId), expected.flatMap(bySeries));
  expectSame(
    await bucketsOf(store, detector, taskId),
    expected.map(({ bucket }) => bucket),
  );
  return expected;
}
