import { setTimeout as sleep } from 'node:timers/promises';
import type { SnapshotChange } from '../../../common/snapshot';
import type { CheckpointRef } from '../../store/stored_run';
import { isSnapshotDue } from '../runs/lineage';
import type { Progress } from '../threads/protocol';
import { fileSnapshot } from './snapshots';
import { markCheckpoint, type Work } from './work';

export interface Purpose {
  /** Makes a snapshot of it. */
  snapshot?: SnapshotChange;
  /** The number of the request that waits for it. */
  request?: number;
}

/** Undefined while neither a periodic snapshot nor a checkpoint is due. */
export function dueSaving({ detector, run, progress, model }: Work): Purpose | undefined {
  const { needsSaving } = model;
  if (run.kind === 'live' && isSnapshotDue(detector, progress, needsSaving, Date.now()))
    return { snapshot: { description: 'Periodic' } };
  return needsSaving ? {} : undefined;
}

/**
 * A checkpoint that is being written while rounds go on. It holds the model as it was at the beginning, and counts
 * only once all of it is stored: until then, a crash is recovered from the checkpoint before it.
 */
export class Saving {
  private constructor(
    readonly purpose: Purpose,
    private readonly checkpoint: CheckpointRef,
    /** Where the run stood at the beginning. */
    private readonly standing: Progress,
  ) {}

  /** Of a model that has changed, and is fed from its source, which can be replayed from any point. */
  static isPossible({ run, progress, model }: Work): boolean {
    const isFed = run.feed !== undefined && progress.checkpoint?.input === 'feed';
    return isFed && model.workMs > 0 && !progress.relearning;
  }

  static async begin(work: Work, purpose: Purpose = {}): Promise<Saving> {
    const { detector, progress, model } = work;
    const checkpoint = await model.stage(markCheckpoint(work));
    const standing = structuredClone({ ...progress, ...model.standing(detector), checkpoint });
    return new Saving(purpose, checkpoint, standing);
  }

  /** Whether the model has been saved again since. */
  isOvertaken({ model }: Work): boolean {
    return model.key !== this.checkpoint.key;
  }

  /** Makes it the run's checkpoint if it is written by `deadline`, and says whether it was. */
  async finish(work: Work, deadline: number = Infinity): Promise<boolean> {
    const { progress, model } = work;
    const timer = new AbortController();
    const outcomes = [model.written().then(() => true)];
    if (deadline < Infinity)
      outcomes.push(sleep(Math.max(0, deadline - Date.now()), false, { signal: timer.signal }));
    if (!(await Promise.race(outcomes).finally(() => timer.abort()))) return false;
    if (this.purpose.snapshot) await fileSnapshot(work, this.purpose.snapshot, this.standing);
    [progress.checkpoint, progress.checkpoint_time] = [this.checkpoint, Date.now()];
    return true;
  }
}
