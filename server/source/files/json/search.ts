/** The replies of OpenSearch and Elasticsearch: buckets over time if there are any, or else hits. */
import { isObject, type JsonObject } from '../../../../common/json';
import { isEpoch, objectOf, objectsIn, tableOf, type Table } from './table';

function bucketsOf({ buckets }: JsonObject): JsonObject[] | undefined {
  if (!isObject(buckets)) return Array.isArray(buckets) ? objectsIn(buckets) : undefined;
  return Object.entries(buckets).map(([key, bucket]) => ({ key, ...objectOf(bucket) }));
}

function keysOf(name: string, { key, key_as_string: text }: JsonObject): JsonObject {
  // Kibana's aggregations are numbered.
  const label = (each: string): string => (/^\d+$/.test(each) ? `group_${each}` : each);
  const parts = isObject(key) ? Object.entries(key) : [[name, key] as const];
  return Object.fromEntries(
    parts.map(([part, value]) =>
      typeof value === 'number' &&
      (isEpoch(value / 1000) || /^\d{4}-/.test(String(text))) &&
      Math.abs(value) > 1e11
        ? ['time', value]
        : [label(part), String(text ?? value)],
    ),
  );
}

/** The numbers of a bucket's own metrics, and the aggregations with buckets below it. */
function partsOf(
  bucket: JsonObject,
  prefix: string = '',
): { numbers: JsonObject; nested: Array<[string, JsonObject[]]> } {
  const numbers: Array<[string, unknown]> = [];
  const nested: Array<[string, JsonObject[]]> = [];
  for (const [key, value] of Object.entries(bucket)) {
    const name = prefix && (key === 'value' || key === 'values') ? prefix : prefix ? `${prefix}.${key}` : key;
    const buckets = isObject(value) && bucketsOf(value);
    if (buckets) nested.push([name, buckets]);
    else if (key === 'key' || key === 'meta' || key === 'hits') continue;
    else if (typeof value === 'number') numbers.push([name, value]);
    else if (isObject(value)) {
      const inner = partsOf(value, name);
      numbers.push(...Object.entries(inner.numbers));
      nested.push(...inner.nested);
    }
  }
  return { numbers: Object.fromEntries(numbers), nested };
}

function* bucketRows(bucket: JsonObject, keys: JsonObject): Generator<JsonObject> {
  const { numbers, nested } = partsOf(bucket);
  const { doc_count: _, ...metrics } = numbers;
  // Above other buckets, a count is only their sum.
  const own = nested.length > 0 ? metrics : numbers;
  if ('time' in keys && Object.keys(own).length > 0) yield { ...keys, ...own };
  for (const [name, buckets] of nested) {
    for (const inner of buckets) yield* bucketRows(inner, { ...keys, ...keysOf(name, inner) });
  }
}

export function searchTables({ hits, aggregations }: JsonObject): Table[] | undefined {
  const buckets = [...bucketRows(objectOf(aggregations), {})];
  if (buckets.length > 0) return [tableOf(buckets)];
  const found = objectOf(hits).hits;
  if (!Array.isArray(found)) return undefined;
  return [tableOf(objectsIn(found).map(({ _source, fields }) => _source ?? fields ?? {}))];
}
