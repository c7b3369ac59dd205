import { z } from 'zod';
import { fieldNameSchema } from './analysis';
import { LIMITS } from './limits';
import { jsonObject } from './spellings';

const indicesOptionsSchema = z.strictObject({
  ignore_unavailable: z.boolean().optional(),
  allow_no_indices: z.boolean().optional(),
  expand_wildcards: z.array(z.enum(['all', 'open', 'closed', 'hidden', 'none'])).optional(),
});

/** Where a detector's rows come from. */
export const sourceSchema = z.strictObject({
  /** Names, patterns, `-exclusions`, aliases, data streams, `cluster:index`. Empty for posted data and files. */
  indices: z.array(z.string().min(1).max(255)).max(LIMITS.indices),
  indices_options: indicesOptionsSchema.optional(),
  time_field: fieldNameSchema,
  /** How posted data and files write times: `epoch`, `epoch_ms` or a Java pattern. */
  time_format: z.string().min(1).max(255).optional(),
  query: jsonObject.optional(),
  /** As in a search request. */
  script_fields: z.record(fieldNameSchema, jsonObject).optional(),
  /** Name to `{type, script}`, with `emit`. */
  runtime_fields: z.record(fieldNameSchema, jsonObject).optional(),
  /** The user's own aggregation tree, whose leaves become rows. */
  aggregations: jsonObject.optional(),
  /** The field that says how many events a row stands for. */
  count_field: fieldNameSchema.optional(),
  page_size: z.number().int().min(1).max(LIMITS.resultWindow).optional(),
  /** The longest span that one search covers. */
  chunk_ms: z.number().int().positive().optional(),
  /** How far back to recount for late documents; 0 turns the check off. */
  late_window_ms: z.number().int().nonnegative().optional(),
  /** Stop after this many searches if none has found a document. */
  max_empty_searches: z.number().int().positive().optional(),
});

export type Source = z.output<typeof sourceSchema>;
export type IndicesOptions = z.output<typeof indicesOptionsSchema>;
export type SourceIndices = Pick<Source, 'indices' | 'indices_options'>;

/** For each field that a detector reads, the last indices, by name, in which it was seen. */
export type Sightings = Array<[field: string, indices: string[]]>;
