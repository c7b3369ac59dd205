import { setTimeout as sleep } from 'node:timers/promises';
import {
  alertsSchema,
  type WebhookTest,
  type AlertsInput,
  type AlertsStatus,
  type Delivery,
} from '../../../common/alerts';
import { incidentId } from '../../../common/result_keys';
import type { Detector } from '../../../common/detector';
import { SECOND } from '../../../common/duration';
import { InputError } from '../../../common/errors';
import { LIMITS } from '../../../common/limits';
import type { Diagnosis } from '../../../common/profile';
import type { StoredSeries } from '../../../common/result';
import type { Settings } from '../../../common/settings';
import type { Logger } from '../../host';
import type { Collection, Store } from '../../store/store';
import type { IncidentChange, JobHooks } from '../hooks';
import { dueUntil } from '../runs/timetable';
import { Courier } from './courier';
import { dispatchesOf, type Subscriber } from './dispatch';
import { warningTime, withNearing } from './limits';
import { noticeOf } from './notices';
import {
  EMPTY,
  newMessage,
  withIncidents,
  withResumption,
  withStall,
  withTold,
  type DeliveryCounts,
  type Incident,
  type Notice,
  type Outbox,
} from './outbox';
import { belongsTo, isNews, send, tellsEachAnomaly, type Subscription } from './subscription';
import { addressProblem } from './webhook';

/** Far longer than an anomaly pauses. */
const MEMORY_INTERVALS = 200;
/** How long the deletion of a detector waits for the closings of its incidents to be sent. */
const LAST_WORDS_MS = 5 * SECOND;

export function incidentsAmong(
  results: StoredSeries[],
  subscription: Subscription,
  detector: Detector,
): Incident[] {
  return results.flatMap((result) => {
    const { record, series_id, entity = [], data_start_time: time } = result;
    if (!record || !isNews(result, subscription, detector)) return [];
    const { incident_start: start, score, sentence, influencers } = record;
    const id = incidentId(detector.id, series_id, start);
    return [{ id, series_id, start, time, score, sentence, entity, influencers }];
  });
}

/** Turns incidents and stalls into messages, and keeps each detector's webhook. */
export class Alerts implements JobHooks {
  private readonly subscriptions: Collection<Subscription>;
  private readonly outboxes: Collection<Outbox>;
  readonly courier: Courier;
  /** Stalls that were sent past the outbox, by detector. */
  private readonly sentDirectly = new Map<string, number>();

  constructor(
    private readonly store: Store,
    private readonly settings: Settings,
    logger: Logger,
  ) {
    this.subscriptions = store.collection('subscription');
    this.outboxes = store.collection('outbox');
    this.courier = new Courier(store, this.subscriptions, this.outboxes, settings, logger);
  }

  /** Only for a receiver that hears of each anomaly. */
  async anomalies(
    detector: Detector,
    results: StoredSeries[],
    incidents: IncidentChange[] = [],
  ): Promise<void> {
    const subscription = await this.subscriptionOf(detector);
    if (!subscription || !tellsEachAnomaly(subscription)) return;
    const [incidentOf, notices] = [new Map<string, string>(), new Map<string, Notice>()];
    for (const { id, anomalies } of incidents) {
      const own = anomalies.filter(
        ({ detector_id, change }) => detector_id === detector.id && !change?.removed,
      );
      for (const anomaly of own) incidentOf.set(anomaly.id, id);
      if (own.length > 0) notices.set(id, noticeOf(id, own, new Map([[detector.id, detector]])));
    }
    const seen = incidentsAmong(results, subscription, detector).map((each) => ({
      ...each,
      incident_id: incidentOf.get(each.id),
    }));
    if (seen.length === 0) return;
    await this.change(detector, (outbox) =>
      withIncidents(outbox, seen, MEMORY_INTERVALS * detector.interval_ms, Date.now(), notices),
    );
  }

