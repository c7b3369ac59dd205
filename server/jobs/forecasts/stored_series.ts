/** A detector's series, read back from its results. That also serves one whose documents were posted. */
import type { TimeRange } from '../../../common/advice';
import type { Feature } from '../../../common/analysis';
import type { Detector } from '../../../common/detector';
import { historyLength, leastHistory } from '../../../common/forecaster';
import type { JsonObject } from '../../../common/json';
import type { StoredSeries } from '../../../common/result';
import { countsEvents } from '../../engine/models/history_model';
import type { History } from '../../engine/projection/history';
import { IS_STEP } from '../../store/forecasts/documents';
import { packsReaching, unpacked, type PackedSeries } from '../../store/packs';
import { all, IS_INTERIM, not } from '../../store/queries';
import type { Store } from '../../store/store';

const PAGE = 500;

export type Identity = Pick<StoredSeries, 'series_id' | 'analysis_index' | 'entity'>;
export type Search = <A>(body: JsonObject) => Promise<{ aggregations?: A }>;

interface Page {
  series: {
    after_key?: JsonObject;
    buckets: Array<{ whose: { hits: { hits: Array<{ _source: Identity }> } } }>;
  };
}

export interface SeriesOrder {
  detector: Detector;
  /** A historical run's id, or null for real time. */
  taskId: string | null;
  seriesId: string;
  feature: Feature;
  /** Where the history ends, and the forecast starts. */
  end: number;
  horizon: number;
  /** Periods that the detector's model has left out. */
  forgotten?: TimeRange[];
}

export function finalResultsIn({ start, end }: TimeRange): JsonObject {
  const range = { data_start_time: { gte: start, lt: end, format: 'epoch_millis' } };
  return all({ range }, not(IS_INTERIM), not(IS_STEP));
}

/** Each series that has a matching result. */
export async function* seriesIn(search: Search, query: JsonObject): AsyncGenerator<Identity> {
  const whose = { top_hits: { size: 1, _source: ['series_id', 'analysis_index', 'entity'] } };
  let after: JsonObject | undefined;
  do {
    const composite = { size: PAGE, sources: [{ id: { terms: { field: 'series_id' } } }], after };
    const reply = await search<Page>({ size: 0, query, aggs: { series: { composite, aggs: { whose } } } });
    const { buckets = [], after_key } = reply.aggregations?.series ?? {};
    for (const bucket of buckets) yield bucket.whose.hits.hits[0]._source;
    after = buckets.length === PAGE ? after_key : undefined;
  } while (after);
}

export async function readHistory(store: Store, order: SeriesOrder): Promise<History> {
  const { detector, taskId, seriesId, feature, end, horizon, forgotten = [] } = order;
  const { interval_ms: intervalMs, model } = detector;
  const size = historyLength(intervalMs, leastHistory({ horizon }, model.history));
  const from = end - size * intervalMs;
  const should = [finalResultsIn({ start: from, end }), packsReaching({ from, to: end })];
  const { hits } = await store.results.search<PackedSeries>(
    { detectors: [detector], taskId },
    {
      size,
      track_total_hits: false,
      _source: ['data_*_time', 'feature_data.feature_id', 'feature_data.data', 'packed'],
      query: all({ term: { series_id: seriesId } }, { bool: { should } }),
      sort: [{ data_start_time: 'desc' }],
    },
  );
  const results = hits.hits
    .flatMap(({ _source }) => unpacked(_source).reverse())
    .filter(({ data_start_time: time }) => from <= time && time < end);
  // Results from before an edit of the interval may lie between today's.
  const points = results.flatMap(({ data_start_time: time, feature_data = [] }) => {
    const value = feature_data.find(({ feature_id }) => feature_id === feature.id)?.data;
    const isLeftOut = forgotten.some((period) => period.start < time + intervalMs && time < period.end);
    return value === undefined || isLeftOut || time % intervalMs !== 0 ? [] : [{ time, value }];
  });
  const start = points.at(-1)?.time ?? end;
  const values = new Float64Array((end - start) / intervalMs).fill(NaN);
  for (const { time, value } of points) values[(time - start) / intervalMs] = value;
  return { start, intervalMs, timeZone: model.time_zone, values, counts: countsEvents(feature) };
}
