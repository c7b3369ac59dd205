import type { Feature } from '../../common/analysis';
import { intervalStart } from '../../common/duration';
import { PROJECTION_LIMITS } from '../../common/projection/projection';
import type { EntityField } from '../../common/result';
import { obtain } from '../../server/engine/entity';
import { medianOf } from '../../server/engine/order_statistics';
import { plansOf } from '../../server/engine/plan';
import type { History } from '../../server/engine/projection/history';
import type { Detection } from '../detect/detect_file';

/** One feature of one entity. Where intervals follow the calendar, its times are those that stand for them. */
export interface FileSeries {
  entity?: EntityField[];
  feature: Feature;
  history: History;
}

/** The rows' spacing is taken from this many at the file's end. */
const LAST_ROWS = 10_000;
/** An interval that the rows cover less of than this was cut short. */
const WHOLE = 0.9;

/** Whether the file starts within its first interval, and ends within its last: their counts and sums are too low. */
function cutEnds({ config, periods, data: { table, order } }: Detection): [first: boolean, last: boolean] {
  const { interval_ms: interval } = config;
  const times = Float64Array.from(order.subarray(-LAST_ROWS), (row) => table.time(row));
  const spacing = medianOf(times.map((time, i) => time - times[i - 1] || NaN)) || 0;
  const [first, last] = [table.time(order[0]), times[times.length - 1]];
  const startOf = (time: number, later: number): number =>
    periods?.toTime(periods.toInterval(time) + later * interval) ??
    intervalStart(time, interval) + later * interval;
  return [
    startOf(first, 1) - first + spacing < WHOLE * interval,
    last - startOf(last, 0) + spacing < WHOLE * interval,
  ];
}

/** The series of a detection that kept every result. All end with the file, so that their forecasts start together. */
export function seriesIn(detection: Detection): FileSeries[] {
  const { config, periods, results, data } = detection;
  const { interval_ms: intervalMs } = config;
  const engineTime = (time: number): number => periods?.toInterval(time) ?? intervalStart(time, intervalMs);
  const [first, last] = [0, data.order.length - 1].map((at) => engineTime(data.table.time(data.order[at])));
  const start = Math.max(first, last - (PROJECTION_LIMITS.history - 1) * intervalMs);
  const length = (last - start) / intervalMs + 1;
  const [cutFirst, cutLast] = cutEnds(detection);
  const timeZone = periods ? 'UTC' : config.model.time_zone;
  const plans = plansOf(config).filter(({ kind }) => kind === 'temporal');
  const found = new Map<string, FileSeries & { history: { values: Float64Array } }>();
  for (const result of results) {
    const time = engineTime(result.data_start_time);
    const measures = plans.find(({ index }) => index === result.analysis_index)?.measures ?? [];
    for (const { feature_id: id, data: value } of time < start ? [] : result.feature_data) {
      const measure = measures.find(({ feature }) => feature.id === id);
      if (!measure) continue;
      const { whole = false, additive } = measure.computation;
      const { history } = obtain(found, `${result.series_id} ${id}`, () => ({
        entity: result.entity,
        feature: measure.feature,
        history: { start, intervalMs, timeZone, values: new Float64Array(length).fill(NaN), counts: whole },
      }));
      const isCut = (whole || additive) && ((cutFirst && time === first) || (cutLast && time === last));
      if (!isCut) history.values[(time - start) / intervalMs] = value;
    }
  }
  return [...found.values()];
}
