/** The user's own aggregation tree: its requirements, and the search that it becomes. */
import { aggregationType, subAggregations } from '../../../common/aggregation';
import type { DetectorConfig } from '../../../common/detector';
import { formatDuration } from '../../../common/duration';
import { InputError } from '../../../common/errors';
import { isObject, type JsonObject } from '../../../common/json';
import { checkAggregation } from './custom_features';
import { histogramInterval } from './histogram';
import { featuresOf, fieldUses } from '../needs';

export const DOC_COUNT = 'doc_count';

export interface TreeNode {
  name: string;
  type: string;
  settings: JsonObject;
  children: TreeNode[];
  path: string;
  /** `buckets`: makes several rows. `single`: one bucket, whose values join its parent's row. */
  shape: 'buckets' | 'single' | 'value';
}

export interface Tree {
  root: TreeNode;
  /** The date histogram, or the composite aggregation that has one as a source. */
  histogram: TreeNode;
  /** The name of that source. */
  timeSource?: string;
  intervalMs: number;
  /** How many earlier buckets the pipeline aggregations look at. */
  lookBack: number;
  warnings: string[];
}

const ROOT = 'source.aggregations';
const MANY_BUCKETS =
  /^(composite|filters|adjacency_matrix|(\w+_)?(terms|histogram|range)|geo\w+_grid|geo_distance)$/;
const ONE_BUCKET = /^(filter|missing|(reverse_)?nested|(diversified_)?sampler|children|parent)$/;
const CHUNK_DEPENDENT = /^(cumulative_\w+|auto_date_histogram|variable_width_histogram)$/;

const LOOK_BACKS = new Map<string, (settings: JsonObject) => number>([
  ['derivative', () => 1],
  ['serial_diff', ({ lag = 1 }) => Number(lag)],
  ['moving_fn', ({ window }) => Number(window)],
  ['moving_avg', ({ window = 5 }) => Number(window)],
]);

function nodeOf(name: string, aggregation: JsonObject, parentPath: string): TreeNode {
  const type = aggregationType(aggregation) ?? '';
  const path = `${parentPath}.${name}`;
  const children = subAggregations(aggregation).map(([childName, child]) =>
    nodeOf(childName, child, `${path}.aggs`),
  );
  const shape = MANY_BUCKETS.test(type) ? 'buckets' : ONE_BUCKET.test(type) ? 'single' : 'value';
  return { name, type, settings: aggregation[type] as JsonObject, children, path, shape };
}

export function descendants(node: TreeNode): TreeNode[] {
  return [node, ...node.children.flatMap(descendants)];
}

/** A composite aggregation's sources, each as its name and definition. */
export function sourcesOf({ type, settings: { sources } }: TreeNode): Array<[string, JsonObject]> {
  const entries =
    type === 'composite' && Array.isArray(sources) ? sources.filter(isObject).flatMap(Object.entries) : [];
  return entries.filter(([, source]) => isObject(source));
}

function namesOf(node: TreeNode): string[] {
  return node.type === 'composite' ? sourcesOf(node).map(([name]) => name) : [node.name];
}

/** Whether the node gives this field: by its name, or as a member such as `name.avg`. */
function gives(node: TreeNode, field: string): boolean {
  return namesOf(node).includes(field) || (node.shape === 'value' && field.startsWith(`${node.name}.`));
}

/** The children that make rows: those with the histogram or a wanted field in them. */
export function branchesOf(node: TreeNode, histogram: TreeNode, wanted: string[]): TreeNode[] {
  const isWanted = (other: TreeNode): boolean =>
    other === histogram || wanted.some((field) => gives(other, field));
  return node.children.flatMap((child) => {
    if (child.shape === 'single') return branchesOf(child, histogram, wanted).length > 0 ? [child] : [];
    return child.shape === 'buckets' && descendants(child).some(isWanted) ? [child] : [];
  });
}

function findHistogram(
  root: TreeNode,
  { source }: DetectorConfig,
): Pick<Tree, 'histogram' | 'timeSource' | 'intervalMs'> {
  const histograms = descendants(root).filter(({ type }) => type === 'date_histogram');
  if (root.type !== 'composite') {
    if (histograms.length === 1) {
      const [histogram] = histograms;
      return {
        histogram,
        intervalMs: histogramInterval(
          histogram.settings,
          source.time_field,
          `${histogram.path}.date_histogram`,
        ),
      };
    }
    throw new InputError(
      histograms[1]?.path ?? ROOT,
      'needs exactly one date_histogram aggregation, or a top-level composite aggregation',
    );
  }
  const path = `${root.path}.composite.sources`;
  const timed = sourcesOf(root).filter(([, { date_histogram: settings }]) => isObject(settings));
  if (timed.length !== 1 || histograms.length > 0)
    throw new InputError(
      path,
      'needs exactly one date_histogram source, and no other date_histogram below it',
    );
  const [[timeSource, { date_histogram: settings }]] = timed;
  const intervalMs = histogramInterval(
    settings as JsonObject,
    source.time_field,
    `${path}.${timeSource}.date_histogram`,
  );
  return { histogram: root, timeSource, intervalMs };
}

