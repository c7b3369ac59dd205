import { ClusterError, type Cluster } from '../../../common/cluster';
import type { Detector } from '../../../common/detector';
import { MINUTE, SECOND } from '../../../common/duration';
import { messageOf } from '../../../common/errors';
import type { Counters, RunCounter } from '../../../common/profile';
import type { RunError } from '../../../common/run';
import type { Logger } from '../../host';
import type { Store } from '../../store/store';
import { isRewinding, nextRequest, type StoredRun } from '../../store/stored_run';
import { stallOf } from '../runs/diagnosis';
import { faultOf } from '../runs/faults';
import type { JobHooks } from '../hooks';
import type { Fault, Report, RunStep } from '../threads/protocol';
import { WorkerCrash, type Seat, type WorkerPool } from '../threads/worker_pool';
import { answered, closed, laidDown, released, reported } from '../runs/transitions';
import { Alarm } from './alarm';

/** Failures in a row before a request is refused, a close goes without its checkpoint, or a task fails. */
const TRIES = 3;
const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 30 * SECOND;
/** A task keeps a thread busy, so it is seated away from real time where there is a choice. */
const WEIGHTS = { single: 1, entities: 10, task: 1000 };

export interface Surroundings {
  store: Store;
  pool: WorkerPool;
  hooks: JobHooks;
  logger: Logger;
  counters: Counters;
  clusterFor(detector: Detector): Cluster | Promise<Cluster>;
  /** False once this instance's leases may have passed to another. */
  holdsLeases(): boolean;
  memoryShare(runner: Runner): number;
  /** Waits for a free place, so that a thousand detectors do not all search in the same second. */
  inTurn<T>(run: StoredRun, turn: () => Promise<T>): Promise<T>;
  /** Called after each commit. */
  changed(key: string): void;
  /** Called after the commit of a step whose anomalies are to be read anew. */
  reread(): void;
}

class LeaseLost extends Error {}

/** Drives one run for as long as this instance has its lease: a step in a worker, a commit, a sleep. */
export class Runner {
  readonly done: Promise<void>;
  wantedBytes = 0;
  /** The memory that the last step was allowed. */
  budget = 0;
  /** The present fault, even if the state index would not take it. */
  error?: RunError;
  private readonly alarm = new Alarm();
  private readonly token?: number;
  private seat?: Seat;
  private source?: Cluster | Promise<Cluster>;
  /** Written but not committed: the next attempt commits it. */
  private uncommitted?: { report: Report; stepped: StoredRun; last: RunStep['last'] };
  private detector?: Detector;
  /** In a row, since a user last changed the run. */
  private failures = 0;
  private triedSignal?: number;
  /** The start whose stall the hooks know of, even if the state index would not take that. */
  private stallToldFor?: number;
  private leaving = false;
  private abandoned = false;

  constructor(
    readonly key: string,
    public run: StoredRun,
    private readonly around: Surroundings,
  ) {
    this.token = run.lease?.token;
    this.done = this.drive();
  }

  get isLeaving(): boolean {
    return this.leaving;
  }

  /** False once it only tidies up. */
  get isDriving(): boolean {
    return this.run.lease !== undefined && !this.abandoned;
  }

  wake(): void {
    this.alarm.ring();
  }

  /** Saves the model and gives up the lease. */
  leave(): void {
    this.leaving = true;
    this.wake();
  }

  /** Stops without another write. */
  abandon(): void {
    this.abandoned = true;
    this.wake();
  }

  private async drive(): Promise<void> {
    while (this.isDriving) {
      let wakeAt: number | undefined;
      try {
        wakeAt = await this.around.inTurn(this.run, () => this.turn());
      } catch (error) {
        if (error instanceof LeaseLost || this.abandoned) break;
        const crashed = error instanceof WorkerCrash;
        if (crashed) this.vacate();
        wakeAt = await this.fail({
          ...faultOf(error),
          ...(crashed && { kind: 'worker_crashed', lasting: false }),
        });
      }
      if (this.run.lease) await this.alarm.sleepUntil(wakeAt);
    }
    const run = this.run.lease ? undefined : this.run;
    await this.seat?.call('end', { ticket: this.seat.ticket, run }).catch((error) => {
      this.around.logger.debug(`Could not tidy up after ${this.key}: ${messageOf(error)}`);
    });
    this.vacate();
  }

  /** Gives the time of the next turn. */
  private async turn(): Promise<number | undefined> {
    if (this.abandoned) throw new LeaseLost();
    if (this.uncommitted) return this.conclude(this.uncommitted);
    const { store, logger } = this.around;
    const [run, stored] = await Promise.all([
      store.runs.get(this.key),
      store.detectors.get(this.run.detector_id),
    ]);
    if (!run || run.lease?.token !== this.token) throw new LeaseLost();
    if (run.signal !== this.triedSignal) [this.failures, this.triedSignal] = [0, run.signal];
    this.run = run;
    if (!stored) return this.commit((current) => laidDown(closed({ ...current, letters: [] }, 'STOPPED')));
    const detector = (this.detector = stored.value);
    const closes = !run.open && !nextRequest(run) && (run.closing === 'forced' || !isRewinding(run));
    const last = closes ? 'close' : this.leaving ? 'hand-over' : undefined;
    const report = await this.step(run, detector, last);
    if ('fault' in report) {
      if (report.fault.kind === 'internal' && this.failures === 0) logger.error(String(report.stack));
      return this.fail(report.fault);
    }
    this.uncommitted = { report, stepped: run, last };
    return this.conclude(this.uncommitted);
  }

