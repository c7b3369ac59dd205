import { totalmem } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { getHeapStatistics } from 'node:v8';
import pLimit from 'p-limit';
import { SECOND } from '../../../common/duration';
import { messageOf } from '../../../common/errors';
import type { InstanceStats } from '../../../common/profile';
import type { Settings } from '../../../common/settings';
import type { ActiveRun } from '../../store/runs';
import { isActive, type StoredRun } from '../../store/stored_run';
import { HeldPartitions } from '../partitions/held_partitions';
import type { PartitionRunner } from '../partitions/partition_runner';
import { leased } from '../runs/transitions';
import { Alarm } from './alarm';
import { Runner, type Surroundings } from './runner';
import type { Instances } from './instances';
import { fittingSteps, memoryLimit } from './memory_limit';
import { expectedBytes, memoryShare } from './memory_share';
import { UpgradeMode } from './upgrade_mode';

const POLL_MS = SECOND;
/** So that the heartbeat is not held up when a thousand runs are taken over. */
const CLAIMS_A_POLL = 25;
/** Training and catching up queue apart, so they never hold up real time. */
const AT_ONCE = { rounds: 32, backlogs: 8 };
const SHUTDOWN_MS = 10 * SECOND;
const LISTED_MODELS = 100;

/** Takes this instance's share of the runs, and gives each to a `Runner`. */
export class Scheduler {
  private readonly runners = new Map<string, Runner>();
  private readonly claiming = new Set<string>();
  private readonly alarm = new Alarm();
  private readonly around: Surroundings;
  private readonly upgradeMode: UpgradeMode;
  private readonly partitions: HeldPartitions;
  private polling?: Promise<void>;
  private stopped = false;
  /** Until when the leases are known to be this instance's. */
  private confirmedUntil = 0;
  private lastComplaint?: string;

  constructor(
    private readonly instances: Instances,
    private readonly settings: Settings,
    around: Omit<Surroundings, 'holdsLeases' | 'memoryShare' | 'inTurn'>,
  ) {
    this.upgradeMode = new UpgradeMode(around.store, instances);
    const [rounds, backlogs] = [pLimit(AT_ONCE.rounds), pLimit(AT_ONCE.backlogs)];
    const large = pLimit(fittingSteps(memoryLimit(), settings.workers));
    this.around = {
      ...around,
      holdsLeases: () => Date.now() < this.confirmedUntil,
      inTurn: (run, turn) => {
        // A divided run only waits for its partitions, which need the places.
        const fitted = run.entities && !run.division ? (): ReturnType<typeof turn> => large(turn) : turn;
        return run.kind === 'historical'
          ? fitted()
          : ((run.backlog ?? run.relearning) ? backlogs : rounds)(fitted);
      },
      memoryShare: (runner) => this.shareOf(runner),
    };
    this.partitions = new HeldPartitions(instances, {
      ...this.around,
      inTurn: large,
      memoryShare: (runner) => this.shareOf(runner),
    });
  }

  start(): void {
    this.polling = this.keepPolling();
  }

  /** Hands the runs back, with their models saved if that is quick. */
  async stop(): Promise<void> {
    this.stopped = true;
    this.alarm.ring();
    const handOver = async (): Promise<void> => {
      await this.polling;
      for (const runner of this.runners.values()) runner.leave();
      await Promise.all([...this.runners.values()].map(({ done }) => done));
      await this.partitions.handOver();
    };
    const within = (ms: number, work: Promise<unknown>): Promise<unknown> =>
      Promise.race([work.catch((error) => this.complain(error)), sleep(ms, undefined, { ref: false })]);
    await within(this.lastComplaint ? 0 : SHUTDOWN_MS, handOver());
    for (const runner of [...this.runners.values(), ...this.partitions.runners]) runner.abandon();
    await within(2 * SECOND, this.instances.leave());
  }

  runnerOf(key: string): Runner | undefined {
    return this.runners.get(key);
  }

  /** Acts at once on a run that was just changed. Whatever goes wrong, a later poll makes up for. */
  async attend(key: string, run: StoredRun): Promise<void> {
    const runner = this.runners.get(key);
    if (runner && run.lease?.instance === this.instances.self) return runner.wake();
    if (run.kind === 'historical' && run.open && !this.hasRoomForTask()) return;
    try {
      if (run.open && (await this.upgradeMode.isOn())) return;
      await this.beat();
      await this.claim(key, run.lease?.instance);
    } catch (error) {
      this.complain(error);
    }
  }

  stats(): InstanceStats {
    const runs = [...this.runners.values()].map(({ run }) => run).filter(({ division }) => !division);
    const held = [...runs.map(({ model }) => model), ...this.partitions.runners.map((runner) => runner.held)];
    const models = runs
      .slice(0, LISTED_MODELS)
      .flatMap(({ model, detector_id, updated_at, checkpoint_time }) =>
        (model?.models ?? []).map((summary) => ({
          ...summary,
          detector_id,
          last_used_time: updated_at,
          last_checkpoint_time: checkpoint_time,
        })),
      );
    return {
      instance: this.instances.self,
      counters: { ...this.around.counters, tasks_running: this.held('historical').length },
      model_count: held.reduce((sum, model) => sum + (model?.active_models ?? 0), 0),
      models: models.slice(0, LISTED_MODELS),
      memory: {
        total: totalmem(),
        limit: memoryLimit(),
        resident: process.memoryUsage.rss(),
        heap_limit: getHeapStatistics().heap_size_limit,
        budget: this.settings.memory_budget,
        models: held.reduce((sum, model) => sum + (model?.bytes ?? 0), 0),
      },
    };
  }