  async incidents(changes: IncidentChange[], detectors: Map<string, Detector>): Promise<void> {
    const ids = [
      ...new Set(changes.flatMap(({ anomalies }) => anomalies.map(({ detector_id }) => detector_id))),
    ];
    const [subscriptions, outboxes] = await Promise.all([
      this.subscriptions.getAll(ids),
      this.outboxes.getAll(ids),
    ]);
    const subscribers = ids.flatMap((id, position): Subscriber[] => {
      const [detector, subscription, outbox = EMPTY] = [
        detectors.get(id),
        subscriptions[position],
        outboxes[position],
      ];
      return detector && belongsTo(subscription, detector) ? [{ detector, subscription, outbox }] : [];
    });
    const dispatches = dispatchesOf(changes, subscribers);
    // Messages go first: an outbox that knew of one before it was queued would keep it from ever being sent.
    for (const sends of [true, false]) {
      for (const { detector, subscription, outbox } of subscribers) {
        const own =
          dispatches.get(detector.id)?.filter(({ told }) => (told.via === detector.id) === sends) ?? [];
        if (own.length === 0 && !(sends && outbox.queue.length > 0)) continue;
        await this.change(detector, (current) => withTold(current, own, subscription.format === 'pagerduty'));
      }
    }
  }

  async forecasted(forecaster: Detector): Promise<void> {
    const subscription = await this.subscriptionOf(forecaster);
    if (!subscription) return;
    const time = dueUntil(forecaster, Date.now());
    const near = { now: time, withinMs: warningTime(forecaster), size: LIMITS.resultWindow };
    const { outlooks } = await this.store.outlooks.ranking([forecaster.id], near);
    const singly = subscription.format === 'pagerduty';
    await this.change(forecaster, (outbox) => withNearing(outbox, forecaster, outlooks, { time, singly }));
  }

  /** Gives the closings of its incidents a moment to leave, since its outbox may be deleted next. */
  async forgotten(detector: Detector): Promise<void> {
    const { id, forecast } = detector;
    if (forecast) {
      const singly = (await this.subscriptionOf(detector))?.format === 'pagerduty';
      await this.change(detector, (outbox) => withNearing(outbox, detector, [], { time: Infinity, singly }));
    }
    for (const deadline = Date.now() + LAST_WORDS_MS; Date.now() < deadline; await sleep(SECOND / 20)) {
      const { queue, attempts } = (await this.outboxes.get(id)) ?? EMPTY;
      if (attempts > 0 || !queue.some(({ event }) => event === 'closed' || event === 'receded')) return;
    }
  }

  /** OpenSearch itself may be why. Then nothing can be queued, so the message goes out from here. */
  async stalled(detector: Detector, { problem, remedy }: Diagnosis, since: number): Promise<void> {
    if (this.sentDirectly.get(detector.id) === since) return;
    const message = newMessage(
      { event: 'stalled', since, problem, remedy },
      `${detector.id} ${since}`,
      Date.now(),
    );
    let subscription = this.courier.lastKnown(detector.id);
    try {
      subscription = await this.subscriptionOf(detector);
      if (subscription?.stalls) await this.change(detector, (outbox) => withStall(outbox, message));
    } catch (error) {
      if (!belongsTo(subscription, detector) || !subscription.stalls) throw error;
      if ((await send(message, subscription, detector, this.settings)).problem) throw error;
      this.sentDirectly.set(detector.id, since);
    }
  }

  async resumed(detector: Detector): Promise<void> {
    if ((await this.subscriptionOf(detector))?.stalls) {
      await this.change(detector, (outbox) => {
        const since = outbox.stalled_since ?? this.sentDirectly.get(detector.id);
        return since === undefined
          ? undefined
          : withResumption(outbox, newMessage({ event: 'resumed' }, `${detector.id} ${since}`, Date.now()));
      });
    }
    this.sentDirectly.delete(detector.id);
  }

  /** Forgets the webhook and what waits for it. */
  async removed({ id }: Detector): Promise<void> {
    await this.subscriptions.delete(id);
    await this.outboxes.delete(id);
    this.courier.know(id, undefined);
  }

  async status(detector: Detector): Promise<AlertsStatus> {
    const [subscription, stored] = await Promise.all([
      this.subscriptionOf(detector),
      this.outboxes.get(detector.id),
    ]);
    const { webhook_hosts } = this.settings;
    if (!subscription) return { webhook_hosts, waiting: 0, dropped: 0 };
    const { min_severity, stalls, format, webhook } = subscription;
    const { queue, last, dropped, attempts, held_until } = stored ?? EMPTY;
    return {
      settings: {
        min_severity,
        stalls,
        format,
        each_anomaly: format === 'json' ? tellsEachAnomaly(subscription) : undefined,
        origin: new URL(webhook.url).origin,
        header_names: webhook.headers.map(({ name }) => name),
      },
      webhook_hosts,
      last_delivery: last,
      waiting: queue.length,
      retry_at: attempts > 0 ? held_until : undefined,
      dropped,
    };
  }

