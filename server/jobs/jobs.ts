import { setTimeout as sleep } from 'node:timers/promises';
import { splitFields } from '../../common/analysis';
import type { Cluster } from '../../common/cluster';
import type { Detector, DetectorConfig } from '../../common/detector';
import { SECOND } from '../../common/duration';
import { ConflictError, InputError, NotFoundError, UserError } from '../../common/errors';
import type { JsonObject } from '../../common/json';
import type { Preview, PreviewRequest } from '../../common/preview';
import type { Counters, EntityProfile, InstanceStats, Profile } from '../../common/profile';
import type { EntityField, SeriesResult } from '../../common/result';
import {
  movesTime,
  NO_DATA,
  type DataCounts,
  type Feed,
  type FlushOptions,
  type Run,
} from '../../common/run';
import type { Settings } from '../../common/settings';
import type { Logger } from '../host';
import { partitionId } from '../store/partitions';
import { liveKey } from '../store/runs';
import type { Store } from '../store/store';
import { isActive, type Post, type StoredRun } from '../store/stored_run';
import { Correlation } from './correlation';
import type { Expiry } from './expiry';
import { Forecasts } from './forecasts/forecasts';
import { Surveys } from './incidents/surveys';
import { Control, requireOpen } from './runs/control';
import { entityProfile } from './runs/entity_profile';
import type { JobHooks } from './hooks';
import { Housekeeping } from './housekeeping';
import { partitionProfiles } from './partitions/profiles';
import { profileOf } from './runs/profile';
import { Instances } from './scheduling/instances';
import { Scheduler } from './scheduling/scheduler';
import { HALTED, UpgradeMode } from './scheduling/upgrade_mode';
import { Watch } from './scheduling/watch';
import { ModelSnapshots } from './snapshots/model_snapshots';
import { Upgrades } from './snapshots/upgrades';
import { Tasks } from './runs/tasks';
import { WorkerPool } from './threads/worker_pool';
import { closed, feedStopped, newRun, started } from './runs/transitions';
import { Previews } from './requests/previews';

export interface JobsOptions {
  store: Store;
  settings: Settings;
  logger: Logger;
  instanceId: string;
  /** The path of the built `worker.js`. */
  workerScript: string;
  /** Whom a detector reads its source as. Asked once for every step that reads; a throw is shown as the detector's error. */
  clusterFor(detector: Detector): Cluster | Promise<Cluster>;
  hooks?: JobHooks;
}

/** How long a flush or a close of posted documents waits for their incidents. */
const INCIDENTS_WAIT_MS = 5 * SECOND;

/** `by` is a user's name. */
type By = { by?: string };

/** Everything that runs. Methods reject with a `ConflictError` in the wrong state. */
export class Jobs {
  readonly snapshots: ModelSnapshots;
  readonly forecasts: Forecasts;
  readonly upgradeMode: UpgradeMode;
  private readonly store: Store;
  private readonly hooks: JobHooks;
  private readonly pool: WorkerPool;
  private readonly instances: Instances;
  private readonly scheduler: Scheduler;
  private readonly housekeeping: Housekeeping;
  private readonly correlation: Correlation;
  private readonly control: Control;
  private readonly tasks: Tasks;
  private readonly previews: Previews;
  private readonly counters: Counters = {
    rounds: 0,
    round_failures: 0,
    entity_rounds: 0,
    entity_round_failures: 0,
    tasks_running: 0,
    tasks_started: 0,
    tasks_stopped: 0,
    task_failures: 0,
    corrupt_checkpoints: 0,
  };

  constructor({ store, settings, logger, instanceId, workerScript, clusterFor, hooks = {} }: JobsOptions) {
    const { index_prefix, max_entities, partition_entities, max_partitions, workers, lease_duration } =
      settings;
    const watch = new Watch(store.runs);
    this.store = store;
    this.hooks = hooks;
    const ofWorkers = { index_prefix, max_entities, partition_entities, max_partitions };
    this.pool = new WorkerPool(workerScript, workers, ofWorkers, settings.memory_budget);
    this.instances = new Instances(store.collection('instance'), instanceId, lease_duration);
    this.scheduler = new Scheduler(this.instances, settings, {
      store,
      hooks,
      logger,
      clusterFor,
      pool: this.pool,
      counters: this.counters,
      changed: (key) => watch.changed(key),
      reread: () => this.correlation.wake(),
    });
    const beat = (): Promise<void> => this.instances.beat(() => this.scheduler.stats());
    this.correlation = new Correlation({
      store,
      hooks,
      logger,
      instances: this.instances,
      surveys: new Surveys(store, this.pool, clusterFor, logger),
      pollMs: Math.min(SECOND, lease_duration / 6),
      beat,
    });
    this.housekeeping = new Housekeeping(store, this.instances, settings, logger);
    this.upgradeMode = new UpgradeMode(store, this.instances);
    this.control = new Control(store, this.scheduler, watch, this.upgradeMode);
    const upgrades = new Upgrades(store, this.pool, this.instances, beat);
    this.snapshots = new ModelSnapshots(store, this.control, this.correlation, upgrades);
    this.forecasts = new Forecasts(store, this.pool, this.control, hooks, logger);
    this.tasks = new Tasks(store, this.control);
    this.previews = new Previews(store, this.pool);
  }

