/** Model snapshots, and periods that a model has forgotten. Times are epoch milliseconds. */
import { z } from 'zod';
import type { TimeRange } from './advice';
import { SECOND } from './duration';
import { LIMITS } from './limits';
import { flag, instant } from './spellings';

export const RETENTION_DAYS = 10;
export const DAILY_AFTER_DAYS = 1;
/** In place of a snapshot's id: a model that has learned nothing. */
export const EMPTY = 'empty';

const days = z.number().int().nonnegative();

export const snapshotOptionsSchema = z
  .strictObject({
    /** Without it, a checkpoint becomes a snapshot once the last is a few hours old. */
    interval_ms: z.number().int().min(SECOND, 'must be at least 1 second').optional(),
    /** Ages count from the newest snapshot. */
    retention_days: days.optional(),
    /** Of older ones, only each day's first is kept. */
    daily_after_days: days.optional(),
  })
  .refine(({ retention_days = RETENTION_DAYS, daily_after_days = 0 }) => daily_after_days <= retention_days, {
    path: ['daily_after_days'],
    error: `must not be more than the days for which snapshots are kept, by default ${RETENTION_DAYS}`,
  });

export type SnapshotOptions = z.output<typeof snapshotOptionsSchema>;

export function retentionOf(options: SnapshotOptions = {}): {
  retention_days: number;
  daily_after_days: number;
} {
  const { retention_days = RETENTION_DAYS } = options;
  return {
    retention_days,
    daily_after_days: options.daily_after_days ?? Math.min(DAILY_AFTER_DAYS, retention_days),
  };
}

/** Without the defaults, which a reply spells out. Undefined if that leaves none. */
export function givenOptions({
  interval_ms,
  retention_days,
  daily_after_days,
}: SnapshotOptions): SnapshotOptions | undefined {
  const usual = retentionOf({ retention_days });
  const options = {
    interval_ms,
    retention_days: retention_days === RETENTION_DAYS ? undefined : retention_days,
    daily_after_days: daily_after_days === usual.daily_after_days ? undefined : daily_after_days,
  };
  return Object.values(options).some((value) => value !== undefined) ? options : undefined;
}

export interface Snapshot {
  /** Counts up from "1". */
  id: string;
  time: number;
  description: string;
  /** Whether it outlasts its retention. */
  retain: boolean;
  /** Whether today's model descends from it and from no later one. It cannot be deleted. */
  active: boolean;
  /** The end of the last interval that it has learned. */
  learned_until?: number;
  model_count: number;
  /** Why the detector cannot be reverted to it. */
  problem?: string;
}

export interface SnapshotList {
  /** The newest first. */
  snapshots: Snapshot[];
  retention_days: number;
  daily_after_days: number;
}

/**
 * How a model forgets a period. `relearn`: from a snapshot, and then the source. `retrain`: from the source alone.
 * `roll_back`: to a snapshot, losing all that followed. `impossible` has neither snapshot nor source, and with
 * `unlearned` the model has never seen the period.
 */
export type ForgettingWay = 'relearn' | 'retrain' | 'roll_back' | 'impossible' | 'unlearned';

export interface DetectorForgetting {
  detector_id: string;
  name: string;
  /** Those of its forgotten periods that overlap the incident, as one. */
  forgotten?: TimeRange;
  /** From 0 to 1, while it learns again what followed. */
  progress?: number;
  /** What holds that up. */
  error?: string;
  /** Absent if the caller may not change the detector. */
  way?: ForgettingWay;
  /** Where the model goes back to, or is trained from. */
  since?: number;
  /** Why it cannot be done just now. */
  problem?: string;
}

export interface Forgetting {
  period: TimeRange;
  detectors: DetectorForgetting[];
}

export const snapshotChangeSchema = z.strictObject({
  description: z.string().max(LIMITS.descriptionLength).optional(),
  retain: flag.optional(),
});

export type SnapshotChange = z.output<typeof snapshotChangeSchema>;

export const revertSchema = z.strictObject({
  delete_intervening_results: flag
    .default(false)
    .describe('Delete the results after the snapshot, so that their period is read again.'),
});

export const forgettingSchema = z.strictObject({
  from: instant.optional().describe("By default the incident's start."),
  to: instant.optional().describe("By default the incident's end."),
});
