import type { Detector } from '../../common/detector';
import { parseDuration } from '../../common/duration';
import { UserError } from '../../common/errors';
import { isObject } from '../../common/json';
import { givenOptions, RETENTION_DAYS } from '../../common/snapshot';

type Migration = (value: unknown) => unknown;

interface EchoedInFormat1 {
  background_persist_interval?: string;
  model_snapshot_retention_days?: number;
  daily_model_snapshot_retention_after_days?: number;
}

/** Format 1 kept a job's snapshot settings only to echo them, and did not check one against the other. */
function withSnapshotOptions(value: unknown): Detector {
  const detector = value as Detector;
  const { name, extras } = detector.dialect;
  if (!isObject(extras.kept)) return detector;
  const {
    background_persist_interval: interval,
    model_snapshot_retention_days: days = RETENTION_DAYS,
    daily_model_snapshot_retention_after_days: daily,
    ...kept
  }: EchoedInFormat1 = extras.kept;
  const snapshots = givenOptions({
    interval_ms: parseDuration(interval ?? ''),
    retention_days: days,
    daily_after_days: daily && Math.min(daily, days),
  });
  const spans = { ...(extras.spans as object), background_persist_interval: interval };
  return { ...detector, snapshots, dialect: { name, extras: { ...extras, kept, spans } } };
}

/**
 * For each kind of stored document, the steps from format 1 to today's: entry 0 turns format 1 into
 * format 2. A document is migrated when it is read, and written in today's format.
 */
const MIGRATIONS = {
  detector: [withSnapshotOptions],
  run: [],
  document: [],
  category: [],
  anomaly: [],
  incident: [],
  checkpoint: [],
} satisfies Record<string, Migration[]>;

export type StoredKind = keyof typeof MIGRATIONS;

/** Our part of a stored document, which OpenSearch does not index. Fields to search by sit beside it. */
export interface Envelope {
  driftwood: { format: number; value: unknown };
}

export function seal(kind: StoredKind, value: unknown): Envelope {
  return { driftwood: { format: MIGRATIONS[kind].length + 1, value } };
}

export function unseal<T>(kind: StoredKind, { driftwood: { format, value } }: Envelope): T {
  const migrations: Migration[] = MIGRATIONS[kind];
  if (format > migrations.length + 1) {
    throw new UserError(
      `A stored ${kind} has format ${format}, from a later release of Driftwood; upgrade this instance`,
      503,
    );
  }
  return migrations.slice(format - 1).reduce((older, migrate) => migrate(older), value) as T;
}
