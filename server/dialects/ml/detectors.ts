/** An entry of a job's `detectors` is one analysis. */
import { z } from 'zod';
import { enabledFeatures, type Analysis, type Feature } from '../../../common/analysis';
import { InputError } from '../../../common/errors';
import { callOf } from '../../../common/feature_wording';
import { FUNCTION_NAMES } from '../../../common/functions';
import type { JsonObject } from '../../../common/json';
import { anyCase, flag, jsonObject, numeric } from '../../../common/spellings';
import { unitSchema } from '../../../common/units';
import { whereSchema } from '../../../common/where';
import { functionName, sidedFunction } from './functions';
import { customRuleSchema, describeRules, rulesOf } from './rules';
import { optionalName, section } from './spellings';

const RESERVED_SPLITS = ['by', 'count', 'over'];
const NAME_LENGTH = 240;

const featureFields = {
  function: z.string().optional(),
  field_name: optionalName,
  denominator_field_name: optionalName,
  where: whereSchema.optional(),
  unit: unitSchema.optional(),
  aggregation: jsonObject.optional(),
  fill: numeric(z.number()).optional(),
};
const featureSchema = section(featureFields);

export const jobDetectorSchema = section(
  {
    ...featureFields,
    detector_description: z.string().optional(),
    by_field_name: optionalName,
    over_field_name: optionalName,
    partition_field_name: optionalName,
    use_null: flag.default(false),
    exclude_frequent: anyCase(['none', 'all', 'by', 'over']).default('none'),
    custom_rules: z.array(customRuleSchema).default([]),
    more_features: z.array(featureSchema).default([]),
    more_partition_field_names: z.array(z.string()).default([]),
  },
  ['detector_index'],
);

type JobDetector = z.output<typeof jobDetectorSchema>;

function featureOf(given: z.output<typeof featureSchema>, id: string, path: string): Feature {
  const { field_name: field, denominator_field_name: denominator, where, unit, aggregation, fill } = given;
  const sided = sidedFunction(given.function ?? (field ? 'metric' : ''));
  if (!sided) {
    const choices = `use one of ${FUNCTION_NAMES.join(', ')}; those for amounts also take high_ or low_ in front`;
    const fault = given.function === undefined ? 'is required' : `"${given.function}" is not a function`;
    throw new InputError(`${path}.function`, `${fault}; ${choices}`);
  }
  if (field && /["\\]/.test(field))
    throw new InputError(`${path}.field_name`, 'cannot hold " or \\; rename the field with a script field');
  const name = callOf(sided.function, { field, denominator, where }).slice(0, NAME_LENGTH);
  return { id, name, enabled: true, ...sided, field, denominator, where, unit, aggregation, fill };
}

function checkSplits(detector: JobDetector, { function: name }: Feature, path: string): void {
  for (const key of ['by_field_name', 'over_field_name'] as const) {
    if (!RESERVED_SPLITS.includes(detector[key] ?? '')) continue;
    throw new InputError(
      `${path}.${key}`,
      `cannot be "${detector[key]}"; rename the field with a script field`,
    );
  }
  if (detector.exclude_frequent !== 'none' && (name === 'rare' || name === 'freq_rare'))
    throw new InputError(`${path}.exclude_frequent`, `does not go with the function ${name}; remove it`);
}

export function analysisOf(detector: JobDetector, index: number, path: string): Analysis {
  const features = [featureOf(detector, `detector_${index}`, path)];
  for (const [f, more] of detector.more_features.entries()) {
    const feature = featureOf(more, `detector_${index}_${f + 1}`, `${path}.more_features.${f}`);
    const taken = features.some(({ name }) => name === feature.name);
    features.push(taken ? { ...feature, name: `${feature.name} ${f + 2}` } : feature);
  }
  checkSplits(detector, features[0], path);
  return {
    description: detector.detector_description,
    features,
    partition: [detector.partition_field_name ?? [], detector.more_partition_field_names].flat(),
    by: detector.by_field_name,
    over: detector.over_field_name,
    use_null: detector.use_null,
    exclude_frequent: detector.exclude_frequent,
    rules: rulesOf(detector.custom_rules, features, path),
  };
}

/** Such as `high_count by code over user partitionfield=site`. */
function summaryOf(analysis: Analysis): string {
  const { by, over, partition, use_null, exclude_frequent } = analysis;
  return [
    enabledFeatures(analysis)
      .map((feature) => callOf(functionName(feature), feature))
      .join(', '),
    by && `by ${by}`,
    over && `over ${over}`,
    use_null && 'usenull=true',
    partition.length > 0 && `partitionfield=${partition.join()}`,
    exclude_frequent !== 'none' && `excludefrequent=${exclude_frequent}`,
  ]
    .filter(Boolean)
    .join(' ');
}

function describeFeature(feature: Feature): JsonObject {
  const { field, denominator, where, unit, aggregation, fill } = feature;
  return {
    function: functionName(feature),
    field_name: field,
    denominator_field_name: denominator,
    where,
    unit,
    aggregation,
    fill,
  };
}

export function describeAnalysis(analysis: Analysis, index: number): JsonObject {
  const [feature, ...moreFeatures] = enabledFeatures(analysis).map(describeFeature);
  const [partition, ...morePartitions] = analysis.partition;
  const rules = describeRules(analysis);
  return {
    detector_description: analysis.description ?? summaryOf(analysis),
    ...feature,
    by_field_name: analysis.by,
    over_field_name: analysis.over,
    partition_field_name: partition,
    ...(analysis.use_null && { use_null: true }),
    ...(analysis.exclude_frequent !== 'none' && { exclude_frequent: analysis.exclude_frequent }),
    ...(rules.length > 0 && { custom_rules: rules }),
    ...(moreFeatures.length > 0 && { more_features: moreFeatures }),
    ...(morePartitions.length > 0 && { more_partition_field_names: morePartitions }),
    detector_index: index,
  };
}