  /** Begins to take runs. It does not wait for the cluster. */
  launch(): void {
    this.scheduler.start();
    this.correlation.start();
    this.housekeeping.start();
  }

  async shutDown(): Promise<void> {
    this.housekeeping.stop();
    await this.correlation.stop();
    await this.scheduler.stop();
    await this.pool.close();
  }

  /** Opens the detector if need be and starts its feed. Conflict if the feed is started already. */
  async start(detector: Detector, { by, from, until }: Feed & By = {}): Promise<Run> {
    requireSource(detector);
    return this.changeLive(detector, (run) => {
      if (run.feed) throw new ConflictError(`${detector.name} is already running`);
      return started(run, detector, { from, until }, by);
    });
  }

  /** Opens it without a feed, for posted documents. Does nothing if it is open. */
  open(detector: Detector, { by }: By = {}): Promise<Run> {
    return this.changeLive(detector, (run) => (run.open ? undefined : started(run, detector, undefined, by)));
  }

  /** Stops the feed and leaves the detector open. */
  async stopFeed(detector: Detector, { by }: By = {}): Promise<void> {
    const stopped = await this.control.change(
      liveKey(detector.id),
      (run) => run?.feed && feedStopped(run, by),
    );
    // The answer shows that the round under way has ended. The feed is stopped with or without it.
    if (stopped) await this.flush(detector).catch(() => undefined);
  }

  /** Stops the feed and closes; the model is kept. `force` skips finalizing posted documents. */
  async stop(detector: Detector, { by, force }: By & { force?: boolean } = {}): Promise<void> {
    const key = liveKey(detector.id);
    await this.control.change(key, (run) => {
      if (run?.open) return { ...closed(run, 'STOPPED', by), ...(force && { closing: 'forced' }) };
      return force && run?.closing && run.relearning
        ? { ...run, closing: 'forced', signal: run.signal + 1 }
        : undefined;
    });
    await this.control.untilReleased(key);
    if (!force) await this.awaitIncidents(detector);
  }

  /** Drops the model, snapshots, counts, results and incidents. Conflict while open. */
  async reset(detector: Detector): Promise<void> {
    const run = await this.control.untilReleased(liveKey(detector.id));
    if (run && isActive(run)) throw new ConflictError(`${detector.name} is open; stop it before a reset`);
    await this.tasks.remove(detector);
    await this.forget(detector, true);
  }

  /** Ends its runs and deletes the detector with its state and models, and with its results if asked. */
  async remove(detector: Detector, { results = false } = {}): Promise<JsonObject> {
    await Promise.all([this.stop(detector, { force: true }), this.tasks.remove(detector)]);
    await this.forget(detector, results);
    await this.hooks.removed?.(detector);
    const reply = await this.store.detectors.delete(detector);
    if (!reply) throw new NotFoundError(`There is no detector with the id ${detector.id}`);
    return reply;
  }

  /** JSON documents, adjacent or split by white space. Gives the counts of this upload; totals are in the run. */
  async post(detector: Detector, data: Uint8Array, { reset }: Pick<Post, 'reset'> = {}): Promise<DataCounts> {
    const check = (run: StoredRun | undefined): void => {
      requireOpen(detector, run);
      if (run.feed)
        throw new ConflictError(`${detector.name} is reading its source; stop that before posting data`);
    };
    check(await this.store.runs.live(detector.id));
    const [upload] = await this.store.blobs.put({ detector_id: detector.id, run: liveKey(detector.id) }, [
      data,
    ]);
    try {
      return (await this.control.ask(detector, { type: 'post', upload, reset }, check)).counts ?? NO_DATA;
    } catch (error) {
      // After a time-out, or a fault of the cluster, the runner may yet read it.
      if (error instanceof UserError && error.status !== 408) await this.store.blobs.delete([upload]);
      throw error;
    }
  }

  async flush(detector: Detector, options: FlushOptions = {}): Promise<{ cursor?: number }> {
    const { cursor } = await this.control.ask(detector, { type: 'flush', options }, (run) => {
      if (!run.feed || !movesTime(options)) return;
      throw new ConflictError(`${detector.name} is reading its source; stop that before moving its time`);
    });
    await this.awaitIncidents(detector);
    return { cursor };
  }

