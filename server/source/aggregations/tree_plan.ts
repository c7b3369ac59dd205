/** The plan that runs the user's own aggregation tree. */
import type { TimeRange } from '../../../common/advice';
import type { DetectorConfig } from '../../../common/detector';
import { intervalStart } from '../../../common/duration';
import { InputError } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import type { Row } from '../../../common/row';
import { compositePager } from '../read/composite';
import { withScripts } from '../scripts/scripts';
import { isCausedBy, type Searcher } from '../searcher';
import { FIRST_INTERVALS, PAGE_SIZE, Stride, type Batch } from '../read/stride';
import { sourcesOf, treeOf, type Tree, type TreeNode } from './tree';
import { treeFlattener } from './tree_rows';

type Read = (range: TimeRange) => AsyncGenerator<Batch>;

/** `histogram` replaces the settings of the date histogram. */
function requestOf(nodes: TreeNode[], histogram?: JsonObject): JsonObject {
  const entries = nodes.map(({ name, type, settings, children }) => [
    name,
    {
      [type]: type === 'date_histogram' ? histogram : withScripts(settings),
      ...(children.length > 0 && { aggs: requestOf(children, histogram) }),
    },
  ]);
  return Object.fromEntries(entries);
}

function batchOf(rows: Row[], completeUntil: number): Batch {
  const items = rows.sort((a, b) => a.time - b.time);
  return { items, completeUntil, earliest: items[0]?.time, latest: items.at(-1)?.time };
}

function compositePlan(searcher: Searcher, config: DetectorConfig, tree: Tree, timeName: string): Read {
  const { ofCompositeBucket } = treeFlattener(tree, config, (warning) => searcher.warn(warning));
  const sources = sourcesOf(tree.root)
    .filter(([name]) => name !== timeName)
    .map(([name, source]) => ({ [name]: withScripts(source) }));
  const pages = compositePager(searcher, config.source, {
    intervalMs: tree.intervalMs,
    timeName,
    pageSize: Math.min(Number(tree.root.settings.size), PAGE_SIZE) || undefined,
    sources: () => sources,
    aggregations: requestOf(tree.root.children),
  });
  return async function* (range) {
    // Within a histogram bucket, rows are ordered by key and not by their own time.
    let held: Row[] = [];
    let given = range.start;
    for await (const { items, completeUntil } of pages(range)) {
      held = held.concat(items.flatMap(ofCompositeBucket));
      if (completeUntil === given) continue;
      yield batchOf(held, completeUntil);
      [held, given] = [[], completeUntil];
    }
  };
}

function histogramPlan(searcher: Searcher, config: DetectorConfig, tree: Tree): Read {
  const { root, intervalMs, lookBack } = tree;
  const { ofResult } = treeFlattener(tree, config, (warning) => searcher.warn(warning));
  const stride = new Stride(intervalMs, FIRST_INTERVALS * intervalMs, config.source.chunk_ms);
  const fewest = Number(tree.histogram.settings.min_doc_count) || 0;

  async function search(window: TimeRange): Promise<Row[]> {
    // Pipelines see the same earlier buckets, empty ones included, wherever a window starts.
    const start =
      lookBack > 0 ? intervalStart(window.start, intervalMs) - lookBack * intervalMs : window.start;
    const histogram = {
      field: config.source.time_field,
      fixed_interval: `${intervalMs}ms`,
      ...(lookBack > 0 ? { extended_bounds: { min: start } } : { min_doc_count: Math.max(fewest, 1) }),
    };
    const { aggregations, took } = await searcher.search<Record<string, JsonObject>>(
      { aggs: requestOf([root], histogram) },
      { range: { start, end: window.end } },
    );
    const rows = aggregations ? ofResult(aggregations[root.name]) : [];
    stride.fit(window.end - window.start, rows.length / PAGE_SIZE, took);
    return rows.filter(({ time }) => time >= window.start && time < window.end);
  }

  return async function* (range) {
    for (let start = range.start; start < range.end;) {
      const window = stride.window(start, range.end);
      const rows = await search(window).catch((error) => {
        if (!isCausedBy(error, 'too_many_buckets_exception')) return stride.fail(window, error);
        if (stride.halve(window)) return undefined;
        throw new InputError(
          root.path,
          'gives more buckets for one interval than the cluster allows; use a composite aggregation',
        );
      });
      if (!rows) continue;
      yield batchOf(rows, window.end);
      start = window.end;
    }
  };
}

export function treePlan(searcher: Searcher, config: DetectorConfig): Read {
  const tree = treeOf(config);
  for (const warning of tree.warnings) searcher.warn(warning);
  return tree.timeSource === undefined
    ? histogramPlan(searcher, config, tree)
    : compositePlan(searcher, config, tree, tree.timeSource);
}
