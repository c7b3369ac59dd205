/** A forecast of every series of a detector. It runs in a worker, one series at a time. */
import type { TimeRange } from '../../../common/advice';
import { enabledFeatures } from '../../../common/analysis';
import { isSparse } from '../../../common/app/analyses';
import type { Detector } from '../../../common/detector';
import { SECOND } from '../../../common/duration';
import type { ForecastRequest } from '../../../common/forecast_request';
import { PROJECTION_LIMITS } from '../../../common/projection/projection';
import { formatWhole } from '../../../common/wording';
import { project } from '../../engine/projection/project';
import { all } from '../../store/queries';
import type { Store } from '../../store/store';
import { giveWay } from '../threads/right_of_way';
import { finalResultsIn, readHistory, seriesIn, type Identity } from './stored_series';

const REPORT_EVERY_MS = 2 * SECOND;

export interface ForecastOrder {
  detector: Detector;
  request: ForecastRequest;
  /** How many there are, for the progress. */
  series: number;
  forgotten?: TimeRange[];
}

export type Outcome = Pick<ForecastRequest, 'records' | 'memory_bytes' | 'messages'>;

function seriesOf(store: Store, detector: Detector, end: number): AsyncGenerator<Identity> {
  const indices = detector.analyses.flatMap((analysis, index) => (isSparse(analysis) ? [] : [index]));
  const start = end - PROJECTION_LIMITS.history * detector.interval_ms;
  const query = all({ terms: { analysis_index: indices } }, finalResultsIn({ start, end }));
  return seriesIn((body) => store.results.search({ detectors: [detector], taskId: null }, body), query);
}

/** It gives up once the request has been deleted. */
export async function forecastDetector(store: Store, order: ForecastOrder): Promise<Outcome> {
  const { detector, request, forgotten } = order;
  const horizon = (request.until - request.from) / detector.interval_ms;
  const outcome: Outcome = { records: 0, memory_bytes: 0, messages: [] };
  const refusals: string[] = [];
  let [done, reportedAt] = [0, Date.now()];
  await store.results.refresh(detector);
  for await (const identity of seriesOf(store, detector, request.from)) {
    for (const feature of enabledFeatures(detector.analyses[identity.analysis_index])) {
      const series = { detector, taskId: null, seriesId: identity.series_id, feature, forgotten };
      const history = await readHistory(store, { ...series, end: request.from, horizon });
      const { steps = [], refusal } = project(history, horizon);
      const head = { ...identity, detector_id: detector.id, forecast_id: request.id, feature_id: feature.id };
      await store.requestedForecasts.write(steps.map((step) => ({ ...head, ...step })));
      if (refusal) refusals.push(refusal);
      outcome.records += steps.length;
      const bytes = (history.values.length + 4 * horizon) * Float64Array.BYTES_PER_ELEMENT;
      outcome.memory_bytes = Math.max(outcome.memory_bytes, bytes);
      await giveWay(true);
    }
    done++;
    if (Date.now() - reportedAt < REPORT_EVERY_MS) continue;
    const progress = done / Math.max(order.series, done + 1);
    if (!(await store.requestedForecasts.update(request, { progress, records: outcome.records }))) break;
    reportedAt = Date.now();
  }
  await store.requestedForecasts.refresh();
  if (refusals.length > 0)
    outcome.messages.push(`No forecast for ${formatWhole(refusals.length)} series. ${refusals[0]}`);
  if (done === 0) outcome.messages.push('There are no recent results to forecast from.');
  return outcome;
}
