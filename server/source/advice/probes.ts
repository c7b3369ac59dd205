/** Small questions about a source's data. */
import type { DataRange, TimeRange } from '../../../common/advice';
import type { Cluster } from '../../../common/cluster';
import type { DetectorConfig } from '../../../common/detector';
import { intervalStart } from '../../../common/duration';
import type { Row } from '../../../common/row';
import type { Source } from '../../../common/source';
import { layoutOf } from '../read/columns';
import { splitsOf } from '../needs';
import { timeSort } from '../read/raw';
import { RowReader } from '../read/read';
import { Searcher } from '../searcher';

export interface IntervalCount {
  time: number;
  count: number;
  /** Of the split fields asked for; "" where a document lacks one. */
  values: string[];
}

type Extremes = Record<'earliest' | 'latest', { value: number | null }>;

/** Undefined where no document passes the source's filter. */
export async function dataRange(
  cluster: Cluster,
  source: Source,
  range?: Partial<TimeRange>,
): Promise<DataRange | undefined> {
  const field = source.time_field;
  const body = { track_total_hits: true, aggs: { earliest: { min: { field } }, latest: { max: { field } } } };
  const { aggregations, hits } = await new Searcher(cluster, source).search<Extremes>(body, { range });
  const [earliest, latest] = [aggregations?.earliest.value, aggregations?.latest.value];
  if (typeof earliest !== 'number' || typeof latest !== 'number') return undefined;
  return { earliest: Math.floor(earliest), latest: Math.floor(latest), documents: hits.total?.value ?? 0 };
}

/** The time of the first document at or after `from`. */
export async function nextDocumentTime(
  cluster: Cluster,
  source: Source,
  from: number,
): Promise<number | undefined> {
  const body = { size: 1, stored_fields: '_none_', sort: timeSort(source.time_field, 'asc') };
  const [hit] = (await new Searcher(cluster, source).search(body, { range: { start: from } })).hits.hits;
  return hit && Math.max(from, Number(hit.sort?.[0]));
}

/** A detector over the same data that reads nothing but counts by these fields. */
function countingConfig(config: DetectorConfig, splitFields: string[]): DetectorConfig {
  // Which buckets of the user's tree become rows depends on the fields that the detector names.
  if (config.source.aggregations) return config;
  const analysis = {
    ...config.analyses[0],
    features: [],
    partition: splitFields,
    by: undefined,
    over: undefined,
  };
  return { ...config, analyses: [analysis], influencers: [], categorization: undefined };
}

function valuesOf({ fields }: Row, names: string[]): string[] {
  return names.map((name) => String(fields[name] ?? ''));
}

/** How many events each interval, or each entity in it, holds now, counted as rows are. Empty ones are left out. */
export async function countsPerInterval(
  cluster: Cluster,
  config: DetectorConfig,
  range: TimeRange,
  splitFields: string[] = [],
): Promise<IntervalCount[]> {
  const counts = new Map<string, IntervalCount>();
  for await (const { rows } of new RowReader(cluster, countingConfig(config, splitFields)).read(range)) {
    for (const row of rows) {
      const [time, values] = [intervalStart(row.time, config.interval_ms), valuesOf(row, splitFields)];
      const id = JSON.stringify([time, values]);
      counts.set(id, { time, values, count: (counts.get(id)?.count ?? 0) + row.count });
    }
  }
  return [...counts.values()];
}

const RECENT_INTERVALS = 1000;
/** The largest number up to which `cardinality` is nearly exact. */
const PRECISION = 40_000;
const MAX_SAMPLED_ROWS = 100_000;

const COMBINATION_SCRIPT = `
List values = new ArrayList();
for (String field : params.fields) {
  if (!doc.containsKey(field) || doc[field].size() == 0) return null;
  values.add(doc[field].toString());
}
return String.join('|', values);`;

async function sampledEntities(
  cluster: Cluster,
  config: DetectorConfig,
  names: string[],
  range: TimeRange,
): Promise<number> {
  const seen = new Set<string>();
  let sampled = 0;
  for await (const { rows } of new RowReader(cluster, countingConfig(config, names)).read(range)) {
    for (const row of rows)
      if (names.every((name) => name in row.fields)) seen.add(JSON.stringify(valuesOf(row, names)));
    if ((sampled += rows.length) >= MAX_SAMPLED_ROWS) break;
  }
  return seen.size;
}

async function entitiesOf(
  cluster: Cluster,
  config: DetectorConfig,
  names: string[],
  range: TimeRange,
): Promise<number> {
  if (config.source.aggregations) return sampledEntities(cluster, config, names, range);
  const searcher = new Searcher(cluster, config.source);
  const columns = (await layoutOf(searcher, countingConfig(config, names))).columns.filter(({ roles }) =>
    roles.has('split'),
  );
  if (columns.some(({ from }) => from !== 'doc_values'))
    return sampledEntities(cluster, config, names, range);
  const fields = columns.map(({ field }) => field);
  const of =
    fields.length === 1
      ? { field: fields[0] }
      : { script: { source: COMBINATION_SCRIPT, params: { fields } } };
  const aggs = { entities: { cardinality: { ...of, precision_threshold: PRECISION } } };
  const { aggregations } = await searcher.search<{ entities: { value: number } }>({ aggs }, { range });
  return aggregations?.entities.value ?? 0;
}

/**
 * About how many entities the data holds, by default in its last 1,000 intervals. Analyses that split in
 * different ways add up, and one that does not split is one entity.
 */
export async function entityCount(
  cluster: Cluster,
  config: DetectorConfig,
  range?: TimeRange,
): Promise<number> {
  if (!range) {
    const data = await dataRange(cluster, config.source);
    if (!data) return 0;
    range = {
      start: Math.max(data.earliest, data.latest - RECENT_INTERVALS * config.interval_ms),
      end: data.latest + 1,
    };
  }
  let count = 0;
  for (const names of new Map(
    splitsOf(config).map((split) => [JSON.stringify(split.sort()), split]),
  ).values()) {
    count += names.length === 0 ? 1 : await entitiesOf(cluster, config, names, range);
  }
  return count;
}
