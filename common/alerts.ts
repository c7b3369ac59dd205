/** A detector's alerts, as users set them up and see them. Times are epoch milliseconds. */
import { z } from 'zod';
import { SEVERITIES } from './result';

const WEBHOOK_FORMATS = ['slack', 'json', 'pagerduty'] as const;
export type WebhookFormat = (typeof WEBHOOK_FORMATS)[number];

export const PAGERDUTY_URL = 'https://events.pagerduty.com/v2/enqueue';

/** They describe the request itself, which is ours to do. */
const RESERVED_HEADER =
  /^(connection|content-.*|expect|host|keep-alive|te|trailer|transfer-encoding|upgrade)$/i;

export const severitySchema = z.enum(SEVERITIES.map(({ name }) => name));

// No message quotes the value, which is a secret.
const headerSchema = z.strictObject({
  name: z
    .string()
    .regex(/^[A-Za-z0-9][\w-]{0,99}$/, 'must be a header name such as Authorization')
    .refine((name) => !RESERVED_HEADER.test(name), 'is set by Driftwood; remove it'),
  value: z
    .string()
    .min(1)
    .max(4096)
    .regex(/^[\x20-\x7e]*$/, 'must be one line of ASCII characters'),
});

export const alertsSchema = z.strictObject({
  min_severity: severitySchema.default('major'),
  /** Whether to tell when the detector stops scoring, and when it resumes. */
  stalls: z.boolean().default(true),
  format: z.enum(WEBHOOK_FORMATS).default('slack'),
  /** For JSON: an `anomaly` message for each anomaly, not only for an incident's opening. Without it, as stored. */
  each_anomaly: z.boolean().optional(),
  /** Without it, the stored one stays. The address and the headers go together, so that no header is led elsewhere. */
  webhook: z
    .strictObject({
      url: z
        .url({ protocol: /^https?$/, error: 'must be an address that starts with https:// or http://' })
        .max(4096),
      headers: z.array(headerSchema).max(10).default([]),
      /** For PagerDuty: the integration key. */
      routing_key: z
        .string()
        .regex(/^[A-Za-z0-9]{32}$/, 'must be an integration key of 32 letters and digits')
        .optional(),
    })
    .optional(),
});

/** What a test takes in place of the stored settings. */
export const webhookTestSchema = z.strictObject({
  format: z.enum(WEBHOOK_FORMATS).optional(),
  webhook: alertsSchema.shape.webhook,
});

export type WebhookTest = z.output<typeof webhookTestSchema>;
export type AlertsInput = z.output<typeof alertsSchema>;
export type Webhook = NonNullable<AlertsInput['webhook']>;

/** One attempt to send a message. */
export interface Delivery {
  time: number;
  /** Absent if the receiver took it. */
  problem?: string;
}

export interface AlertsStatus {
  /** Without the webhook's secrets: its path, its query, its headers' values and its routing key. */
  settings?: Omit<AlertsInput, 'webhook'> & { origin: string; header_names: string[] };
  /** What the administrator allows. */
  webhook_hosts: string[];
  last_delivery?: Delivery;
  /** Messages that are still to be sent, and when the next attempt is due. */
  waiting: number;
  retry_at?: number;
  /** Messages that were given up since the alerts were last saved. */
  dropped: number;
}

/** A monitor of the Alerting plugin that names a detector. */
export interface Monitor {
  id: string;
  name: string;
  enabled: boolean;
  detector_id: string;
}

export interface Monitors {
  /** Whether the cluster has the plugin, and the caller may use it. */
  available: boolean;
  monitors: Monitor[];
}
