import type { AlertsInput, Webhook } from '../../../common/alerts';
import type { Detector } from '../../../common/detector';
import type { Settings } from '../../../common/settings';
import { FORMATS } from './formats';
import type { Message } from './outbox';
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

export function send(
  message: Message,
  subscription: Subscription,
  detector: Detector,
  settings: Settings,
): Promise<Attempt> {
  const { id, name, model } = detector;
  const host = (settings.public_url ?? subscription.host_url).replace(/\/+$/, '');
  const subject = {
    id,
    name,
    time_zone: model.time_zone,
    link: `${host}/app/driftwood/detectors/${encodeURIComponent(id)}`,
  };
  return post(subscription.webhook, FORMATS[subscription.format](message, subject), settings.webhook_hosts);
}