  private async keepPolling(): Promise<void> {
    while (!this.stopped) {
      try {
        await this.poll();
        this.lastComplaint = undefined;
      } catch (error) {
        this.complain(error);
      }
      await this.alarm.sleepUntil(Date.now() + Math.min(POLL_MS, this.settings.lease_duration / 6));
    }
  }

  private async poll(): Promise<void> {
    const known = new Map(this.runners);
    const active = await this.around.store.runs.active();
    if (active.length === 0 && known.size === 0) return;
    await this.beat();
    const byKey = new Map(active.map((run) => [run.key, run]));
    const crowded =
      this.partitions.runners.length > 0 ||
      [...known.values()].reduce((sum, { wantedBytes }) => sum + wantedBytes, 0) >
        this.settings.memory_budget;
    for (const [key, runner] of known) {
      const seen = byKey.get(key);
      const overBudget =
        crowded && Math.min(runner.run.model?.bytes ?? 0, runner.budget) > 1.1 * this.shareOf(runner);
      if (seen?.instance !== this.instances.self || seen.signal > runner.run.signal || overBudget)
        runner.wake();
    }
    const alive = new Set([
      this.instances.self,
      ...(await this.instances.alive()).map(({ instance }) => instance),
    ]);
    const halted = await this.upgradeMode.isOn();
    await this.partitions.balance(alive, (run) => !halted || byKey.get(run)?.instance !== undefined);
    if (!halted) return this.balance(active, alive);
    for (const runner of this.runners.values()) if (runner.run.open) runner.leave();
    await this.balance(
      active.filter(({ closing }) => closing),
      alive,
    );
  }

  /** After a lapse, a pause say, nothing is written until the leases have been looked at again. */
  private async beat(): Promise<void> {
    const lapsed = Date.now() >= this.confirmedUntil;
    await this.instances.beat(() => this.stats());
    for (const [key, runner] of lapsed ? this.runners : []) {
      const run = await this.around.store.runs.get(key);
      if (run?.lease?.token !== runner.run.lease?.token) runner.abandon();
    }
    if (lapsed) await this.partitions.confirm();
    this.confirmedUntil = this.instances.expiresAt;
  }

  private async balance(active: ActiveRun[], alive: Set<string>): Promise<void> {
    const share = Math.ceil(active.filter(({ kind }) => kind === 'live').length / alive.size);
    const isFree = ({ key, instance }: ActiveRun): boolean =>
      !this.runners.has(key) && (!instance || instance === this.instances.self || !alive.has(instance));
    let claims = 0;
    for (const { key, kind, instance } of active.filter(isFree)) {
      const hasRoom = kind === 'live' ? this.held('live').length < share : this.hasRoomForTask();
      if ((hasRoom || instance === this.instances.self) && claims++ < CLAIMS_A_POLL)
        await this.claim(key, instance);
    }
    // The share was worked out from the list, which lacks the runs that were started or laid down meanwhile.
    const listed = new Set(active.map(({ key }) => key));
    const held = this.held('live').filter(({ key }) => listed.has(key));
    const settled = held.filter(({ run }) => run.open && !run.backlog && !run.relearning);
    const surplus = Math.min(held.length - share, CLAIMS_A_POLL);
    settled.sort((a, b) => a.wantedBytes - b.wantedBytes);
    // Only once the last hand-over has been taken up, so that runs are not given to an instance that is dying.
    if (active.every(({ kind, instance }) => kind !== 'live' || instance)) {
      for (const runner of settled.slice(0, Math.max(0, surplus))) runner.leave();
    }
  }

  /** Takes the lease, if it is still free or still with `from`, and `from` is dead. */
  private async claim(key: string, from: string | undefined): Promise<void> {
    const { self } = this.instances;
    if (this.stopped || this.claiming.has(key)) return;
    this.claiming.add(key);
    try {
      if (from && from !== self && (await this.instances.isAlive(from))) return;
      // A request and a poll may both have seen the run free. The runner of the first can stay for good.
      const earlier = this.runners.get(key);
      if (earlier?.isDriving) return earlier.wake();
      await earlier?.done;
      const run = await this.around.store.runs.update(key, (current) => {
        return current && isActive(current) && current.lease?.instance === from
          ? leased(current, self)
          : undefined;
      });
      if (!run) return;
      const runner = new Runner(key, run, this.around);
      this.runners.set(key, runner);
      void runner.done.then(() => this.runners.get(key) === runner && this.runners.delete(key));
    } finally {
      this.claiming.delete(key);
    }
  }

  private held(kind: StoredRun['kind']): Runner[] {
    return [...this.runners.values()].filter((runner) => runner.run.kind === kind && !runner.isLeaving);
  }

  private hasRoomForTask(): boolean {
    return this.held('historical').length < this.settings.workers;
  }

  private shareOf(runner: Runner | PartitionRunner): number {
    const runs = [...this.runners.values()].filter((other) => other !== runner && !other.run.division);
    const partitions = this.partitions.runners.filter((other) => other !== runner);
    const wanted = [...runs.map(expectedBytes), ...partitions.map((other) => other.expectedBytes)];
    return memoryShare(this.settings.memory_budget, wanted);
  }

  private complain(error: unknown): void {
    const complaint = `Cannot schedule detectors: ${messageOf(error)}`;
    if (complaint !== this.lastComplaint) this.around.logger.warn(complaint);
    this.lastComplaint = complaint;
  }
}
