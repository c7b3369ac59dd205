/** A watch is the set of detectors that the planner made for some indices. Times are epoch milliseconds. */
import { z } from 'zod';
import type { Right } from './access';
import type { IndexChoice } from './advice';
import { fieldNameSchema } from './analysis';
import type { Status } from './app/status';
import { modelSchema, type DetectorConfig } from './detector';
import type { DataPlan, Omission } from './planner/profile';
import { sourceSchema } from './source';

export const watchRequestSchema = z.strictObject({
  indices: sourceSchema.shape.indices
    .min(1, 'is empty; name an index or a pattern')
    .describe('Names, aliases, data streams, patterns and -exclusions.'),
  time_field: fieldNameSchema.optional().describe('The likeliest date field, unless given.'),
  time_zone: modelSchema.shape.time_zone
    .unwrap()
    .optional()
    .describe('The clock that daily rhythms follow. UTC, unless given.'),
  real_time: z
    .boolean()
    .optional()
    .describe('Whether to go on after the stored data. It does, unless the data has ended.'),
  dry_run: z.boolean().default(false).describe('Only plan.'),
});

export type WatchRequest = z.output<typeof watchRequestSchema>;

/**
 * `planned`: a dry run. `incomplete`: its making or removal was cut off. `explaining`: the stored data is scored,
 * and its incidents still get their causes. `finished`: data that has ended is analysed.
 */
export type WatchState =
  'planned' | 'incomplete' | 'training' | 'explaining' | 'watching' | 'finished' | 'stopped' | 'failing';

export interface WatchedDetector extends DetectorConfig {
  id: string;
  /** What it watches, and why. */
  reason: string;
  /** About how many series were planned for. */
  series: number;
  /** Absent in a dry run. */
  status?: Status;
}

export interface Watch extends Pick<DataPlan, 'kind' | 'interval_ms' | 'interval_reason'> {
  id: string;
  indices: string[];
  time_field: string;
  time_zone: string;
  real_time: boolean;
  created_at: number;
  /** The stored data that it trains on and reports on. */
  period: { from: number; to: number };
  state: WatchState;
  /** From 0 to 1: how much of the stored data is scored. */
  progress: number;
  /** The least that the caller has to any of its detectors. */
  right: Right;
  detectors: WatchedDetector[];
  /** These two tell of the data as its owner sees it, and are empty for those whom a detector is shared with. */
  left_out: Array<Omit<Omission, 'setting'>>;
  notes: string[];
}

/** Something that can be watched. A `pattern` stands for indices whose names end in a date or a number. */
export interface WatchOffer {
  name: string;
  kind: IndexChoice['kind'] | 'pattern';
  documents?: number;
  /** Of the newest document. */
  latest?: number;
  /** Why it cannot be watched. */
  problem?: string;
}

export interface WatchOffers {
  offers: WatchOffer[];
  /** How many more match. */
  more: number;
}
