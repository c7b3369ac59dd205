/** When a divided run becomes whole again: to go back, to take on changes, or to be divided anew. */
import { partitionIds, type Division, type StoredPartition } from '../../store/partitions';
import { isAboutToRewind } from '../../store/snapshots';
import { changesModel, isRewind, nextRequest, type StoredRun } from '../../store/stored_run';
import { RelayedFault } from '../runs/faults';
import type { Conditions } from '../session/manifest';
import { progressOf } from '../session/progress';
import { checkpoint, type Work } from '../session/work';
import type { Progress } from '../threads/protocol';
import type { DividedModel } from './divided_model';
import { countFor, type Sizing } from './dividing';
import { Misfit } from './exchange';

/** Between the number of partitions that a run would get now and that which it got. */
const TOLERATED_RATIO = 1.5;

/** Whether the entities have so changed, in number or in name, that other ranges would serve better. */
export function isOutgrown(
  { wanted, sizes }: Pick<Division, 'wanted' | 'sizes'>,
  models: Array<StoredPartition['model']>,
  sizing: Sizing,
): boolean {
  const now = sizes.map((size, index) => models[index]?.model_count ?? size);
  const total = now.reduce((sum, size) => sum + size, 0);
  if (wanted > sizing.max_partitions) return true;
  if (countFor(total, sizing) >= TOLERATED_RATIO * wanted) return true;
  if (countFor(TOLERATED_RATIO * total, sizing) < wanted) return true;
  const grown = now.map((size, index) => size - sizes[index]);
  // It has used up its share of the room, and another has taken under half as much.
  const isCramped = (index: number): boolean =>
    Boolean(models[index]?.entities_left_out) && grown[index] > 0 && 2 * Math.min(...grown) < grown[index];
  return now.some(
    (size, index) => isCramped(index) || size > 2 * Math.max(sizes[index], sizing.partition_entities),
  );
}

export async function mustJoin(
  { store, run }: Work,
  { division, conditions: held }: DividedModel,
  conditions: Conditions,
  sizing: Sizing,
): Promise<boolean> {
  const queued = nextRequest(run);
  if (queued && (isRewind(queued.request) || changesModel(queued))) return true;
  if (JSON.stringify(conditions) !== JSON.stringify(held)) return true;
  if (queued || !run.feed || run.error) return false;
  const partitions = await store.partitions.getAll(partitionIds(run.detector_id, division));
  return isOutgrown(
    division,
    partitions.map((partition) => partition?.model),
    sizing,
  );
}

/** The model must then be loaded anew. It fetches no entity's model before it needs it. */
export async function join(work: Work): Promise<void> {
  const { model, progress } = work;
  if (model.workMs > 0 || model.key !== progress.checkpoint?.key) await checkpoint(work);
  progress.division = undefined;
}

/**
 * The progress to go on with where an error shows that the partitions cannot: the whole model then replays the
 * source from the last checkpoint. Undefined for any other error.
 */
export function withoutDivision(run: StoredRun, error: unknown): Progress | undefined {
  if (!run.division) return undefined;
  const whole = { ...progressOf(run), division: undefined };
  if (error instanceof Misfit)
    return { ...whole, undivided: { reason: error.message, checked_at: Date.now() } };
  // The whole model does not wait for a missing source if it is about to be given up.
  return error instanceof RelayedFault && isAboutToRewind(run) ? whole : undefined;
}
