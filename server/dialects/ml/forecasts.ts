/** Forecasts as the documents that Elastic keeps in its result indices. */
import type { Detector } from '../../../common/detector';
import { SECOND } from '../../../common/duration';
import type { ForecastRequest, Prediction } from '../../../common/forecast_request';
import type { JsonObject } from '../../../common/json';
import { functionDescription } from './functions';
import { splitsOf } from './records';

export function describeForecastRequest(request: ForecastRequest): JsonObject {
  return {
    job_id: request.detector_id,
    result_type: 'model_forecast_request_stats',
    forecast_id: request.id,
    forecast_status: request.status,
    forecast_progress: request.progress,
    forecast_messages: request.messages,
    timestamp: request.from,
    forecast_create_timestamp: request.created_at,
    forecast_start_timestamp: request.from,
    forecast_end_timestamp: request.until,
    forecast_expiry_timestamp: request.expires_at ?? 0,
    processed_record_count: request.records,
    processing_time_ms: request.processing_ms,
    forecast_memory_bytes: request.memory_bytes,
  };
}

/** The analysis may be gone, if the job was edited in the user interface since. */
export function describePrediction(
  { id, analyses, interval_ms }: Detector,
  prediction: Prediction,
): JsonObject {
  const analysis = analyses.at(prediction.analysis_index);
  const feature = analysis?.features.find((each) => each.id === prediction.feature_id);
  return {
    job_id: id,
    result_type: 'model_forecast',
    forecast_id: prediction.forecast_id,
    timestamp: prediction.time,
    bucket_span: interval_ms / SECOND,
    detector_index: prediction.analysis_index,
    model_feature: feature && functionDescription(feature.function),
    ...(analysis && splitsOf(analysis, prediction.entity)),
    forecast_prediction: prediction.value,
    forecast_lower: prediction.lower,
    forecast_upper: prediction.upper,
  };
}

function spread(values: number[]): JsonObject {
  const total = values.reduce((sum, value) => sum + value, 0);
  return { min: Math.min(...values), max: Math.max(...values), avg: total / values.length, total };
}

/** Of one job. */
export function forecastsStats(requests: ForecastRequest[]): JsonObject {
  if (requests.length === 0) return { total: 0, forecasted_jobs: 0 };
  const status: Record<string, number> = {};
  for (const request of requests) status[request.status] = (status[request.status] ?? 0) + 1;
  return {
    total: requests.length,
    forecasted_jobs: 1,
    status,
    memory_bytes: spread(requests.map(({ memory_bytes }) => memory_bytes)),
    records: spread(requests.map(({ records }) => records)),
    processing_time_ms: spread(requests.map(({ processing_ms }) => processing_ms)),
  };
}
