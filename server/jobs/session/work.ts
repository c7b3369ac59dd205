import type { Cluster } from '../../../common/cluster';
import type { Detector } from '../../../common/detector';
import type { RunWarning } from '../../../common/run';
import type { Store } from '../../store/store';
import { nextRequest, type CheckpointRef, type StoredRun } from '../../store/stored_run';
import type { Progress } from '../threads/protocol';
import type { Model } from './model';
import type { Sink } from './sink';

const WARNINGS_KEPT = 10;

/** What the parts of one step share. `progress` is ahead of `run` until the step is committed. */
export interface Work {
  store: Store;
  source: Cluster;
  detector: Detector;
  run: StoredRun;
  progress: Progress;
  model: Model;
  sink: Sink;
}

export type Bare = Omit<Work, 'model'>;

export function warn(progress: Progress, kind: RunWarning['kind'], message: string): void {
  const others = progress.warnings.filter((warning) => warning.message !== message);
  progress.warnings = [...others, { kind, message, time: Date.now() }].slice(-WARNINGS_KEPT);
}

/** Notes where the input stands, for a checkpoint that is about to be taken. */
export function markCheckpoint(
  { run, progress, model }: Work,
  input?: CheckpointRef['input'],
): Omit<CheckpointRef, 'key'> {
  const letter = (nextRequest(run)?.number ?? run.last_letter + 1) - 1;
  model.marks.documents = (progress.settled_counts ?? progress.counts).processed_record_count;
  return { input: input ?? progress.checkpoint?.input ?? 'feed', letter };
}

/** Takes a checkpoint, after which the model is fed from `input`. */
export async function checkpoint(work: Work, input?: CheckpointRef['input']): Promise<void> {
  const { progress, model } = work;
  progress.checkpoint = await model.save(markCheckpoint(work, input));
  progress.checkpoint_time = Date.now();
}
