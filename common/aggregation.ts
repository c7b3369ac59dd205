import type { Feature } from './analysis';
import { FUNCTIONS } from './functions';
import { isObject, type JsonObject } from './json';

const NOT_A_TYPE = new Set(['aggs', 'aggregations', 'meta']);
const ZERO_WHEN_EMPTY = new Set(['sum', 'value_count', 'cardinality', 'filter', 'missing', 'nested']);

/** `avg` for `{avg: {...}}`. */
export function aggregationType(aggregation: JsonObject): string | undefined {
  return Object.keys(aggregation).find((key) => !NOT_A_TYPE.has(key));
}

export function subAggregations(aggregation: JsonObject): Array<[string, JsonObject]> {
  const children = aggregation.aggs ?? aggregation.aggregations;
  return Object.entries(isObject(children) ? children : {}).filter((entry): entry is [string, JsonObject] =>
    isObject(entry[1]),
  );
}

/** Whether an interval without documents counts as 0. For a custom aggregation, the innermost one decides. */
export function isZeroWhenEmpty(feature: Feature): boolean {
  let aggregation = feature.aggregation;
  if (!aggregation) return FUNCTIONS[feature.function].zeroWhenEmpty;
  while (subAggregations(aggregation).length > 0) aggregation = subAggregations(aggregation)[0][1];
  return ZERO_WHEN_EMPTY.has(aggregationType(aggregation) ?? '');
}
