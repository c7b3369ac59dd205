import { z } from 'zod';
import { FUNCTION_NAMES, FUNCTIONS } from './functions';
import { LIMITS } from './limits';
import { ruleSchema } from './rule';
import { jsonObject } from './spellings';
import { unitSchema } from './units';
import { whereSchema } from './where';

/** The split field that stands for a log message's category. */
export const CATEGORY_FIELD = 'mlcategory';

export const DIRECTIONS = ['both', 'up', 'down'] as const;

export const fieldNameSchema = z.string().min(1).max(255);

export const featureSchema = z.strictObject({
  /** Unique in the detector. */
  id: z.string().min(1).max(255),
  name: z.string().min(1).max(255),
  enabled: z.boolean().default(true),
  function: z.enum(FUNCTION_NAMES),
  field: fieldNameSchema.optional(),
  /** For the function `ratio`: the field whose sum divides that of `field`. */
  denominator: fieldNameSchema.optional(),
  /** For counts and `share`: the documents that are counted. */
  where: whereSchema.optional(),
  /** How values are written. See `unitOf` for a feature without one. */
  unit: unitSchema.optional(),
  /** For the function `aggregation`: one unnamed aggregation, such as `{percentiles: {...}}`. */
  aggregation: jsonObject.optional(),
  direction: z.enum(DIRECTIONS).default('both'),
  /** The value of an empty interval under the imputation method `fixed`. */
  fill: z.number().optional(),
});

const fields = z.strictObject({
  description: z.string().max(LIMITS.descriptionLength).optional(),
  features: z.array(featureSchema).max(LIMITS.features),
  /** Each combination of these fields' values is modelled apart. */
  partition: z.array(fieldNameSchema).max(LIMITS.partitionFields).default([]),
  /** Each value is judged against its own past. */
  by: fieldNameSchema.optional(),
  /** Each value is judged against all the others. */
  over: fieldNameSchema.optional(),
  /** Documents without a split field form a series of their own, with the value "". */
  use_null: z.boolean().default(false),
  exclude_frequent: z.enum(['none', 'all', 'by', 'over']).default('none'),
  rules: z.array(ruleSchema).max(LIMITS.rules).default([]),
});

export type Feature = z.output<typeof featureSchema>;
export type Analysis = z.output<typeof fields>;
export type Direction = Feature['direction'];
export type Fault = (path: Array<string | number>, message: string) => void;

/** An analysis's split fields, in the order that a result's `entity` lists them. */
export function splitFields(analysis: Analysis): string[] {
  return [...analysis.partition, analysis.by, analysis.over].filter((field) => field !== undefined);
}

export function enabledFeatures(analysis: Analysis): Feature[] {
  return analysis.features.filter((feature) => feature.enabled);
}

function checkFeature(analysis: Analysis, index: number, fault: Fault): void {
  const feature = analysis.features[index];
  const traits = FUNCTIONS[feature.function];
  const given = { ...feature, by: analysis.by, over: analysis.over };
  for (const part of ['field', 'denominator', 'where', 'by', 'over'] as const) {
    const path = part === 'by' || part === 'over' ? [part] : ['features', index, part];
    if (traits[part] === 'required' && !given[part])
      fault(path, `is required by the function ${feature.function}`);
    if (traits[part] === 'forbidden' && given[part])
      fault(path, `does not go with the function ${feature.function}; remove it`);
  }
  const at = (key: string, message: string): void => fault(['features', index, key], message);
  if ((feature.function === 'aggregation') !== (feature.aggregation !== undefined)) {
    at('aggregation', 'goes with the function "aggregation": give both or neither');
  }
  if (feature.unit !== undefined && !traits.directed && feature.function !== 'metric')
    at('unit', `does not go with the function ${feature.function}; remove it`);
  feature.where?.forEach(({ field }, w) => {
    if (field === CATEGORY_FIELD)
      fault(['features', index, 'where', w, 'field'], `cannot be ${CATEGORY_FIELD}; split by it instead`);
  });
  if (!traits.directed && feature.direction !== 'both')
    at('direction', `must be "both" for ${feature.function}`);
  if (analysis.features.length > 1 && !traits.combinable) {
    at('function', `${feature.function} cannot share a model; give it an analysis of its own`);
  }
  if (analysis.features.findIndex(({ name }) => name === feature.name) < index) {
    at('name', `"${feature.name}" is used twice; give each feature its own name`);
  }
}

function checkRules(analysis: Analysis, fault: Fault): void {
  const splits = splitFields(analysis);
  analysis.rules.forEach((rule, r) => {
    rule.scope.forEach(({ field }, s) => {
      if (splits.includes(field)) return;
      const choices = splits.length > 0 ? `use ${splits.join(' or ')}` : 'there is none, so use conditions';
      fault(['rules', r, 'scope', s, 'field'], `"${field}" is not a partition, by or over field; ${choices}`);
    });
    rule.conditions.forEach(({ feature_id: id }, c) => {
      if (id === undefined || analysis.features.some((feature) => feature.id === id)) return;
      fault(
        ['rules', r, 'conditions', c, 'feature_id'],
        `no feature has the id "${id}"; use one that exists`,
      );
    });
  });
}

export const analysisSchema = fields.superRefine((analysis, context) => {
  const fault: Fault = (path, message) => context.addIssue({ code: 'custom', path, message });
  analysis.features.forEach((_, index) => checkFeature(analysis, index, fault));
  const twice = splitFields(analysis).find((field, index, all) => all.indexOf(field) < index);
  if (twice !== undefined) {
    const part = analysis.over === twice ? 'over' : analysis.by === twice ? 'by' : 'partition';
    fault([part], `splits on "${twice}" twice; use different fields`);
  }
  if (analysis.over && analysis.features.length > 1) {
    fault(['features'], 'a population takes one feature; give each an analysis of its own');
  }
  checkRules(analysis, fault);
});