  /** Conflict if one is under way. */
  async startHistorical(detector: Detector, { from, until, by }: Required<Feed> & By): Promise<Run> {
    requireSource(detector);
    await this.upgradeMode.requireOff();
    const run = await this.tasks.start(detector, { from, until }, by);
    this.counters.tasks_started++;
    return run;
  }

  /** The task that was stopped, or undefined if none was under way. */
  async stopHistorical(detector: Detector, { by }: By = {}): Promise<Run | undefined> {
    const run = await this.tasks.stop(detector, by);
    if (run) this.counters.tasks_stopped++;
    return run;
  }

  /** Runs the engine over a period and stores nothing. 429 when too many run at once. */
  preview(detector: DetectorConfig, cluster: Cluster, request: PreviewRequest): Promise<Preview> {
    return this.previews.preview(detector, cluster, request);
  }

  /** The results of the last whole interval before `end`, from a model trained on what precedes it. */
  scoreWindow(detector: DetectorConfig, cluster: Cluster, end: number): Promise<SeriesResult[]> {
    return this.previews.scoreWindow(detector, cluster, end);
  }

  async profile(detector: Detector): Promise<Profile> {
    return (await this.profiles([detector]))[0];
  }

  /** In the order given. */
  async profiles(detectors: Detector[]): Promise<Profile[]> {
    const [runs, halted] = await Promise.all([
      this.store.runs.liveOf(detectors.map(({ id }) => id)),
      this.upgradeMode.isOn(),
    ]);
    const partitions = await partitionProfiles(this.store, runs);
    return detectors.map((detector, position) => {
      const run = runs[position];
      // The runner knows of a fault even when the fault is that the state index takes no writes.
      const held = this.scheduler.runnerOf(liveKey(detector.id))?.error;
      const error = run?.error ?? (run && held && held.since >= run.started_at ? held : undefined);
      const profile = {
        ...profileOf(detector, run && { ...run, error }, Date.now()),
        ...partitions[position],
      };
      return halted && run?.open ? { ...profile, halted, diagnosis: HALTED } : profile;
    });
  }

  /** Undefined for an entity that the detector has not seen. */
  async entityProfile(detector: Detector, entity: EntityField[]): Promise<EntityProfile | undefined> {
    const fields = new Set(detector.analyses.flatMap(splitFields));
    if (entity.length === 0 || entity.some(({ name }) => !fields.has(name))) return undefined;
    return entityProfile(this.store, this.control, detector, entity);
  }

  /** False if the time ran out, in which case it goes on. */
  deleteExpired(expiry: Expiry, waitMs: number): Promise<boolean> {
    const deleting = this.housekeeping.deleteExpired(expiry).then(() => this.correlation.wake());
    return Promise.race([deleting.then(() => true), sleep(waitMs, false, { ref: false })]);
  }

  /** This instance and the others that are at work. */
  async stats(): Promise<InstanceStats[]> {
    const others = (await this.instances.alive()).filter(({ instance }) => instance !== this.instances.self);
    return [this.scheduler.stats(), ...others.map(({ stats }) => stats)];
  }

  private async changeLive(
    detector: Detector,
    change: (run: StoredRun) => StoredRun | undefined,
  ): Promise<Run> {
    await this.upgradeMode.requireOff();
    let run = newRun(detector, 'live');
    return (
      (await this.control.change(liveKey(detector.id), (current) => change((run = current ?? run)))) ?? run
    );
  }

  private async forget(detector: Detector, results: boolean): Promise<void> {
    await this.store.runs.delete(liveKey(detector.id));
    await this.store.snapshots.deleteOf(detector.id);
    await this.store.partitions.deleteAll(
      (await this.store.partitions.list(`${detector.id}:`)).map(partitionId),
    );
    await this.store.blobs.deleteOf({ detector_id: detector.id });
    await this.store.categories.delete({ term: { detector_id: detector.id } });
    await this.forecasts.forget(detector);
    if (results) await this.store.results.deleteOf(detector);
    await this.correlation.forget(detector);
  }

  /** Not where there is an index, whose search for causes may be slow. Incidents follow in any case. */
  private async awaitIncidents(detector: Detector): Promise<void> {
    if (detector.source.indices.length > 0) return;
    await this.correlation.caughtUp(detector, INCIDENTS_WAIT_MS).catch(() => undefined);
  }
}

function requireSource({ source }: Detector): void {
  if (source.indices.length === 0)
    throw new InputError('source.indices', 'is empty; name an index to read from');
}