function checkIntervals(intervalMs: number, config: DetectorConfig): void {
  const spans = [
    ['interval_ms', 'bucket span', config.interval_ms],
    ['frequency_ms', 'frequency', config.frequency_ms ?? 0],
  ] as const;
  for (const [path, word, span] of spans) {
    if (span % intervalMs === 0) continue;
    const problem = `the ${word} (${formatDuration(span)}) must be a multiple of the date_histogram's interval (${formatDuration(intervalMs)})`;
    throw new InputError(path, `${problem}; change one of them`);
  }
}

function checkNodes(root: TreeNode, histogram: TreeNode, config: DetectorConfig): void {
  const timeField = config.source.time_field;
  const latest = histogram.children.find(({ name }) => name === timeField);
  if (latest?.type !== 'max' || latest.settings.field !== timeField) {
    const wanted = JSON.stringify({ [timeField]: { max: { field: timeField } } });
    throw new InputError(
      `${histogram.path}.aggs`,
      `needs a max aggregation on the time field, with that field's name; add ${wanted}`,
    );
  }
  const wanted = fieldUses(config).map(({ name }) => name);
  for (const node of descendants(root)) {
    if (CHUNK_DEPENDENT.test(node.type)) {
      throw new InputError(
        node.path,
        `a ${node.type} aggregation depends on where a search starts; remove it`,
      );
    }
    if (LOOK_BACKS.has(node.type) && histogram.type === 'composite' && histogram.children.includes(node)) {
      throw new InputError(
        node.path,
        `a ${node.type} aggregation does not work in a composite aggregation; use a date_histogram`,
      );
    }
    const [first, second] = branchesOf(node, histogram, wanted);
    if (second)
      throw new InputError(second.path, `makes buckets beside "${first.name}"; nest one inside the other`);
  }
}

/** Searches and rows go by the time field, so the histogram does too, whatever field it names. */
function checkClock(
  { histogram, timeSource }: Pick<Tree, 'histogram' | 'timeSource'>,
  { source }: DetectorConfig,
): string[] {
  const inComposite = sourcesOf(histogram).find(([name]) => name === timeSource)?.[1].date_histogram;
  const { field } = isObject(inComposite) ? inComposite : histogram.settings;
  if (field === source.time_field) return [];
  return [`The date_histogram names ${field}, but is made on the time field, ${source.time_field}.`];
}

/** Returns warnings. */
function checkFields(root: TreeNode, config: DetectorConfig): string[] {
  const { count_field: countField, script_fields: scripts = {} } = config.source;
  if (!countField)
    throw new InputError(
      'source.count_field',
      `is required with aggregations; set it to ${DOC_COUNT}, or to the name of an aggregation`,
    );
  if (Object.keys(scripts).length > 0) {
    throw new InputError(
      'source.script_fields',
      'cannot be combined with aggregations; put the script in the aggregation, or use a runtime field',
    );
  }
  if (featuresOf(config).some(({ aggregation }) => aggregation)) {
    throw new InputError(
      ROOT,
      'cannot be combined with a feature that has its own aggregation; move that one into the tree',
    );
  }
  const nodes = descendants(root);
  const absent = fieldUses(config).filter(
    ({ name }) => name !== DOC_COUNT && !nodes.some((node) => gives(node, name)),
  );
  const fault = absent.find(({ role }) => role !== 'influencer');
  if (fault) {
    throw new InputError(
      fault.path,
      `no aggregation is named "${fault.name}"; add one, or use one of ${nodes.flatMap(namesOf).join(', ')}`,
    );
  }
  return absent.map(({ name }) => `The influencer ${name} is ignored, because no aggregation has that name.`);
}

/** Throws an `InputError` for the first requirement that the tree does not meet. */
export function treeOf(config: DetectorConfig): Tree {
  const entries = Object.entries(config.source.aggregations ?? {});
  const [name, aggregation] = entries[0] ?? [];
  if (entries.length !== 1 || !isObject(aggregation)) {
    throw new InputError(ROOT, 'must hold exactly one top-level aggregation; nest the others inside it');
  }
  checkAggregation(aggregation, `${ROOT}.${name}`, 'composite');
  const root = nodeOf(name, aggregation, ROOT);
  const found = findHistogram(root, config);
  checkIntervals(found.intervalMs, config);
  checkNodes(root, found.histogram, config);
  // One pipeline may feed another, so their reaches add up.
  const lookBack = found.histogram.children.reduce(
    (sum, { type, settings }) => sum + (LOOK_BACKS.get(type)?.(settings) || 0),
    0,
  );
  return { root, ...found, lookBack, warnings: [...checkFields(root, config), ...checkClock(found, config)] };
}
