import type { Detector } from '../../../common/detector';
import type { ModelStats, ModelSummary } from '../../../common/run';
import type { SeriesProfile } from '../../engine/contract';
import type { DetectorEngine } from '../../engine/detector_engine';
import { modelId } from '../../store/result_documents';
import type { StoredRun } from '../../store/stored_run';
import { PROGRESS_FIELDS, type Progress } from '../threads/protocol';
import { newRun } from '../runs/transitions';

export const LISTED_MODELS = 100;

/** How a run's models stand. */
export interface Standing {
  model: ModelStats;
  init_progress: number;
}

/** Every field is present, so that committing it also clears those that are undefined. */
export function progressOf(run: StoredRun): Progress {
  return structuredClone(Object.fromEntries(PROGRESS_FIELDS.map((field) => [field, run[field]])) as Progress);
}

/** The progress of a run whose model begins anew. */
export function noProgress(detector: Detector, run: StoredRun): Progress {
  return progressOf({ ...newRun(detector, run.kind), targets: run.targets, lineage: run.lineage });
}

export function summaryOf(detector: Detector, profile: SeriesProfile): ModelSummary {
  const { entity, bytes, updates, needed_updates } = profile;
  return {
    model_id: modelId(detector.id, profile),
    entity: entity.length > 0 ? entity : undefined,
    bytes,
    updates,
    needed_updates,
  };
}

export function modelStatsOf(detector: Detector, engine: DetectorEngine): Standing {
  const { init_progress, late_rows, last_data_time, ...stats } = engine.stats();
  const models = engine
    .profiles({ in_memory: true, size: LISTED_MODELS })
    .series.map((each) => summaryOf(detector, each));
  const categorizer_partitions = stats.categorizer_partitions?.slice(0, LISTED_MODELS);
  return { model: { ...stats, categorizer_partitions, models }, init_progress };
}
