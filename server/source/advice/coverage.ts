/** How many of a source's recent intervals hold what a detector needs. */
import type { DataRange, TimeRange } from '../../../common/advice';
import { isZeroWhenEmpty } from '../../../common/aggregation';
import { enabledFeatures, splitFields, type Analysis, type Feature } from '../../../common/analysis';
import type { Cluster } from '../../../common/cluster';
import type { DetectorConfig } from '../../../common/detector';
import { DAY, HOUR, intervalStart, MINUTE } from '../../../common/duration';
import type { JsonObject } from '../../../common/json';
import { LIMITS } from '../../../common/limits';
import type { Source } from '../../../common/source';
import { layoutOf, type Column } from '../read/columns';
import { resultNumber } from '../aggregations/custom_features';
import { dataRange } from './probes';
import { commonValues, entityFilter } from './samples';
import { withScripts } from '../scripts/scripts';
import { Searcher } from '../searcher';

/** The fewest intervals that say anything about a series. */
export const FEWEST_INTERVALS = 32;
const RECENT_INTERVALS = 500;
const INTERVALS = [
  ...[1, 2, 5, 10, 15, 30].map((n) => n * MINUTE),
  ...[1, 2, 3, 6, 12].map((n) => n * HOUR),
  DAY,
  7 * DAY,
];
const WELL_FILLED = 0.9;
/** An entity of middling size among this many of the busiest stands for them all. */
const BUSIEST = 9;

export interface Coverage {
  filled: number;
  /** From the first filled interval to the last that the source has. */
  total: number;
}

/** A part of the data, and optionally a feature that must have a value. */
export interface Selection {
  searcher: Searcher;
  filters: JsonObject[];
  feature?: { aggregation: JsonObject; isCustom: boolean };
}

/** The data up to now. Documents from the future count only where there are no others. */
export async function pastData(
  cluster: Cluster,
  source: Source,
  now: number,
): Promise<DataRange | undefined> {
  return (await dataRange(cluster, source, { end: now + 1 })) ?? dataRange(cluster, source);
}

/** Data of which the last intervals are looked at or, if it is `whole`, as many as one search can count. */
export type Examined = DataRange & { whole?: boolean };

function recent({ earliest, latest, whole }: Examined, intervalMs: number): TimeRange {
  const count = whole ? LIMITS.history : RECENT_INTERVALS;
  return {
    start: Math.max(earliest, intervalStart(latest, intervalMs) - (count - 1) * intervalMs),
    end: latest + 1,
  };
}

export async function coverageOf(
  { searcher, filters, feature }: Selection,
  data: Examined,
  intervalMs: number,
): Promise<Coverage> {
  const histogram = { field: searcher.scope.time_field, fixed_interval: `${intervalMs}ms`, min_doc_count: 1 };
  const aggs = {
    intervals: {
      date_histogram: histogram,
      aggs: feature ? { feature: withScripts(feature.aggregation) } : {},
    },
  };
  type Intervals = { intervals: { buckets: Array<{ key: number; feature?: JsonObject }> } };
  const { aggregations } = await searcher.search<Intervals>(
    { aggs },
    { range: recent(data, intervalMs), filters },
  );
  const filled = (aggregations?.intervals.buckets ?? []).filter((bucket) => {
    const value = feature ? resultNumber(feature.aggregation, bucket.feature) : 1;
    return feature?.isCustom ? typeof value === 'number' : Boolean(value);
  });
  const total = filled.length > 0 ? Math.floor((data.latest - filled[0].key) / intervalMs) + 1 : 0;
  return { filled: filled.length, total };
}

/** The shortest usual interval above `longerThan` of which `share` are filled, if the data spans enough of them. */
export async function fittingInterval(
  selection: Selection,
  data: Examined,
  longerThan: number = 0,
  share: number = WELL_FILLED,
): Promise<number | undefined> {
  for (const intervalMs of INTERVALS.filter((candidate) => candidate > longerThan)) {
    const { filled, total } = await coverageOf(selection, data, intervalMs);
    if (filled >= FEWEST_INTERVALS && filled >= share * total) return intervalMs;
    if (data.latest - data.earliest < FEWEST_INTERVALS * intervalMs) break;
  }
  return undefined;
}

/** The steps by which an analysis narrows the filtered data down to one series. */
export interface Narrowed {
  /** A typical busy entity; absent if the analysis has no split field that OpenSearch can filter by. */
  entity?: Selection & { fields: string[] };
  features: Array<Selection & { of: Feature }>;
}

export async function narrow(
  cluster: Cluster,
  config: DetectorConfig,
  analysis: Analysis,
  data: Examined,
): Promise<Narrowed> {
  if (config.source.aggregations) return { features: [] };
  const searcher = new Searcher(cluster, config.source);
  const { columns } = await layoutOf(searcher, config);
  const searchable = (name?: string): Column[] =>
    columns.filter(
      (column) => column.name === name && (column.from === 'doc_values' || column.from === 'derived'),
    );
  // A population's members, and the values that `rare` looks for, are expected to come and go.
  const isRare = analysis.features.some((feature) => feature.function.endsWith('rare'));
  const splits = splitFields({ ...analysis, over: undefined, by: isRare ? undefined : analysis.by }).flatMap(
    searchable,
  );
  const filters: JsonObject[] = [];
  for (const column of splits) {
    const values = await commonValues(searcher, column, BUSIEST, {
      range: recent(data, config.interval_ms),
      filters,
    });
    const typical = values.filter(({ count }) => count * BUSIEST >= values[0].count);
    if (typical.length > 0)
      filters.push(await entityFilter(searcher, column, typical[typical.length >> 1].value));
    else if (!analysis.use_null) filters.push({ match_none: {} });
  }
  const features = enabledFeatures(analysis).flatMap((of) => {
    const counts = searchable(of.denominator ?? of.field).map(({ field }) => ({ value_count: { field } }));
    const [aggregation] = of.aggregation ? [of.aggregation] : counts;
    return aggregation
      ? [{ searcher, filters, of, feature: { aggregation, isCustom: of.aggregation !== undefined } }]
      : [];
  });
  return {
    entity: splits.length > 0 ? { searcher, filters, fields: splits.map(({ name }) => name) } : undefined,
    features,
  };
}

/** The share of intervals that must be filled for these features to be worth modelling. */
export function neededShare(features: Feature[], { model }: DetectorConfig): number {
  const expectsGaps = ({ function: name }: Feature): boolean =>
    /^(non_|time_of_|lat_long|.*rare$)/.test(name);
  if (features.length > 0 && features.every(expectsGaps)) return 0;
  return model.imputation || features.every(isZeroWhenEmpty) ? 0.5 : 0.75;
}
