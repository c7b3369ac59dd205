import { splitFields } from '../../common/analysis';
import type { DetectorConfig } from '../../common/detector';
import { MINUTE } from '../../common/duration';
import type { JsonObject } from '../../common/json';
import type { Run } from '../../common/run';

export function hasEntities({ analyses }: DetectorConfig): boolean {
  return analyses.some((analysis) => splitFields(analysis).length > 0);
}

/** A forecaster's task has its own names for the states. */
function forecastState({ kind, state, open, error, cursor, backlog, counts, timing }: Run): string {
  if (kind === 'historical') {
    if (open) return 'INIT_TEST';
    return state === 'FINISHED'
      ? 'TEST_COMPLETE'
      : state === 'FAILED'
        ? 'INIT_TEST_FAILED'
        : 'INACTIVE_STOPPED';
  }
  if (!open) return 'INACTIVE_STOPPED';
  if (error) return state === 'RUNNING' ? 'FORECAST_FAILURE' : 'INIT_ERROR';
  if (state !== 'RUNNING') {
    const hasLooked = cursor !== undefined || timing.last_round !== undefined;
    return hasLooked && !backlog ? 'AWAITING_DATA_TO_INIT' : 'INIT';
  }
  const { latest_empty_bucket_timestamp: empty = -Infinity, latest_record_timestamp: latest = 0 } = counts;
  return empty > latest ? 'AWAITING_DATA_TO_RESTART' : 'RUNNING';
}

/** The stored states of a run that has been closed. */
export const ENDED_STATES = [
  ...['STOPPED', 'FINISHED', 'FAILED'],
  ...['INACTIVE_STOPPED', 'TEST_COMPLETE', 'INIT_TEST_FAILED'],
];

/** A run in the shape of OpenSearch's task document, which is what users' queries over tasks expect. */
export function taskOf(
  run: Run,
  traits: { entities: boolean; latest: boolean; forecasts?: boolean },
): JsonObject {
  const historical = run.kind === 'historical';
  const remaining = run.open ? run.backlog?.remaining_ms : undefined;
  return {
    task_id: run.task_id,
    detector_id: run.detector_id,
    task_type: `${historical ? 'HISTORICAL' : 'REALTIME'}_${traits.entities ? 'HC_DETECTOR' : 'SINGLE_ENTITY'}`,
    state: run.state,
    is_latest: traits.latest,
    task_progress: run.progress,
    init_progress: run.init_progress,
    current_piece: historical ? run.cursor : undefined,
    detection_date_range: historical ? { start_time: run.feed?.from, end_time: run.feed?.until } : undefined,
    execution_start_time: run.started_at,
    execution_end_time: run.ended_at,
    last_update_time: run.updated_at,
    estimated_minutes_left: remaining === undefined ? undefined : Math.ceil(remaining / MINUTE),
    error: run.error?.message,
    started_by: run.started_by,
    stopped_by: run.stopped_by,
    coordinating_node: run.lease?.instance,
    worker_node: run.lease?.instance,
    ...(traits.forecasts && {
      forecaster_id: run.detector_id,
      task_type: `${historical ? 'RUN_ONCE' : 'REALTIME'}_FORECAST_${traits.entities ? 'HC_FORECASTER' : 'SINGLE_STREAM'}`,
      state: forecastState(run),
    }),
  };
}
