/** The values behind a report's charts, gathered in one pass over the results and thinned to what a chart can show. */
import type { TimeRange } from '../../common/advice';
import type { EntityField, SeriesResult } from '../../common/result';

const COLUMNS = 420;

/** The intervals that fall on one column of a chart. */
export interface Column {
  time: number;
  low: number;
  high: number;
  lower?: number;
  upper?: number;
  /** The highest score of a record there, and its value. */
  unusual?: { score: number; value: number };
}

export interface Curve extends TimeRange {
  series_id: string;
  feature_id: string;
  entity: EntityField[];
  /** With holes where there is no value. */
  columns: Array<Column | undefined>;
}

function add(curve: Curve, { data_start_time: time, feature_data: features, record }: SeriesResult): void {
  const feature = features.find(({ feature_id: id }) => id === curve.feature_id);
  if (!feature || !Number.isFinite(feature.data) || time < curve.start || time >= curve.end) return;
  const { data, lower, upper } = feature;
  const position = Math.floor((COLUMNS * (time - curve.start)) / (curve.end - curve.start));
  const column = (curve.columns[position] ??= { time, low: data, high: data });
  [column.low, column.high] = [Math.min(column.low, data), Math.max(column.high, data)];
  if (lower !== undefined && upper !== undefined) {
    [column.lower, column.upper] = [
      Math.min(column.lower ?? lower, lower),
      Math.max(column.upper ?? upper, upper),
    ];
  }
  if (record?.feature_id === curve.feature_id && record.score >= (column.unusual?.score ?? 0)) {
    column.unusual = { score: record.score, value: data };
  }
}

/** Fills `curves`, and gives curves over `whole` for the first `most` features of series that it meets. */
export function fillCurves(
  results: Iterable<SeriesResult>,
  curves: Curve[],
  whole: TimeRange,
  most: number,
): Curve[] {
  const bySeries = new Map<string, Curve[]>();
  const enrol = (curve: Curve): unknown =>
    bySeries.set(curve.series_id, [...(bySeries.get(curve.series_id) ?? []), curve]);
  curves.forEach(enrol);
  const overview: Curve[] = [];
  for (const result of results) {
    const { series_id, entity = [] } = result;
    for (const { feature_id } of overview.length < most ? result.feature_data : []) {
      const isKnown = overview.some(
        (curve) => curve.series_id === series_id && curve.feature_id === feature_id,
      );
      if (isKnown || overview.length >= most) continue;
      overview.push({ ...whole, series_id, feature_id, entity, columns: [] });
      enrol(overview[overview.length - 1]);
    }
    for (const curve of bySeries.get(series_id) ?? []) add(curve, result);
  }
  return overview;
}