  /** In the order given, and undefined for a detector without a webhook. */
  async deliveryCounts(detectors: Detector[]): Promise<Array<DeliveryCounts | undefined>> {
    const ids = detectors.map(({ id }) => id);
    const [subscriptions, outboxes] = await Promise.all([
      this.subscriptions.getAll(ids),
      this.outboxes.getAll(ids),
    ]);
    return detectors.map((detector, position) => {
      if (!belongsTo(subscriptions[position], detector)) return undefined;
      const { queue, delivered = 0, failed = 0, dropped } = outboxes[position] ?? EMPTY;
      return { waiting: queue.length, delivered, failed, dropped };
    });
  }

  /** `hostUrl` is where the user reached the host. Messages that wait are tried again at once. */
  async save(detector: Detector, input: AlertsInput, hostUrl: string): Promise<void> {
    const stored = await this.subscriptionOf(detector);
    const subscription = this.subscriptionFrom(detector, input, stored, hostUrl);
    if (!stored) await this.outboxes.delete(detector.id);
    await this.subscriptions.put(detector.id, subscription);
    this.courier.know(detector.id, subscription);
    await this.outboxes.update(
      detector.id,
      (outbox) => outbox && { ...outbox, attempts: 0, dropped: 0, ...(!outbox.sending && { held_until: 0 }) },
    );
    if (detector.forecast) await this.forecasted(detector);
  }

  /** A test of the stored webhook counts as its last delivery. */
  async test(detector: Detector, { format, webhook }: WebhookTest, hostUrl: string): Promise<Delivery> {
    const stored = await this.subscriptionOf(detector);
    const input = alertsSchema.parse({ format: format ?? stored?.format, webhook });
    const subscription = this.subscriptionFrom(detector, input, stored, hostUrl);
    const time = Date.now();
    const { problem } = await send(
      newMessage({ event: 'test' }, `${detector.id} ${time}`, time),
      subscription,
      detector,
      this.settings,
    );
    const last = { time, problem };
    if (!webhook) await this.outboxes.update(detector.id, (outbox = EMPTY) => ({ ...outbox, last }));
    return last;
  }

  private subscriptionFrom(
    { id, created_at }: Detector,
    input: AlertsInput,
    stored: Subscription | undefined,
    hostUrl: string,
  ): Subscription {
    const webhook = input.webhook ?? stored?.webhook;
    if (!webhook) throw new InputError('webhook', 'is required, because the detector has no alerts yet');
    const problem = addressProblem(webhook.url, this.settings.webhook_hosts);
    if (problem) throw new InputError('webhook.url', problem);
    if ((input.format === 'pagerduty') !== (webhook.routing_key !== undefined)) {
      const fix =
        input.format === 'pagerduty'
          ? "is required for PagerDuty; enter the service's integration key"
          : 'goes only with the format pagerduty; give the webhook without it';
      throw new InputError('webhook.routing_key', fix);
    }
    if (input.each_anomaly && input.format !== 'json')
      throw new InputError('each_anomaly', 'goes only with the format json; remove it');
    return {
      ...input,
      each_anomaly: input.each_anomaly ?? (stored !== undefined && tellsEachAnomaly(stored)),
      webhook,
      detector_id: id,
      created_at,
      since: stored?.since ?? Date.now(),
      host_url: hostUrl,
    };
  }

  private async subscriptionOf(detector: Detector): Promise<Subscription | undefined> {
    const subscription = await this.subscriptions.get(detector.id);
    return belongsTo(subscription, detector) ? subscription : undefined;
  }

  /** A repeat changes nothing, but still raises the flag, which the first call may have died before. */
  private async change({ id }: Detector, change: (outbox: Outbox) => Outbox | undefined): Promise<void> {
    const outbox =
      (await this.outboxes.update(id, (current = EMPTY) => change(current))) ?? (await this.outboxes.get(id));
    if (outbox?.queue.length) await this.courier.flag(id);
  }
}
