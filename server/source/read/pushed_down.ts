/** The plan in which OpenSearch groups and sums up the documents. */
import type { TimeRange } from '../../../common/advice';
import type { Feature } from '../../../common/analysis';
import type { DetectorConfig } from '../../../common/detector';
import type { FunctionName } from '../../../common/functions';
import type { JsonObject } from '../../../common/json';
import type { Row, Summary } from '../../../common/row';
import type { Column } from './columns';
import { compositePager, type Bucket, type Stats } from './composite';
import { featureAggregations, featureValues } from '../aggregations/custom_features';
import { GroupKeys } from './group_keys';
import { featuresOf, isKey } from '../needs';
import type { Searcher } from '../searcher';
import type { Batch } from './stride';
import { dictionary } from './values';
import { whereQuery } from './where_query';

/**
 * These need each document's own value or time. OpenSearch has a variance, but takes it as the difference of two
 * large sums, which loses all its digits for values such as 1e9 ± 1. No aggregation finds a counter's restarts.
 */
const RAW_FUNCTIONS = new Set<FunctionName>([
  'median',
  'varp',
  'rate',
  'time_of_day',
  'time_of_week',
  'lat_long',
]);

function canAggregate({ from, roles, mapping }: Column): boolean {
  if (roles.has('message') || roles.has('count') || from === 'script' || from === 'source') return false;
  if (from === 'derived' && isKey(roles)) return false;
  return !roles.has('metric') || !mapping || ['number', 'boolean', 'date'].includes(mapping.kind);
}

/** Whether grouped rows would give the results that the documents give. */
export function canPushDown(config: DetectorConfig, columns: Column[]): boolean {
  return (
    columns.every(canAggregate) &&
    featuresOf(config).every(
      ({ function: name, where }) => !RAW_FUNCTIONS.has(name) && (!where || whereQuery(where, columns)),
    )
  );
}

/** For the result of `stats` or of `value_count`. */
function summaryOf({ value, count = value, sum = 0, min, max }: Partial<Stats> & { value: number }): Summary {
  return { count, sum, min: min ?? 0, max: max ?? 0 };
}

export interface Grouping {
  /** One row for each interval and combination of these fields' values. */
  keys: Column[];
  summarized: Column[];
  custom: Feature[];
  /** By feature id: the documents that it counts. */
  filters?: Map<string, JsonObject | undefined>;
}

export function groupedPlan(
  searcher: Searcher,
  config: DetectorConfig,
  { keys, summarized, custom, filters = new Map() }: Grouping,
): (range: TimeRange) => AsyncGenerator<Batch> {
  const groupKeys = new GroupKeys(keys);
  const aggregations: JsonObject = featureAggregations(custom);
  const summaries = summarized.map(({ name, field, roles }, index) => {
    aggregations[`s${index}`] = { [roles.has('metric') ? 'stats' : 'value_count']: { field } };
    return { name, id: `s${index}` };
  });
  const counted = [...filters].map(([featureId, filter], index) => {
    aggregations[`w${index}`] = { filter };
    return { featureId, id: `w${index}` };
  });
  const pages = compositePager(searcher, config.source, {
    intervalMs: config.interval_ms,
    timeName: 't',
    sources: () => groupKeys.sources(),
    aggregations,
    audit: groupKeys.audit,
  });

  function rowOf(bucket: Bucket, start: number): Row {
    const row: Row = {
      time: Math.max(bucket.time, start),
      count: bucket.doc_count,
      fields: groupKeys.fieldsOf(bucket),
    };
    for (const { name, id } of summaries) {
      const summary = summaryOf(bucket[id] as Stats & { value: number });
      if (summary.count > 0) (row.summaries ??= dictionary())[name] = summary;
    }
    if (custom.length > 0) row.aggregations = featureValues(custom, bucket);
    for (const { featureId, id } of counted)
      (row.aggregations ??= dictionary())[featureId] = (bucket[id] as Bucket).doc_count;
    return row;
  }

  return async function* (range) {
    for await (const batch of pages(range))
      yield { ...batch, items: batch.items.map((bucket) => rowOf(bucket, range.start)) };
  };
}
