import type { DetectorConfig } from '../../../common/detector';
import { isObject, type JsonObject } from '../../../common/json';
import type { Row } from '../../../common/row';
import { resultNumber } from './custom_features';
import { valuesAt } from '../read/documents';
import { featuresOf, rolesByField } from '../needs';
import { branchesOf, descendants, DOC_COUNT, type Tree, type TreeNode } from './tree';
import { dictionary, fieldWriter } from '../read/values';

/** What the buckets on the way to a leaf have said, by field. */
type Found = Map<string, unknown[]>;

function bucketsOf({ buckets }: JsonObject): JsonObject[] {
  if (Array.isArray(buckets)) return buckets;
  return Object.entries(isObject(buckets) ? buckets : {}).map(([key, bucket]) => ({
    key,
    ...(bucket as JsonObject),
  }));
}

function keyOf({ key, key_as_string: text }: JsonObject): unknown {
  return text === 'true' || text === 'false' ? text === 'true' : key;
}

/** `member` is what follows the aggregation's name in a field such as `latency.avg`. */
function leafValues(result: JsonObject, member: string): unknown[] {
  if (member) return [result, result.value, result.values].flatMap((holder) => valuesAt(holder, member));
  if ('location' in result) return [result.location];
  if ('value' in result) return valuesAt(result, 'normalized_value' in result ? 'normalized_value' : 'value');
  const number = resultNumber({}, result);
  return typeof number === 'number' ? [number] : [];
}

/** Makes a function that flattens one bucket of the tree's root into rows, one for each innermost bucket. */
export function treeFlattener(
  { root, histogram }: Tree,
  config: DetectorConfig,
  warn: (warning: string) => void,
): {
  ofResult(result: JsonObject): Row[];
  ofCompositeBucket(bucket: JsonObject): Row[];
} {
  const timeField = config.source.time_field;
  const writers = [...rolesByField(config)].map(([name, roles]) => ({
    name,
    write: fieldWriter(name, roles),
  }));
  const wanted = writers.map(({ name }) => name);
  const nodes = descendants(root);
  const branches = new Map(nodes.map((node) => [node, branchesOf(node, histogram, wanted)[0]]));
  const fieldsOf = ({ name }: TreeNode): string[] =>
    [timeField, ...wanted].filter(
      (field) =>
        field === name || (field.startsWith(`${name}.`) && !nodes.some((node) => node.name === field)),
    );
  const fields = new Map(nodes.map((node) => [node, fieldsOf(node)]));
  const counted = featuresOf(config).filter(
    ({ function: name, field }) =>
      name === 'distinct_count' && nodes.some((node) => node.name === field && node.type === 'cardinality'),
  );

  function rowOf(found: Found, documents: number): Row {
    const row: Row = { time: Number(found.get(timeField)?.[0]), count: documents, fields: dictionary() };
    for (const { name, write } of writers) {
      const values = name === DOC_COUNT ? [documents] : (found.get(name) ?? []);
      if (values.length > 0) write(row, values);
    }
    for (const { id, field = '' } of counted)
      (row.aggregations ??= dictionary())[id] = Number(found.get(field)?.[0] ?? 0);
    return row;
  }

  function gather(node: TreeNode, bucket: JsonObject, found: Found): void {
    for (const child of node.children) {
      const result = bucket[child.name];
      if (child.shape === 'buckets' || !isObject(result)) continue;
      for (const field of fields.get(child) ?? [])
        found.set(field, leafValues(result, field.slice(child.name.length + 1)));
      gather(child, result, found);
    }
  }

  function visitBucket(node: TreeNode, bucket: JsonObject, above: Found, rows: Row[]): Row[] {
    if (bucket.doc_count === 0) return rows;
    const found = new Map(above);
    if (node.type === 'composite') {
      for (const [name, key] of Object.entries(bucket.key as JsonObject))
        if (key !== null) found.set(name, [key]);
    } else if (node.shape === 'buckets') found.set(node.name, [keyOf(bucket)]);
    gather(node, bucket, found);
    const branch = branches.get(node);
    if (branch) visit(branch, bucket[branch.name] as JsonObject, found, rows);
    else rows.push(rowOf(found, Number(bucket.doc_count)));
    return rows;
  }

  function visit(node: TreeNode, result: JsonObject, found: Found, rows: Row[]): Row[] {
    if (Number(result.sum_other_doc_count) > 0) {
      const size = String(node.settings.size ?? 10);
      warn(
        `The ${node.type} aggregation ${node.name} left out values beyond its size of ${size}. Raise the size, or use a composite aggregation.`,
      );
    }
    for (const bucket of node.shape === 'single' ? [result] : bucketsOf(result))
      visitBucket(node, bucket, found, rows);
    return rows;
  }

  return {
    ofResult: (result) => visit(root, result, new Map(), []),
    ofCompositeBucket: (bucket) => visitBucket(root, bucket, new Map(), []),
  };
}
