import { z } from 'zod';
import type { Owner, Share } from './access';
import { analysisSchema, CATEGORY_FIELD, fieldNameSchema, splitFields, type Fault } from './analysis';
import { categorizationSchema } from './categorization';
import { DAY, describeDuration, MINUTE, SECOND } from './duration';
import { FORECAST_INDEX_PREFIX, forecastOptionsSchema } from './forecaster';
import { FUNCTIONS } from './functions';
import { isObject, type JsonObject } from './json';
import { LIMITS } from './limits';
import { PROJECTION_LIMITS } from './projection/projection';
import { identifierSchema } from './rule';
import { snapshotOptionsSchema } from './snapshot';
import { sourceSchema, type SourceIndices } from './source';

export type { Direction } from './analysis';

export const SENSITIVITIES = ['low', 'normal', 'high'] as const;
export const RESULT_INDEX_PREFIX = 'opensearch-ad-plugin-result-';

const LONGEST_SPAN = 366 * DAY;
const positive = z.number().int().positive();

function isTimeZone(timeZone: string): boolean {
  try {
    return new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone !== undefined;
  } catch {
    return false;
  }
}

const WARM_UP = { usual: 128, shortest: 8, ms: 21 * DAY };

/** The warm-up of a detector that names none: 128 intervals, but three weeks of long ones, and at least 8. */
export function defaultWarmUp(intervalMs: number): number {
  return Math.max(WARM_UP.shortest, Math.min(WARM_UP.usual, Math.ceil(WARM_UP.ms / intervalMs)));
}

export const modelSchema = z.strictObject({
  shingle_size: positive.max(LIMITS.shingleSize).default(8),
  /** Updates before a model scores. */
  warm_up: positive.max(LIMITS.history).default(WARM_UP.usual),
  sensitivity: z.enum(SENSITIVITIES).default('normal'),
  time_zone: z.string().refine(isTimeZone, 'must be a time zone such as Europe/Berlin').default('UTC'),
  /** The mean age, in intervals, of the forest's sample. */
  recency: z.number().int().min(2).default(2560),
  /** Intervals of stored data to train on at the first start. */
  history: positive.max(LIMITS.history).optional(),
  imputation: z.enum(['zero', 'previous', 'fixed']).optional(),
  /** Past this many bytes no new entity or category is taken on. */
  memory_limit: positive.optional(),
  /** An entity unseen for this long is forgotten. */
  prune_window_ms: positive.optional(),
});

/** The name of a custom result index. */
export function resultIndexSchema(prefix: string): z.ZodString {
  return z
    .string()
    .max(200)
    .regex(
      new RegExp(`^${prefix}[a-z0-9_-]+$`),
      `must start with ${prefix} and go on in lower-case letters, digits, "_" or "-"`,
    );
}

export const resultOptionsSchema = z.strictObject({
  index: resultIndexSchema(RESULT_INDEX_PREFIX).optional(),
  /** Keeps a second copy without nested fields. Needs `index`. */
  flatten: z.boolean().default(false),
  /** Stores the normal results of past intervals several to a document. */
  pack: z.boolean().optional(),
  rollover_mb: positive.optional(),
  rollover_days: positive.optional(),
  retention_days: positive.optional(),
  /** An ingest pipeline that results pass through. */
  pipeline: z.string().min(1).max(255).optional(),
  /** How far back scores are rescaled when a worse anomaly arrives; 0 never rescales. */
  renormalization_days: z.number().int().nonnegative().optional(),
});

const fields = z.strictObject({
  name: z
    .string()
    .min(1)
    .max(LIMITS.nameLength)
    .regex(/^[a-zA-Z0-9._-]*$/, 'must hold only letters, digits, ".", "_" and "-"'),
  description: z.string().max(LIMITS.descriptionLength).default(''),
  groups: z.array(identifierSchema).max(LIMITS.rules).default([]),
  source: sourceSchema,
  interval_ms: z
    .number()
    .min(SECOND, 'must be at least 1 second')
    .max(LONGEST_SPAN, 'must be at most 366 days')
    .multipleOf(SECOND, 'must be a whole number of seconds')
    .default(10 * MINUTE),
  /** An interval is read once its end plus this delay has passed. */
  delay_ms: z.number().int().min(0).max(LONGEST_SPAN, 'must be at most 366 days').default(0),
  /** How often real time runs. Shorter than the interval, it gives interim results. */
  frequency_ms: z.number().int().min(SECOND, 'must be at least 1 second').optional(),
  /** How far out of order posted documents may come. */
  latency_ms: z.number().int().min(0).max(LONGEST_SPAN, 'must be at most 366 days').default(0),
  analyses: z.array(analysisSchema).min(1).max(LIMITS.analyses),
  influencers: z.array(fieldNameSchema).max(LIMITS.influencers).default([]),
  categorization: categorizationSchema.optional(),
  model: modelSchema.prefault({}),
  // The index's prefix depends on `forecast`.
  results: resultOptionsSchema.extend({ index: z.string().optional() }).prefault({}),
  /** Makes it a forecaster. */
  forecast: forecastOptionsSchema.optional(),
  snapshots: snapshotOptionsSchema.optional(),
});

/** What a user decides about a detector. */
export type DetectorConfig = z.output<typeof fields>;
export type DetectorInput = z.input<typeof fields>;
export type Sensitivity = DetectorConfig['model']['sensitivity'];

export type { Owner };

