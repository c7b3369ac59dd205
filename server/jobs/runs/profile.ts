import type { Detector } from '../../../common/detector';
import { MINUTE } from '../../../common/duration';
import type { InitProgress, Profile } from '../../../common/profile';
import type { ModelSummary, Run } from '../../../common/run';
import { diagnose } from './diagnosis';
import { lagOf } from './timetable';

export function initProgress(
  { model, interval_ms }: Detector,
  { updates, needed_updates: needed }: Pick<ModelSummary, 'updates' | 'needed_updates'> = {
    updates: 0,
    needed_updates: model.warm_up,
  },
): InitProgress {
  return {
    percentage: needed === 0 ? 100 : Math.floor((100 * updates) / (updates + needed)),
    needed_shingles: needed,
    estimated_minutes_left: Math.ceil((needed * interval_ms) / MINUTE),
  };
}

/** All from the run's stored state: no model is loaded for it. */
export function profileOf(detector: Detector, run: Run | undefined, now: number): Profile {
  const known = {
    run,
    error: run?.error?.message,
    model: run?.model,
    late: run?.late,
    warnings: run?.warnings ?? [],
  };
  if (!run?.open) return { ...known, state: 'DISABLED' };
  return {
    ...known,
    state: run.state === 'RUNNING' ? 'RUNNING' : 'INIT',
    init_progress: initProgress(detector, run.model),
    diagnosis: diagnose(detector, run, now),
    instance: run.lease?.instance,
    lag_ms: lagOf(detector, run, now),
  };
}
