import type { Detector } from '../../../common/detector';
import { SECOND } from '../../../common/duration';
import type { JsonObject } from '../../../common/json';
import type { Run } from '../../../common/run';
import { hasEntities, taskOf } from '../../store/tasks';
import type { Context } from '../context';
import { describeDetector } from '../../dialects/detectors/describe';
import { periodOf } from '../../dialects/detectors/period';
import { describeForecaster } from '../../dialects/forecasters/describe';

export interface LatestRuns {
  live?: Run;
  historical?: Run;
}

export async function latestRuns({ store }: Context, id: string): Promise<LatestRuns> {
  const [live, [historical]] = await Promise.all([store.runs.live(id), store.runs.historical(id)]);
  return { live, historical };
}

/** A detector's latest run of its kind, as a task. */
export function describeTask(run: Run, detector: Detector): JsonObject {
  const forecasts = detector.forecast !== undefined;
  const task = taskOf(run, { entities: hasEntities(detector), latest: true, forecasts });
  const owner = forecasts
    ? { forecaster: describeForecaster(detector) }
    : { detector: describeDetector(detector) };
  return { ...task, ...owner, user: detector.owner };
}

export function describeJob(run: Run, detector: Detector, leaseMs: number): JsonObject {
  const { interval: period, unit } = periodOf(detector.frequency_ms ?? detector.interval_ms).period;
  return {
    name: detector.id,
    schedule: { interval: { start_time: run.started_at, period, unit } },
    window_delay: periodOf(detector.delay_ms),
    enabled: run.open,
    enabled_time: run.started_at,
    disabled_time: run.open ? undefined : run.ended_at,
    last_update_time: run.ended_at ?? run.started_at,
    lock_duration_seconds: Math.ceil(leaseMs / SECOND),
    type: detector.forecast ? 'FORECAST' : 'AD',
    user: detector.owner,
    result_index: detector.results.index,
  };
}
