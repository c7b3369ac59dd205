import { z } from 'zod';
import { DIRECTIONS, type Feature } from '../../../common/analysis';
import { InputError } from '../../../common/errors';
import { FUNCTION_NAMES, FUNCTIONS, type FunctionName } from '../../../common/functions';
import { isObject, type JsonObject } from '../../../common/json';
import { anyCase, flag, jsonObject, numeric } from '../../../common/spellings';
import { unitSchema } from '../../../common/units';
import { whereSchema } from '../../../common/where';

/** The functions that a plain aggregation of a field stands for. */
const AGGREGATIONS: Partial<Record<FunctionName, string>> = {
  mean: 'avg',
  sum: 'sum',
  min: 'min',
  max: 'max',
  value_count: 'value_count',
};

export const featureAttributeSchema = z.strictObject({
  feature_id: z.string().optional(),
  feature_name: z.string(),
  feature_enabled: flag.default(true),
  aggregation_query: z.record(z.string(), jsonObject).optional(),
  /** The weight that OpenSearch's own examples send, and that it never reads. */
  importance: numeric(z.literal(1, 'must be 1: features are not weighted')).optional(),
  function: z
    .enum(FUNCTION_NAMES.filter((name) => FUNCTIONS[name].combinable && name !== 'aggregation'))
    .optional(),
  field: z.string().optional(),
  denominator: z.string().optional(),
  where: whereSchema.optional(),
  unit: unitSchema.optional(),
  direction: anyCase(DIRECTIONS).default('both'),
});

export type FeatureAttribute = z.output<typeof featureAttributeSchema>;

type Computation = Pick<Feature, 'function' | 'field' | 'aggregation'>;

function computationOf(aggregation: JsonObject, timeField: string): Computation {
  const [[type, options] = [], ...others] = Object.entries(aggregation);
  const name = FUNCTION_NAMES.find((candidate) => AGGREGATIONS[candidate] === type);
  const field = isObject(options) && Object.keys(options).length === 1 ? options.field : undefined;
  if (!name || others.length > 0 || typeof field !== 'string')
    return { function: 'aggregation', aggregation };
  // Every document has these two once, so counting their values is counting documents.
  if (name === 'value_count' && (field === timeField || field === '_id')) return { function: 'count' };
  // Metadata fields have no mapping to check, so the user's aggregation is sent as it is.
  return field.startsWith('_') ? { function: 'aggregation', aggregation } : { function: name, field };
}

export function featureOf(
  attribute: FeatureAttribute & { feature_id: string },
  index: number,
  timeField: string,
): Feature {
  const { feature_id: id, feature_name: name, feature_enabled: enabled, direction } = attribute;
  const { denominator, where, unit } = attribute;
  const common = { id, name, enabled, direction, denominator, where, unit };
  const path = `feature_attributes.${index}.aggregation_query`;
  if (attribute.function || attribute.field) {
    if (attribute.aggregation_query)
      throw new InputError(path, 'does not go with function and field; give one or the other');
    if (attribute.function) return { ...common, function: attribute.function, field: attribute.field };
  }
  const aggregations = Object.values(attribute.aggregation_query ?? {});
  if (aggregations.length !== 1) {
    throw new InputError(
      path,
      'must hold one named aggregation, such as {"bytes": {"sum": {"field": "bytes"}}}',
    );
  }
  return { ...common, ...computationOf(aggregations[0], timeField) };
}

function aggregationOf(feature: Feature, timeField: string): JsonObject | undefined {
  if (feature.where) return undefined;
  if (feature.function === 'count') return { value_count: { field: timeField } };
  const type = AGGREGATIONS[feature.function];
  return type ? { [type]: { field: feature.field } } : feature.aggregation;
}

export function describeFeature(feature: Feature, aggregationName: string, timeField: string): JsonObject {
  const aggregation = aggregationOf(feature, timeField);
  return {
    feature_id: feature.id,
    feature_name: feature.name,
    feature_enabled: feature.enabled,
    ...(aggregation
      ? { aggregation_query: { [aggregationName]: aggregation } }
      : {
          function: feature.function,
          field: feature.field,
          denominator: feature.denominator,
          where: feature.where,
        }),
    ...(feature.unit !== undefined && { unit: feature.unit }),
    ...(feature.direction !== 'both' && { direction: feature.direction }),
  };
}
