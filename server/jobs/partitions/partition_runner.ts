import { ClusterError, type Cluster } from '../../../common/cluster';
import type { Detector } from '../../../common/detector';
import { SECOND } from '../../../common/duration';
import { messageOf } from '../../../common/errors';
import { pendingSlot, SLOTS, type Order, type Slot, type StoredPartition } from '../../store/partitions';
import { isActive } from '../../store/stored_run';
import { faultOf } from '../runs/faults';
import { nextRound } from '../runs/timetable';
import { Alarm } from '../scheduling/alarm';
import type { Surroundings } from '../scheduling/runner';
import type { PartitionReport, PartitionStep } from '../threads/protocol';
import type { Seat } from '../threads/worker_pool';

/** Between two looks for an order: short after the last one and when a round is due, and then growing. */
const PAUSE_MS = { least: 20, most: SECOND };
/** Against 10 for a detector with entities, so that partitions go to different threads. */
const WEIGHT = 100;

export interface PartitionSurroundings extends Pick<
  Surroundings,
  'store' | 'pool' | 'logger' | 'clusterFor' | 'holdsLeases'
> {
  memoryShare(runner: PartitionRunner): number;
  /** Waits until there is memory for one more step. */
  inTurn<T>(turn: () => Promise<T>): Promise<T>;
}

type Setting = Pick<PartitionStep, 'run' | 'detector' | 'ranges'>;

/** Carries out one partition's orders for as long as this instance has its lease. */
export class PartitionRunner {
  readonly done: Promise<void>;
  /** What its models take in this instance. */
  held?: StoredPartition['model'];
  isLeaving = false;
  private readonly alarm = new Alarm();
  private readonly token?: number;
  private seat?: Seat;
  private source?: Cluster | Promise<Cluster>;
  private setting?: Setting;
  private checkedAt = 0;
  /** When an order was last likely to come. */
  private expectedAt = Date.now();
  private budget = 0;
  private ended = false;

  constructor(
    readonly id: string,
    public partition: StoredPartition,
    private readonly around: PartitionSurroundings,
  ) {
    this.token = partition.lease?.token;
    this.done = this.drive();
  }

  /** Any amount, until it has loaded its models. */
  get expectedBytes(): number {
    const { bytes = 0, model_count = 0, active_models = 0 } = this.held ?? {};
    if (active_models > 0) return Math.round((bytes * model_count) / active_models);
    return this.setting && !this.setting.run.feed ? bytes : Infinity;
  }

  /** Saves the models if that is quick, and gives up the lease. */
  leave(): void {
    this.isLeaving = true;
    this.alarm.ring();
  }

  /** Stops without another write. */
  abandon(): void {
    this.ended = true;
    this.alarm.ring();
  }

  private async drive(): Promise<void> {
    while (!this.ended) {
      const wakeAt = await this.turn().catch((error) => {
        this.around.logger.debug(`Partition ${this.id}: ${messageOf(error)}`);
        return Date.now() + PAUSE_MS.most;
      });
      if (!this.ended) await this.alarm.sleepUntil(wakeAt);
    }
    await this.seat?.call('end', { ticket: this.seat.ticket }).catch(() => undefined);
    this.seat?.leave();
  }

  /** Gives the time of the next turn. */
  private async turn(): Promise<number> {
    const partition = await this.around.store.partitions.get(this.id);
    if (!partition || partition.lease?.token !== this.token) return this.end();
    this.partition = partition;
    const slot = pendingSlot(partition);
    if (slot || Date.now() - this.checkedAt >= PAUSE_MS.most) await this.readSetting();
    const { setting } = this;
    if (!setting) return this.retire();
    if (this.isLeaving) return this.handOver(setting);
    if (slot) return this.carryOut(setting, slot);
    if (partition.writing) return this.goOnWriting(setting);
    if (Math.min(this.held?.bytes ?? 0, this.budget) > 1.1 * this.around.memoryShare(this))
      await this.step(setting);
    return this.nextLook(setting.detector);
  }

