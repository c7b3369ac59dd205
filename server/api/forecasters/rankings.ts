/** What a request for top forecasts ranks by. */
import { z } from 'zod';
import { InputError } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import { anyCase, jsonObject, numeric } from '../../../common/spellings';

const RELATIONS = {
  GREATER_THAN: 'gt',
  GREATER_THAN_OR_EQUAL_TO: 'gte',
  LESS_THAN: 'lt',
  LESS_THAN_OR_EQUAL_TO: 'lte',
} as const;

const BUILT_IN = [
  'MIN_CONFIDENCE_INTERVAL_WIDTH',
  'MAX_CONFIDENCE_INTERVAL_WIDTH',
  'MIN_VALUE_WITHIN_THE_HORIZON',
  'MAX_VALUE_WITHIN_THE_HORIZON',
  'DISTANCE_TO_THRESHOLD_VALUE',
] as const;

const subaggregation = z.strictObject({
  aggregation_query: z
    .record(z.string(), jsonObject)
    .refine((named) => Object.keys(named).length === 1, 'must hold one named aggregation'),
  order: anyCase(['ASC', 'DESC']).default('ASC'),
});

export const rankingFields = {
  filter_by: anyCase(['BUILD_IN_QUERY', 'CUSTOM_QUERY']),
  build_in_query: anyCase(BUILT_IN).optional(),
  threshold: numeric(z.number()).optional(),
  relation_to_threshold: anyCase(Object.keys(RELATIONS) as [keyof typeof RELATIONS]).optional(),
  filter_query: jsonObject.optional(),
  subaggregations: z.array(subaggregation).min(1).max(10).optional(),
};

type Given = z.output<z.ZodObject<typeof rankingFields>>;

export interface Ranking {
  filter: JsonObject;
  /** The first decides, and the others break ties. */
  measures: Array<{ name: string; aggregation: JsonObject; descending: boolean }>;
}

function refuse(given: Given, fields: Array<keyof Given>, choice: string): void {
  const stray = fields.find((field) => given[field] !== undefined);
  if (stray) throw new InputError(stray, `does not go with ${choice}; remove it`);
}

function builtIn(given: Given, horizon: number): Ranking {
  const { build_in_query: name, threshold, relation_to_threshold: relation } = given;
  refuse(given, ['filter_query', 'subaggregations'], 'BUILD_IN_QUERY');
  if (!name) throw new InputError('build_in_query', `is required: one of ${BUILT_IN.join(', ')}`);
  const extreme = (filter: JsonObject, field: string, descending: boolean): Ranking => ({
    filter,
    measures: [{ name, aggregation: { [descending ? 'max' : 'min']: { field } }, descending }],
  });
  if (name === 'DISTANCE_TO_THRESHOLD_VALUE') {
    if (threshold === undefined) throw new InputError('threshold', `is required by ${name}`);
    if (!relation) throw new InputError('relation_to_threshold', `is required by ${name}`);
    const beyond = { range: { forecast_value: { [RELATIONS[relation]]: threshold } } };
    return extreme(beyond, 'forecast_value', relation.startsWith('GREATER'));
  }
  refuse(given, ['threshold', 'relation_to_threshold'], name);
  return name.endsWith('WIDTH')
    ? extreme({ term: { horizon_index: horizon } }, 'confidence_interval_width', name.startsWith('MAX'))
    : extreme({ exists: { field: 'forecast_value' } }, 'forecast_value', name.startsWith('MAX'));
}

function custom(given: Given): Ranking {
  const { filter_query: filter = {}, subaggregations } = given;
  refuse(given, ['build_in_query', 'threshold', 'relation_to_threshold'], 'CUSTOM_QUERY');
  if (!subaggregations) throw new InputError('subaggregations', 'is required by CUSTOM_QUERY');
  const taken = new Set(['key', 'doc_count', 'bucket_index']);
  const measures = subaggregations.map(({ aggregation_query, order }, position) => {
    const [[name, aggregation]] = Object.entries(aggregation_query);
    if (taken.has(name))
      throw new InputError(`subaggregations.${position}`, `the name "${name}" is taken; choose another`);
    taken.add(name);
    return { name, aggregation, descending: order === 'DESC' };
  });
  return { filter: Object.keys(filter).length > 0 ? filter : { match_all: {} }, measures };
}

export function rankingOf(given: Given, horizon: number): Ranking {
  return given.filter_by === 'CUSTOM_QUERY' ? custom(given) : builtIn(given, horizon);
}