  private async step(
    run: StoredRun,
    detector: Detector,
    last: RunStep['last'],
  ): Promise<Report | { fault: Fault; stack?: string }> {
    const { pool, memoryShare } = this.around;
    this.source = undefined;
    const weight = WEIGHTS[run.kind === 'historical' ? 'task' : run.entities ? 'entities' : 'single'];
    const { ticket, call } = (this.seat ??= pool.seat((to) => this.access(to), weight));
    this.budget = memoryShare(this);
    return call('step', { ticket, run, detector, memoryBudget: this.budget, last });
  }

  /** The source is asked for only by a step that reads it, so a detector that may not read can still close. */
  private access(to: 'source' | 'store'): Cluster | Promise<Cluster> {
    const { store, holdsLeases, clusterFor } = this.around;
    if (this.abandoned || !holdsLeases() || !this.detector) {
      throw new ClusterError('The lease could not be renewed in time', 503);
    }
    return to === 'store' ? store.cluster : (this.source ??= clusterFor(this.detector));
  }

  private async conclude(concluded: NonNullable<Runner['uncommitted']>): Promise<number | undefined> {
    const { report, stepped, last } = concluded;
    const { reread } = this.around;
    const stalled = await this.tellOfStall(reported(this.run, stepped, report));
    if (this.detector?.forecast && stepped.kind === 'live' && report.round && !report.progress.backlog)
      await this.around.hooks.forecasted?.(this.detector);
    await this.commit((current) => {
      const run = { ...reported(current, stepped, report), stalled };
      if (last === 'close' && run.signal === stepped.signal) return laidDown(run);
      return last === 'hand-over' ? released(run) : run;
    });
    [this.uncommitted, this.error, this.failures] = [undefined, undefined, 0];
    if (report.reread) reread();
    this.wantedBytes = report.wantedBytes;
    this.count('corrupt_checkpoints', report.corruptCheckpoints);
    if (report.round) this.countRound('rounds');
    return this.run.signal !== stepped.signal || !this.run.open || last ? 0 : report.wakeAt;
  }

  /** Records the fault if it is new, gives up what has been tried enough, and gives the time of the next try. */
  private async fail({ lasting, ...fault }: Fault): Promise<number> {
    const { logger, counters } = this.around;
    const { started_at: startedAt, signal } = this.run;
    const earlier = [this.error, this.run.error].find((error) => error && error.since >= startedAt);
    const error = (this.error = { ...fault, since: earlier?.since ?? Date.now() });
    if (earlier?.message !== error.message) logger.warn(`Detector ${this.run.detector_id}: ${error.message}`);
    this.countRound('round_failures');
    const givesUp = ++this.failures >= TRIES && !this.uncommitted;
    const failsTask =
      givesUp && this.run.kind === 'historical' && (lasting || fault.kind === 'source_missing');
    try {
      const stalled = await this.tellOfStall({ ...this.run, error });
      await this.commit((current) => {
        if (current.signal !== signal) return undefined;
        const queued = givesUp && nextRequest(current);
        const refusal = { message: error.message, status: 503, type: 'status_exception' };
        if (queued) return answered(current, queued.number, { refusal });
        if (givesUp && !current.open) return laidDown(isRewinding(current) ? { ...current, error } : current);
        if (givesUp && this.leaving) return released(current);
        if (failsTask) return laidDown(closed({ ...current, error }, 'FAILED'));
        const known = current.error?.message === error.message && current.stalled === stalled;
        return known ? undefined : { ...current, error, stalled };
      });
      if (this.run.state === 'FAILED') counters.task_failures++;
    } catch (unrecorded) {
      if (unrecorded instanceof LeaseLost) this.abandon();
    }
    if (this.run.signal !== signal) return 0;
    const pace = Math.min(Math.max(this.detector?.interval_ms ?? MINUTE, 2 * SECOND), LONGEST_RETRY_MS);
    return Date.now() + Math.min(FIRST_RETRY_MS * 2 ** (this.failures - 1), pace);
  }

  /** Gives whether the hooks now know the run as stalled. */
  private async tellOfStall(run: StoredRun): Promise<true | undefined> {
    const { detector } = this;
    if (!detector || run.kind !== 'live' || !run.feed) return undefined;
    const stall = stallOf(detector, run, Date.now());
    const told = run.stalled ?? this.stallToldFor === run.started_at;
    if (stall && !told) await this.around.hooks.stalled?.(detector, stall.diagnosis, stall.since);
    const recovered = !stall && !run.error;
    if (recovered && told) await this.around.hooks.resumed?.(detector);
    this.stallToldFor = stall || (told && !recovered) ? run.started_at : undefined;
    return this.stallToldFor === undefined ? undefined : true;
  }

  /** Writes only while the lease is still this runner's. */
  private async commit(change: (current: StoredRun) => StoredRun | undefined): Promise<undefined> {
    const { store, changed } = this.around;
    const before = this.run;
    const written = await store.runs.update(
      this.key,
      (current) => {
        if (!current || current.lease?.token !== this.token) throw new LeaseLost();
        return change(current);
      },
      (run) => run.state !== before.state || !run.lease,
    );
    this.run = written ?? before;
    changed(this.key);
  }

  private countRound(counter: 'rounds' | 'round_failures'): void {
    if (this.run.kind !== 'live') return;
    this.count(counter);
    if (this.run.entities) this.count(`entity_${counter}`);
  }

  private count(counter: RunCounter, by: number = 1): void {
    const name = this.run.forecasts ? (`forecast_${counter}` as const) : counter;
    this.around.counters[name] = (this.around.counters[name] ?? 0) + by;
  }

  private vacate(): void {
    this.seat?.leave();
    this.seat = undefined;
  }
}
