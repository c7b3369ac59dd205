import {
  alertsSchema,
  type WebhookTest,
  type AlertsInput,
  type AlertsStatus,
  type Delivery,
} from '../../../common/alerts';
import { incidentId } from '../../../common/result_keys';
import type { Detector } from '../../../common/detector';
import { InputError } from '../../../common/errors';
import type { Diagnosis } from '../../../common/profile';
import { floorOf, type StoredSeries } from '../../../common/result';
import type { Settings } from '../../../common/settings';
import type { Logger } from '../../host';
import type { Collection, Store } from '../../store/store';
import type { JobHooks } from '../hooks';
import { Courier } from './courier';
import {
  EMPTY,
  newMessage,
  withIncidents,
  withResumption,
  withStall,
  type Incident,
  type Outbox,
} from './outbox';
import { belongsTo, send, type Subscription } from './subscription';
import { addressProblem } from './webhook';

/** Far longer than an incident pauses. */
const MEMORY_INTERVALS = 200;

export function incidentsAmong(
  results: StoredSeries[],
  { since, min_severity }: Subscription,
  detector: Detector,
): Incident[] {
  const { delay_ms, latency_ms, interval_ms, frequency_ms = 0 } = detector;
  // Posted documents may be history as well. An interval that was due before the alerts were set up is no news.
  const earliest = since - delay_ms - latency_ms - Math.max(interval_ms, frequency_ms);
  return results.flatMap(({ record, series_id, entity = [], data_start_time: time, data_end_time: end }) => {
    if (!record || record.score < floorOf(min_severity) || end < earliest) return [];
    const { incident_start: start, score, sentence } = record;
    return [
      { id: incidentId(detector.id, series_id, start), series_id, start, time, score, sentence, entity },
    ];
  });
}

/** Turns what live runs tell into messages, and keeps each detector's webhook. */
export class Alerts implements JobHooks {
  private readonly subscriptions: Collection<Subscription>;
  private readonly outboxes: Collection<Outbox>;
  readonly courier: Courier;
  /** Stalls that were sent past the outbox, by detector. */
  private readonly sentDirectly = new Map<string, number>();

  constructor(
    store: Store,
    private readonly settings: Settings,
    logger: Logger,
  ) {
    this.subscriptions = store.collection('subscription');
    this.outboxes = store.collection('outbox');
    this.courier = new Courier(store, this.subscriptions, this.outboxes, settings, logger);
  }

  async anomalies(detector: Detector, results: StoredSeries[]): Promise<void> {
    const subscription = await this.subscriptionOf(detector);
    const seen = subscription ? incidentsAmong(results, subscription, detector) : [];
    if (seen.length === 0) return;
    await this.change(detector, (outbox) =>
      withIncidents(outbox, seen, MEMORY_INTERVALS * detector.interval_ms, Date.now()),
    );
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
    return {
      ...input,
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