export type DialectName = 'detectors' | 'ml' | 'forecasters';

export interface Detector extends DetectorConfig {
  id: string;
  created_at: number;
  updated_at: number;
  /** Whom jobs read as. Absent on a cluster without access control. */
  owner?: Owner;
  /** Users and roles that the owner shows the detector to. */
  shared_with?: Share[];
  /** Indices that it read before, which viewers of its results must be able to read as well. */
  earlier_sources?: SourceIndices[];
  /** Which API lists the detector, and what only that API needs to echo. Nothing below the API reads it. */
  dialect: { name: DialectName; extras: JsonObject };
}

function checkCategories({ analyses, categorization }: DetectorConfig, fault: Fault): void {
  const users = analyses.filter((analysis) => splitFields(analysis).includes(CATEGORY_FIELD));
  if (!categorization) {
    if (users.length > 0) fault(['categorization', 'field'], `is required to split on ${CATEGORY_FIELD}`);
    return;
  }
  if (users.length === 0) {
    fault(['categorization', 'field'], `is unused; use ${CATEGORY_FIELD} as a by, over or partition field`);
  }
  const partitions = new Set(users.map(({ partition }) => partition.join()));
  if (
    categorization.per_partition &&
    (partitions.size > 1 || partitions.has('') || partitions.has(CATEGORY_FIELD))
  ) {
    fault(
      ['categorization', 'per_partition'],
      `needs the same partition field wherever ${CATEGORY_FIELD} is used`,
    );
  }
}

function checkFeatures({ analyses, model }: DetectorConfig, fault: Fault): void {
  const ids = new Set<string>();
  analyses.forEach(({ features }, a) =>
    features.forEach((feature, f) => {
      const path = ['analyses', a, 'features', f];
      if (ids.has(feature.id))
        fault([...path, 'id'], `"${feature.id}" is used twice; give each feature its own id`);
      ids.add(feature.id);
      if (model.imputation === 'fixed' && feature.enabled && feature.fill === undefined) {
        fault([...path, 'fill'], `needs a fixed value for the feature "${feature.name}"`);
      }
    }),
  );
}

function checkForecast(config: DetectorConfig, fault: Fault): void {
  const { forecast, analyses, source, interval_ms: interval, frequency_ms: frequency = interval } = config;
  if (!forecast) return;
  const [{ features, by, over, rules }] = analyses;
  const refuse = (...path: Array<string | number>): void =>
    fault(path, 'does not go with a forecaster; remove it');
  if (analyses.length > 1) refuse('analyses', 1);
  if (by) refuse('analyses', 0, 'by');
  if (over) refuse('analyses', 0, 'over');
  if (rules.length > 0) refuse('analyses', 0, 'rules');
  if (config.categorization) refuse('categorization');
  if (features.length > 1) fault(['analyses', 0, 'features'], 'must hold one feature; forecast each apart');
  if (features.some((feature) => !FUNCTIONS[feature.function].combinable))
    fault(
      ['analyses', 0, 'features', 0, 'function'],
      'cannot be forecast; use one that gives a single number',
    );
  if (source.indices.length === 0) fault(['source', 'indices'], 'is empty; name an index to read from');
  if (config.model.warm_up < PROJECTION_LIMITS.leastValues)
    fault(['model', 'warm_up'], `must be at least ${PROJECTION_LIMITS.leastValues} for a forecaster`);
  if (frequency < interval) fault(['frequency_ms'], 'must be at least the interval');
  if (forecast.alert_within_ms === undefined) return;
  const [path, reach] = [['forecast', 'alert_within_ms'], forecast.horizon * interval];
  if (!forecast.limit) fault(path, 'needs a limit; give one');
  else if (forecast.alert_within_ms > reach)
    fault(path, `is beyond the horizon of ${describeDuration(reach)}; shorten it, or look further ahead`);
}

function checkResults({ results, forecast }: DetectorConfig, fault: Fault): void {
  const name = resultIndexSchema(forecast ? FORECAST_INDEX_PREFIX : RESULT_INDEX_PREFIX).optional();
  for (const { message } of name.safeParse(results.index).error?.issues ?? [])
    fault(['results', 'index'], message);
  if (results.flatten && !results.index) fault(['results', 'flatten'], 'needs a custom result index');
  if (results.pack && (results.flatten || results.pipeline || forecast))
    fault(
      ['results', 'pack'],
      'does not go with a flattened copy, a pipeline or a forecaster, which need each result by itself',
    );
}

function withWarmUp(input: unknown): unknown {
  if (!isObject(input) || typeof input.interval_ms !== 'number') return input;
  const { model = {}, interval_ms: intervalMs } = input;
  if (!isObject(model) || model.warm_up !== undefined || !(intervalMs > 0)) return input;
  const warm_up = input.forecast ? PROJECTION_LIMITS.leastValues : defaultWarmUp(intervalMs);
  return { ...input, model: { ...model, warm_up } };
}

export const detectorSchema = z.preprocess(withWarmUp, fields).superRefine((config, context) => {
  const fault: Fault = (path, message) => context.addIssue({ code: 'custom', path, message });
  checkCategories(config, fault);
  checkFeatures(config, fault);
  checkForecast(config, fault);
  checkResults(config, fault);
});

/** The user's part of a stored detector. */
export function configOf(detector: Detector): DetectorConfig {
  const { id, created_at, updated_at, owner, shared_with, earlier_sources, dialect, ...config } = detector;
  return config;
}
