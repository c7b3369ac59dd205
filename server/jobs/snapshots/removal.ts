/** Deleting snapshots. One is marked first and goes last, so whoever finds a mark can finish the work. */
import { isDeepStrictEqual } from 'node:util';
import { DAY, intervalStart } from '../../../common/duration';
import { retentionOf, type SnapshotOptions } from '../../../common/snapshot';
import { isAboutToRewind, type StoredSnapshot } from '../../store/snapshots';
import type { Store } from '../../store/store';
import type { StoredRun } from '../../store/stored_run';
import { blobsOf } from '../session/manifest';

type Aged = Pick<StoredSnapshot, 'number' | 'time' | 'retain'>;

export const checkpointsOf = ({ parts }: Pick<StoredSnapshot, 'parts'>): string[] =>
  parts.map(({ checkpoint }) => checkpoint.key);

/** Ages count from the newest, so a detector that was stopped keeps what it has. Days are those of UTC. */
export function expiredOf<T extends Aged>(snapshots: T[], options?: SnapshotOptions, active?: number): T[] {
  const { retention_days, daily_after_days } = retentionOf(options);
  const inOrder = [...snapshots].sort((a, b) => a.number - b.number);
  const newest = inOrder.at(-1)?.time ?? 0;
  return inOrder.filter(({ number, time, retain }, position) => {
    if (retain || number === active) return false;
    const isDaysFirst = position === 0 || inOrder[position - 1].time < intervalStart(time, DAY);
    return newest - time > (isDaysFirst ? retention_days : daily_after_days) * DAY;
  });
}

/** Deletes the blobs of these checkpoints that no snapshot names. False if the run's snapshots changed meanwhile. */
async function release(store: Store, run: StoredRun, checkpoints: string[]): Promise<boolean> {
  const others = (await store.snapshots.of(run)).flatMap(checkpointsOf);
  const kept = new Set([...others, run.lineage?.active?.key ?? []].flat());
  for (const key of checkpoints.filter((each) => !kept.has(each))) {
    const own = new Set((await blobsOf(store.blobs, key))?.slice(1));
    for (const other of kept) {
      if (own.size > 0) for (const shared of (await blobsOf(store.blobs, other)) ?? []) own.delete(shared);
    }
    const later = await store.runs.live(run.detector_id);
    if (!later || isAboutToRewind(later) || !isDeepStrictEqual(later.lineage, run.lineage)) return false;
    await store.blobs.delete([...own]);
    await store.blobs.delete([key]);
  }
  return true;
}

/** Carries out what is marked on a snapshot. False if it has to stay, for now or as the active one. */
export async function finishRemoval(store: Store, snapshot: StoredSnapshot): Promise<boolean> {
  const { deleted, replaced = [], upgrade, number } = snapshot;
  // Read after the mark was written: a runner that is asked to revert reads the two in the other order.
  const run = await store.runs.live(snapshot.detector_id);
  if (!run || isAboutToRewind(run)) return false;
  if (deleted && run.lineage?.active?.number === number) {
    await store.snapshots.amend(snapshot, () => ({ deleted: undefined }));
    return false;
  }
  if (!(await release(store, run, [...replaced, ...(deleted ? checkpointsOf(snapshot) : [])]))) return false;
  if (deleted && upgrade) await store.blobs.deleteOf({ run: upgrade.owner });
  if (deleted) await store.snapshots.delete(snapshot);
  else
    await store.snapshots.amend(snapshot, (current) => ({
      replaced: current.replaced?.filter((key) => !replaced.includes(key)),
    }));
  return true;
}

export async function expireSnapshots(
  store: Store,
  run: StoredRun,
  options?: SnapshotOptions,
): Promise<void> {
  const stored = await store.snapshots.withDeleted(run);
  const listed = stored.filter(({ deleted }) => !deleted);
  const marked = stored.filter(({ deleted, replaced }) => deleted ?? replaced?.length);
  for (const snapshot of expiredOf(listed, options, run.lineage?.active?.number)) {
    const doomed = await store.snapshots.amend(snapshot, ({ retain }) => (retain ? {} : { deleted: true }));
    if (doomed?.deleted) marked.push(doomed);
  }
  for (const snapshot of marked) await finishRemoval(store, snapshot);
}
