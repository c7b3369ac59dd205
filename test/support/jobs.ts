import { dirname, join } from 'node:path';
import { configOf, detectorSchema, type Detector, type DetectorInput } from '../../common/detector';
import { intervalStart, SECOND } from '../../common/duration';
import type { StoredBucket, StoredSeries } from '../../common/result';
import type { Run } from '../../common/run';
import { settingsSchema } from '../../common/settings';
import { compareText } from '../../server/engine/entity';
import { Random } from '../../server/engine/random';
import type { JobHooks } from '../../server/jobs/hooks';
import { Jobs } from '../../server/jobs/jobs';
import { clusterOf } from '../../server/source/client';
import { unpacked, type PackedSeries } from '../../server/store/packs';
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

/** Each result by itself, whether or not it is stored in a pack. */
export async function seriesOf(
  store: Store,
  detector: Detector,
  taskId: string | null = null,
): Promise<StoredSeries[]> {
  const order = ['data_start_time', 'series_id'];
  return (await stored<PackedSeries>(store, { detectors: [detector], taskId }, order))
    .flatMap(unpacked)
    .sort((a, b) => a.data_start_time - b.data_start_time || compareText(a.series_id, b.series_id));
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
