/** From results to anomalies. When one opens, escalates and closes is read from its records, never decided here. */
import type { Analysis } from '../../../../common/analysis';
import { departureOf, kindOf, type Anomaly, type Peak } from '../../../../common/anomaly';
import { hasLevel, isSparse } from '../../../../common/app/analyses';
import type { DetectorConfig } from '../../../../common/detector';
import { HOUR } from '../../../../common/duration';
import type { AnomalyRecord, SeriesResult } from '../../../../common/result';
import { incidentId } from '../../../../common/result_keys';
import { clamp } from '../../arithmetic';

export type Unusual<R extends SeriesResult = SeriesResult> = R & { record: AnomalyRecord };

export function isUnusual<R extends SeriesResult>(result: R): result is Unusual<R> {
  return result.record !== undefined;
}

/** Format 1 has neither `alarm` nor `closes_at`. They follow from the grade, and from how long its engine waited. */
export function completed<R extends Unusual>(result: R, config: DetectorConfig, earlier?: Anomaly): R {
  const { record, anomaly_grade: grade, data_start_time: start, data_end_time: end } = result;
  if (record.closes_at !== undefined) return result;
  const analysis: Analysis | undefined = config.analyses[result.analysis_index];
  const interval = end - start;
  const quiet = analysis && isSparse(analysis) ? 3 * interval : clamp(2 * HOUR, 12 * interval, 24 * interval);
  const alarm = grade > 0 ? (earlier?.alarms ? 'growth' : 'opened') : undefined;
  return { ...result, record: { ...record, alarm, closes_at: end + quiet } };
}

/** A rare event, a time of day or a place has no distance from the usual to go by. */
function largestFirst(analysis: Analysis | undefined): (a: Peak, b: Peak) => number {
  const sized = analysis?.features.every(hasLevel) ?? true;
  return ({ record: a }, { record: b }) =>
    (sized ? departureOf(b) - departureOf(a) : 0) || a.probability - b.probability;
}

/** The anomaly with one more result, which is later than all that it has. */
export function extended(
  earlier: Anomaly | undefined,
  result: Unusual,
  detector: DetectorConfig & { id: string },
): Anomaly {
  const {
    record,
    series_id,
    analysis_index,
    entity = [],
    ...interval
  } = completed(result, detector, earlier);
  const { feature_id, probability } = earlier && earlier.probability <= record.probability ? earlier : record;
  const bySize = [...(earlier?.peaks ?? []), { time: interval.data_start_time, record }].sort(
    largestFirst(detector.analyses[analysis_index]),
  );
  const kinds = bySize.map((peak) => kindOf(peak.record));
  const leads = (peak: Peak): number => Number(peak.record.feature_id === feature_id);
  return {
    id: incidentId(detector.id, series_id, record.incident_start),
    detector_id: detector.id,
    analysis_index,
    series_id,
    entity,
    start: record.incident_start,
    end: interval.data_end_time,
    closes_at: record.closes_at ?? interval.data_end_time,
    intervals: (earlier?.intervals ?? 0) + 1,
    alarms: (earlier?.alarms ?? 0) + Number(record.alarm !== undefined),
    feature_id,
    probability,
    score: Math.max(earlier?.score ?? 0, record.score),
    peaks: bySize.filter((_, i) => kinds.indexOf(kinds[i]) === i).sort((a, b) => leads(b) - leads(a)),
  };
}

/** The anomalies among one run's results, which are in time order. */
export function anomaliesOf(
  results: Iterable<SeriesResult>,
  detector: DetectorConfig & { id: string },
): Anomaly[] {
  const anomalies = new Map<string, Anomaly>();
  for (const result of results) {
    if (!isUnusual(result)) continue;
    const id = incidentId(detector.id, result.series_id, result.record.incident_start);
    anomalies.set(id, extended(anomalies.get(id), result, detector));
  }
  return [...anomalies.values()];
}
