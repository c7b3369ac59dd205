import { setTimeout as sleep } from 'node:timers/promises';
import type { Detector } from '../../common/detector';
import { MINUTE, SECOND } from '../../common/duration';
import { ConflictError, messageOf } from '../../common/errors';
import { LIMITS } from '../../common/limits';
import type { Logger } from '../host';
import { Overtaken } from '../store/conditional';
import { all } from '../store/queries';
import { liveKey } from '../store/runs';
import type { Collection, Store } from '../store/store';
import type { JobHooks } from './hooks';
import { CHANGES_AT_ONCE, regroup } from './incidents/regrouping';
import { closePassed, reachOf, Rereading } from './incidents/rereading';
import type { Surveys } from './incidents/surveys';
import { Alarm } from './scheduling/alarm';
import type { Instances } from './scheduling/instances';

const LEAD = 'correlation';
/** Longer than a lease, so that a dead instance is outwaited. */
const FORGET_WAIT_MS = 1.5 * MINUTE;
const SHUTDOWN_MS = 2 * SECOND;

export interface CorrelationOptions {
  store: Store;
  instances: Instances;
  surveys: Surveys;
  hooks: JobHooks;
  logger: Logger;
  pollMs: number;
  /** Writes this instance's heartbeat, if one is due. */
  beat(): Promise<void>;
}

/**
 * Turns results into anomalies and incidents, across all detectors. One instance at a time does it, apart from
 * scoring, and all that it has still to do is stored.
 */
export class Correlation {
  private readonly leads: Collection<{ instance: string }>;
  private readonly rereading: Rereading;
  private readonly alarm = new Alarm();
  private polling?: Promise<void>;
  private stopped = false;
  private lastComplaint?: string;

  constructor(private readonly around: CorrelationOptions) {
    this.leads = around.store.collection('lead');
    this.rereading = new Rereading(around.store, (error) => this.complain(error));
  }

  start(): void {
    this.polling = this.keepPolling();
  }

  async stop(): Promise<void> {
    this.stopped = true;
    this.wake();
    await Promise.race([this.polling, sleep(SHUTDOWN_MS, undefined, { ref: false })]);
  }

  wake(): void {
    this.alarm.ring();
  }

  /** Waits until the detector's incidents are in line with its results. False if the time ran out. */
  async caughtUp({ id }: Detector, timeoutMs: number): Promise<boolean> {
    const { rereads, anomalies, runs } = this.around.store;
    const run = liveKey(id);
    const { cursor } = reachOf(run, (await runs.standings([run])).get(run));
    const deadline = Date.now() + timeoutMs;
    const passed = all(
      { term: { run } },
      { term: { open: true } },
      { range: { closes_at: { lte: cursor } } },
    );
    const should = [{ exists: { field: 'wait_until' } }, passed];
    const changes = all({ term: { detector_id: id } }, { bool: { should } });
    for (let pause = 20; Date.now() < deadline; pause = Math.min(1.3 * pause, SECOND)) {
      const asked = (await rereads.list()).some(({ detector_id }) => detector_id === id);
      if (!asked && (await anomalies.count(changes)) === 0) return true;
      if (!asked) this.wake();
      await sleep(pause);
    }
    return false;
  }

  /** Takes the anomalies of a detector that has no run out of their incidents. */
  async forget(detector: Detector): Promise<void> {
    const { store, hooks } = this.around;
    const asked = (await store.rereads.list()).some(({ detector_id }) => detector_id === detector.id);
    if (!asked && (await store.anomalies.count({ term: { detector_id: detector.id } })) === 0) return;
    await store.rereads.add({ detector_id: detector.id, forget: true });
    this.wake();
    if (!(await this.caughtUp(detector, FORGET_WAIT_MS)))
      throw new ConflictError(`The incidents of ${detector.name} are still being deleted; try again`);
    await hooks.forgotten?.(detector);
  }

  private async keepPolling(): Promise<void> {
    while (!this.stopped) {
      const more = await this.pass().catch((error) => this.complain(error));
      if (!more) await this.alarm.sleepUntil(Date.now() + this.around.pollMs);
    }
  }

  /** True if there is more to do at once. */
  private async pass(): Promise<boolean> {
    const { store, instances, surveys, hooks } = this.around;
    const lead = await this.leads.get(LEAD);
    if (!lead && !(await this.readEarlierResults())) return false;
    if (lead && lead.instance !== instances.self) {
      this.rereading.drop();
      surveys.drop();
      if (await instances.isAlive(lead.instance)) return false;
    }
    const outlook = await store.anomalies.outlook(Date.now());
    const cursors = await this.passedClosings(outlook.closings);
    const rereads = await store.rereads.list();
    const changes = rereads.length > 0 || cursors.size > 0 || outlook.changed || surveys.haveFindings;
    if (!changes && !outlook.searches && lead) return false;
    await this.requireLead(lead?.instance);

    const behind = await this.rereading.advance(rereads);
    // A cursor may have gone back since, so only what both readings have passed is closed.
    const later = await this.passedClosings(
      new Map([...outlook.closings].filter(([run]) => cursors.has(run))),
    );
    for (const [run, cursor] of later) later.set(run, Math.min(cursor, cursors.get(run) ?? cursor));
    if (rereads.length < LIMITS.resultWindow) await closePassed(store, later, behind);
    await surveys.record();
    await surveys.begin(() => this.wake());
    const taken = changes ? await regroup(store, hooks, () => this.requireLead(instances.self)) : 0;
    if (behind.size === 0) this.lastComplaint = undefined;
    return taken === CHANGES_AT_ONCE || this.rereading.isUnderWay;
  }

  /** The cursors of the runs that have passed the closing of an open anomaly. */
  private async passedClosings(closings: Map<string, number>): Promise<Map<string, number>> {
    const runs = await this.around.store.runs.standings([...closings.keys()]);
    return new Map(
      [...closings].flatMap(([key, first]): Array<[string, number]> => {
        const { cursor, over } = reachOf(key, runs.get(key));
        // The anomalies of a live run that is gone are about to be removed.
        if (!runs.get(key) && cursor < first) return [];
        return over || cursor >= first ? [[key, over ? Number.MAX_SAFE_INTEGER : cursor]] : [];
      }),
    );
  }

  /** Until an instance has first led, results are those of a release without incidents. False if there is no detector. */
  private async readEarlierResults(): Promise<boolean> {
    const { store } = this.around;
    const detectors = await store.detectors.list();
    await store.rereads.add(...detectors.map(({ id }) => ({ detector_id: id })));
    return detectors.length > 0;
  }

  /** Takes or keeps the lead, if it is still with `from`. */
  private async requireLead(from: string | undefined): Promise<void> {
    const { instances, beat } = this.around;
    if (this.stopped) throw new Overtaken('The instance is shutting down');
    await beat();
    await this.leads.update(LEAD, (lead) => {
      if (lead?.instance !== from) throw new Overtaken('Another instance has taken over');
      return from === instances.self ? undefined : { instance: instances.self };
    });
  }

  private complain(error: unknown): void {
    const complaint = `Incidents have to wait: ${messageOf(error)}`;
    const level = error instanceof Overtaken || this.stopped ? 'debug' : 'warn';
    if (complaint !== this.lastComplaint) this.around.logger[level](complaint);
    this.lastComplaint = complaint;
  }
}