  private nextLook(detector: Detector): number {
    const now = Date.now();
    const pause = Math.min(Math.max((now - this.expectedAt) / 4, PAUSE_MS.least), PAUSE_MS.most);
    const due = nextRound(detector, now);
    return due > now + pause ? now + pause : (this.expectedAt = due);
  }

  private async readSetting(): Promise<void> {
    const { store } = this.around;
    const { run: key, detector_id, division: id } = this.partition;
    const [run, stored] = await Promise.all([store.runs.get(key), store.detectors.get(detector_id)]);
    this.setting =
      run?.division?.id === id && isActive(run) && stored
        ? { run, detector: stored.value, ranges: run.division.ranges }
        : undefined;
    this.checkedAt = Date.now();
  }

  /** The run has been stopped or divided anew. If it was started again meanwhile, its order keeps the document. */
  private async retire(): Promise<number> {
    const isAsSeen = (current: StoredPartition): boolean =>
      SLOTS.every((slot) => current[slot]?.order.id === this.partition[slot]?.order.id);
    return (await this.around.store.partitions.delete(this.id, isAsSeen)) ? this.end() : 0;
  }

  private async handOver(setting: Setting): Promise<number> {
    const { standing } = this.seat ? await this.step(setting) : { standing: {} };
    await this.commit((current) => ({ ...current, ...standing, writing: undefined, lease: undefined }));
    return this.end();
  }

  private async goOnWriting(setting: Setting): Promise<number> {
    const { standing } = await this.step(setting);
    if (!standing.writing) await this.commit((current) => ({ ...current, ...standing }));
    this.expectedAt = Date.now();
    return 0;
  }

  /** An order whose outcome cannot be stored is carried out again, which costs little. */
  private async carryOut(setting: Setting, slot: Slot): Promise<number> {
    const order = this.partition[slot]?.order;
    const step = (): Promise<PartitionReport> => this.step(setting, order);
    const { outcome, standing } = await (slot === 'work' ? this.around.inTurn(step) : step());
    if (this.ended || !this.around.holdsLeases()) return Date.now() + PAUSE_MS.least;
    await this.commit((current) => ({
      ...current,
      ...standing,
      ...(current[slot]?.order.id === order?.id && { [slot]: { order, outcome } }),
    }));
    this.expectedAt = Date.now();
    return this.expectedAt + PAUSE_MS.least;
  }

  private async step(setting: Setting, order?: Order): Promise<PartitionReport> {
    const { ticket, call } = (this.seat ??= this.around.pool.seat((to) => this.access(to), WEIGHT));
    const { partition, isLeaving: leaving } = this;
    this.source = undefined;
    const memoryBudget = (this.budget = this.around.memoryShare(this));
    const report = await call('partition', {
      ...setting,
      ticket,
      partition,
      order,
      memoryBudget,
      leaving,
    }).catch((crash): PartitionReport => {
      this.seat?.leave();
      this.seat = undefined;
      const fault = { ...faultOf(crash), kind: 'worker_crashed', lasting: false } as const;
      return { outcome: { fault }, standing: { writing: undefined } };
    });
    this.held = report.standing.model;
    return report;
  }

  private access(to: 'source' | 'store'): Cluster | Promise<Cluster> {
    const { store, holdsLeases, clusterFor } = this.around;
    if (this.ended || !holdsLeases() || !this.setting)
      throw new ClusterError('The lease could not be renewed in time', 503);
    return to === 'store' ? store.cluster : (this.source ??= clusterFor(this.setting.detector));
  }

  /** Writes only while the lease is still this runner's. */
  private async commit(change: (current: StoredPartition) => StoredPartition): Promise<void> {
    await this.around.store.partitions.update(
      this.id,
      (current) => (current && current.lease?.token === this.token ? change(current) : undefined),
      ({ lease }) => !lease,
    );
  }

  private end(): number {
    this.ended = true;
    return 0;
  }
}
