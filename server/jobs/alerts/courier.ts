import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import { SECOND } from '../../../common/duration';
import { messageOf } from '../../../common/errors';
import type { Settings } from '../../../common/settings';
import type { Logger } from '../../host';
import type { Collection, Store } from '../../store/store';
import { Alarm } from '../scheduling/alarm';
import { attempted, type Outbox } from './outbox';
import { belongsTo, send, type Subscription } from './subscription';
import { TIMEOUT_MS, type Attempt } from './webhook';

const POLL_MS = 5 * SECOND;
const AT_ONCE = 16;

/** Marks an outbox that has messages, so that a poll need not read them all. */
interface Flag {
  detector_id: string;
  stamp: string;
}

/** Empties the outboxes. Every instance has one, and an outbox is held by one at a time. */
export class Courier {
  private readonly flags: Collection<Flag>;
  private readonly alarm = new Alarm();
  private readonly limit = pLimit(AT_ONCE);
  private readonly working = new Map<string, Promise<void>>();
  /** Attempts that the cluster has not yet taken note of, by detector, so that none is made again. */
  private readonly unrecorded = new Map<string, { id: string; outcome: Attempt }>();
  /** For when the cluster cannot be asked. */
  private known = new Map<string, Subscription | undefined>();
  private knownAt = 0;
  private stopped = false;

  constructor(
    private readonly store: Store,
    private readonly subscriptions: Collection<Subscription>,
    private readonly outboxes: Collection<Outbox>,
    private readonly settings: Settings,
    private readonly logger: Logger,
  ) {
    this.flags = store.collection('outbox_flag');
  }

  start(): void {
    void this.keepPolling();
  }

  /** Resolves once the messages under way are sent and recorded, if that is quick. */
  async stop(): Promise<void> {
    this.stopped = true;
    this.alarm.ring();
    await Promise.race([Promise.all(this.working.values()), sleep(TIMEOUT_MS, undefined, { ref: false })]);
  }

  /** To be called after a message is queued. */
  async flag(detectorId: string): Promise<void> {
    await this.flags.put(detectorId, { detector_id: detectorId, stamp: randomBytes(8).toString('hex') });
    this.alarm.ring();
  }

  lastKnown(detectorId: string): Subscription | undefined {
    return this.known.get(detectorId);
  }

  know(detectorId: string, subscription: Subscription | undefined): void {
    this.known.set(detectorId, subscription);
  }

  private async poll(): Promise<Flag[]> {
    if (Date.now() - this.knownAt > this.settings.lease_duration) {
      this.known = new Map((await this.subscriptions.list()).map((each) => [each.detector_id, each]));
      this.knownAt = Date.now();
    }
    return this.flags.list();
  }

  private async keepPolling(): Promise<void> {
    const period = Math.min(POLL_MS, this.settings.lease_duration / 6);
    while (!this.stopped) {
      // The scheduler reports a cluster that cannot be reached.
      const flags = await this.poll().catch((): Flag[] => []);
      for (const flag of flags) this.begin(flag);
      await this.alarm.sleepUntil(Date.now() + (flags.length > 0 ? Math.min(period, SECOND) : period));
    }
  }

  private begin(flag: Flag): void {
    const id = flag.detector_id;
    if (this.stopped || this.working.has(id)) return;
    const work = this.limit(() => this.empty(flag))
      .catch((error) => this.logger.debug(`Alerts of detector ${id} have to wait: ${messageOf(error)}`))
      .finally(() => this.working.delete(id));
    this.working.set(id, work);
  }

  private async empty({ detector_id: id, stamp }: Flag): Promise<void> {
    while (!this.stopped) {
      await this.record(id);
      const outbox = await this.outboxes.get(id);
      if (!outbox?.queue.length) return void (await this.flags.delete(id, (flag) => flag.stamp === stamp));
      if (outbox.held_until > Date.now() || !(await this.attempt(id))) return;
    }
    await this.record(id);
  }

  /** False if the outbox is another instance's for now. */
  private async attempt(id: string): Promise<boolean> {
    const sendBy = Date.now() + this.settings.lease_duration;
    const held = await this.outboxes.update(id, (outbox) =>
      outbox?.queue.length && outbox.held_until <= Date.now()
        ? { ...outbox, sending: true, held_until: sendBy + TIMEOUT_MS }
        : undefined,
    );
    if (!held) return false;
    const [subscription, detector] = await Promise.all([
      this.subscriptions.get(id),
      this.store.detectors.get(id),
    ]);
    if (!detector || !belongsTo(subscription, detector.value)) return this.outboxes.delete(id);
    // A process that was paused meanwhile may have been stood in for.
    if (Date.now() > sendBy) return false;
    const [message] = held.queue;
    const outcome = await send(message, subscription, detector.value, this.settings);
    if (outcome.problem && outcome.problem !== held.last?.problem)
      this.logger.warn(`Alerts of detector ${id}: ${outcome.problem}`);
    this.unrecorded.set(id, { id: message.id, outcome });
    return true;
  }

  private async record(id: string): Promise<void> {
    const attempt = this.unrecorded.get(id);
    if (!attempt) return;
    await this.outboxes.update(id, (outbox) =>
      outbox?.queue[0]?.id === attempt.id ? attempted(outbox, attempt.outcome, Date.now()) : undefined,
    );
    this.unrecorded.delete(id);
  }
}
