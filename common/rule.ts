import { z } from 'zod';
import { LIMITS } from './limits';

export const RULE_ACTIONS = ['skip_result', 'skip_model_update', 'force_time_shift'] as const;

const WEEK_SECONDS = 7 * 24 * 3600;
const WITHIN_A_WEEK = `must be seconds from -${WEEK_SECONDS} to ${WEEK_SECONDS}, such as 3600 when summer time starts`;

/** The seconds by which a model's clock is put forward. */
export const timeShiftSchema = z
  .number()
  .int()
  .min(-WEEK_SECONDS, WITHIN_A_WEEK)
  .max(WEEK_SECONDS, WITHIN_A_WEEK);

export const shiftsTime = ({ actions }: { actions: string[] }): boolean =>
  actions.includes('force_time_shift');

/**
 * What a condition measures. `diff_from_typical` is absolute and `time` is the interval's start in epoch
 * seconds. `excess` (actual - typical) and `shortfall` (typical - actual) hold only on their own side;
 * their `_ratio` forms divide by |actual|.
 */
export const RULE_MEASURES = [
  'actual',
  'typical',
  'diff_from_typical',
  'time',
  'excess',
  'shortfall',
  'excess_ratio',
  'shortfall_ratio',
] as const;

export const RULE_OPERATORS = ['gt', 'gte', 'lt', 'lte'] as const;

const conditionSchema = z.strictObject({
  /** Holds only where this feature has the largest attribution. Without it, that feature is measured. */
  feature_id: z.string().optional(),
  applies_to: z.enum(RULE_MEASURES),
  operator: z.enum(RULE_OPERATORS),
  value: z.number(),
});

/** A rule acts where every entry of its scope and every condition holds. */
export const ruleSchema = z
  .strictObject({
    actions: z.array(z.enum(RULE_ACTIONS)).min(1).default(['skip_result']),
    scope: z
      .array(
        z.strictObject({
          field: z.string().min(1),
          filter_id: z.string().min(1),
          filter_type: z.enum(['include', 'exclude']).default('include'),
        }),
      )
      .default([]),
    conditions: z.array(conditionSchema).max(LIMITS.rules).default([]),
    time_shift_amount: timeShiftSchema.optional(),
  })
  .refine((rule) => rule.scope.length + rule.conditions.length > 0, 'needs a scope or a condition')
  .refine((rule) => shiftsTime(rule) === (rule.time_shift_amount !== undefined), {
    path: ['time_shift_amount'],
    error: 'goes with the action force_time_shift; give both or neither',
  });

export const identifierSchema = z
  .string()
  .max(LIMITS.nameLength)
  .regex(
    /^[a-z0-9]([a-z0-9._-]*[a-z0-9])?$/,
    'must be lower-case letters, digits, ".", "_" or "-", with a letter or digit at both ends',
  );

/** A shared list of values for rule scopes. An item may start or end with `*`. */
export const filterListSchema = z.strictObject({
  id: identifierSchema,
  description: z.string().max(LIMITS.descriptionLength).optional(),
  items: z.array(z.string()).max(LIMITS.filterItems).default([]),
});

export const scheduledEventSchema = z
  .strictObject({
    id: z.string().min(1),
    description: z.string().max(LIMITS.descriptionLength),
    start_time: z.number().int(),
    end_time: z.number().int(),
    skip_result: z.boolean().default(true),
    skip_model_update: z.boolean().default(true),
    force_time_shift: timeShiftSchema.optional(),
  })
  .refine((event) => event.end_time > event.start_time, {
    path: ['end_time'],
    error: 'must be after start_time',
  });

export const calendarSchema = z.strictObject({
  id: identifierSchema,
  description: z.string().max(LIMITS.descriptionLength).optional(),
  /** Detector ids, group names or `_all`. */
  detector_ids: z.array(z.string().min(1)).default([]),
  events: z.array(scheduledEventSchema).max(LIMITS.filterItems).default([]),
});

export type Condition = z.output<typeof conditionSchema>;
export type Rule = z.output<typeof ruleSchema>;
export type FilterList = z.output<typeof filterListSchema>;
export type ScheduledEvent = z.output<typeof scheduledEventSchema>;
export type Calendar = z.output<typeof calendarSchema>;

/** The filter lists that a detector's rules name, each once. */
export function filterIdsOf({ analyses }: { analyses: Array<{ rules: Rule[] }> }): string[] {
  const scopes = analyses.flatMap(({ rules }) => rules.flatMap(({ scope }) => scope));
  return [...new Set(scopes.map(({ filter_id }) => filter_id))];
}

/** The names by which a calendar may cover a detector. */
export function coveringNames({ id, groups }: { id?: string; groups: string[] }): string[] {
  return ['_all', ...(id === undefined ? [] : [id]), ...groups];
}
