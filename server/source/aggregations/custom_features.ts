/** Features that are the user's own aggregation. */
import { aggregationType, subAggregations } from '../../../common/aggregation';
import type { Feature } from '../../../common/analysis';
import { InputError } from '../../../common/errors';
import { isObject, type JsonObject } from '../../../common/json';
import type { Row } from '../../../common/row';
import { withScripts } from '../scripts/scripts';
import { dictionary, numberOf } from '../read/values';

const REFUSED = new Map([
  ['global', 'ignores the filter and the interval'],
  ['top_hits', 'gives documents, not a number'],
  ['composite', 'cannot be placed inside another aggregation'],
  ['significant_terms', 'reads documents outside the filter'],
  ['significant_text', 'reads documents outside the filter'],
]);

/** Refuses, at any depth, what must not run as part of a detector. */
export function checkAggregation(aggregation: JsonObject, path: string, allowed?: string): void {
  const type = aggregationType(aggregation);
  if (type === undefined || !isObject(aggregation[type])) {
    throw new InputError(path, 'must be an aggregation, such as {"avg": {"field": "bytes"}}');
  }
  const why = type !== allowed && REFUSED.get(type);
  if (why) throw new InputError(path, `a ${type} aggregation ${why}; remove it`);
  for (const [name, child] of subAggregations(aggregation)) checkAggregation(child, `${path}.aggs.${name}`);
}

/** The one number in an aggregation's result: null where it has none this time, undefined where it never will. */
export function resultNumber(aggregation: JsonObject, result: unknown): number | null | undefined {
  if (!isObject(result)) return undefined;
  if ('value' in result) {
    const isEmpty = result.value === null || /^(NaN|-?Infinity)$/.test(String(result.value));
    return isEmpty ? null : numberOf(result.value);
  }
  if (typeof result.values === 'object' && result.values !== null) {
    const [first] = Object.values(result.values);
    return numberOf(isObject(first) ? first.value : first) ?? null;
  }
  if (typeof result.doc_count !== 'number') return undefined;
  const children = subAggregations(aggregation);
  if (children.length === 0) return result.doc_count;
  return children
    .map(([name, child]) => resultNumber(child, result[name]))
    .find((value) => value !== undefined);
}

export function featureAggregations(features: Feature[]): JsonObject {
  return Object.fromEntries(
    features.map(({ aggregation }, index) => [`f${index}`, withScripts(aggregation)]),
  );
}

/** Reads the results of `featureAggregations`. */
export function featureValues(features: Feature[], bucket: JsonObject): NonNullable<Row['aggregations']> {
  const values = dictionary<number>();
  features.forEach(({ id, aggregation = {} }, index) => {
    const value = resultNumber(aggregation, bucket[`f${index}`]);
    if (typeof value === 'number') values[id] = value;
  });
  return values;
}
