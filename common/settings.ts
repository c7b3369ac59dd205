import { z } from 'zod';
import { LIMITS } from './limits';
import { byteSize, commaList, duration, flag, whole } from './spellings';

const webhookHost = z
  .string()
  .refine(
    (entry) =>
      /^(\*\.)?([\w.-]+|\[[\da-f:.]+\])(:\d+)?$/i.test(entry) &&
      z.url().safeParse(`https://${entry.replace('*.', '')}`).success,
    'must be a host such as hooks.slack.com, chat.example.com:8443 or *.example.com, without a scheme or a path',
  );

/** The `driftwood.*` settings: the same in `opensearch_dashboards.yml` and standalone. */
export const settingsSchema = z.strictObject({
  enabled: flag.default(true),
  index_prefix: z
    .string()
    .regex(/^[a-z0-9.][a-z0-9._-]{0,99}$/, 'must be lower-case letters, digits, ".", "_" or "-"')
    .default('driftwood'),
  memory_budget: byteSize.prefault('2gb'),
  workers: whole(1, 64).default(2),
  max_detectors: whole(1, LIMITS.resultWindow).default(1000),
  max_features: whole(1, LIMITS.features).default(5),
  max_category_fields: whole(1, LIMITS.partitionFields).default(2),
  max_entities: whole(1, 1_000_000).default(100_000),
  /** A detector with more models is divided into partitions of about this many. */
  partition_entities: whole(1, 1_000_000).default(5000),
  max_partitions: whole(1, 256).default(64),
  result_retention: duration.prefault('30d'),
  lease_duration: duration.prefault('30s'),
  /** The address that links in alerts start with. */
  public_url: z.url({ protocol: /^https?$/, error: 'must be an http or https address' }).optional(),
  webhook_hosts: commaList.pipe(z.array(webhookHost)).default([]),
  job_user: z.strictObject({ username: z.string().min(1), password: z.string() }).optional(),
  /** Indices that jobs read as the job user, where the cluster does not allow impersonation. */
  direct_read_indices: commaList.default([]),
  /** Attributes of users on which no role depends, so that jobs can do without them. */
  unused_attributes: commaList.default([]),
});

export type Settings = z.output<typeof settingsSchema>;
