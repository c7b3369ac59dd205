import type { AlertsInput, Webhook } from '../../../common/alerts';
import type { Detector } from '../../../common/detector';
import { floorOf, type StoredSeries } from '../../../common/result';
import type { Settings } from '../../../common/settings';
import { FORMATS } from './formats';
import type { Message } from './outbox';
import { resolution } from './pagerduty';
import { post, type Attempt } from './webhook';

/** A detector's alerts as stored. It holds secrets, and never leaves the server. */
export interface Subscription extends AlertsInput {
  webhook: Webhook;
  detector_id: string;
  /** Of the detector, whose id may later be another's. */
  created_at: number;
  /** When the alerts were first set up. */
  since: number;
  /** The address at which the user reached the host, for links where `public_url` is not set. */
  host_url: string;
}

export function belongsTo(
  subscription: Subscription | undefined,
  detector: Detector | undefined,
): subscription is Subscription {
  return subscription !== undefined && subscription.created_at === detector?.created_at;
}

/** JSON webhooks of format 1 lack the setting, and go on hearing of each anomaly. */
export function tellsEachAnomaly({ format, each_anomaly = true }: Subscription): boolean {
  return format === 'json' && each_anomaly;
}

/** Equal for detectors whose incident is to be one message. Each owner's data goes only through their own outboxes. */
export function receiverOf(subscription: Subscription, { id, owner }: Detector): string {
  const { format, webhook } = subscription;
  const headers = webhook.headers.map(({ name, value }) => `${name.toLowerCase()}: ${value}`).sort();
  const alone = tellsEachAnomaly(subscription) && id;
  return JSON.stringify([format, webhook.url, webhook.routing_key, headers, owner?.name, alone]);
}

/** Posted documents may be history as well. An interval that was due before the alerts were set up is no news. */
export function isNews(
  { record, data_end_time: end }: StoredSeries,
  { since, min_severity }: Subscription,
  { delay_ms, latency_ms, interval_ms, frequency_ms = 0 }: Detector,
): boolean {
  const earliest = since - delay_ms - latency_ms - Math.max(interval_ms, frequency_ms);
  return record !== undefined && record.score >= floorOf(min_severity) && end >= earliest;
}

export async function send(
  message: Message,
  subscription: Subscription,
  detector: Detector,
  settings: Settings,
): Promise<Attempt> {
  const { id, name, model } = detector;
  const { webhook, format } = subscription;
  const host = (settings.public_url ?? subscription.host_url).replace(/\/+$/, '');
  const subject = {
    id,
    name,
    time_zone: model.time_zone,
    link: `${host}/app/driftwood/${detector.forecast ? 'forecasts' : 'detectors'}/${encodeURIComponent(id)}`,
    routing_key: webhook.routing_key,
  };
  const attempt = await post(webhook, FORMATS[format](message, subject), settings.webhook_hosts);
  if (attempt.problem || message.event !== 'test' || format !== 'pagerduty') return attempt;
  return post(webhook, resolution(message, subject), settings.webhook_hosts);
}
