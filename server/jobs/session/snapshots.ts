/** A runner's part in snapshots: taking them, and finding one to go back to. */
import { version } from '../../../package.json';
import type { SnapshotChange } from '../../../common/snapshot';
import { CheckpointError } from '../../engine/state/bytes';
import { reopened } from '../../engine/state/saved_models';
import { keyOf } from '../../store/runs';
import type { SnapshotPart, StoredSnapshot } from '../../store/snapshots';
import { isAncestor, withSnapshot } from '../runs/lineage';
import type { Progress } from '../threads/protocol';
import { modelKey } from './conditions';
import { decodeManifest, type Manifest } from './manifest';
import type { StoredShelf } from './stored_shelf';
import { checkpoint, type Bare, type Work } from './work';

/** A snapshot, with the run's own part of it. */
export interface Candidate {
  snapshot: StoredSnapshot;
  part: SnapshotPart;
}

export type Opened = Candidate & { manifest: Manifest };

/** Makes the model, as it stands, the active snapshot. */
export async function takeSnapshot(work: Work, change: SnapshotChange): Promise<void> {
  if (work.model.workMs > 0 || !work.progress.checkpoint) await checkpoint(work);
  await fileSnapshot(work, change);
}

/** Makes the last checkpoint the active snapshot. `standing` is the run's progress then, if it has gone on since. */
export async function fileSnapshot(
  work: Work,
  { description = '', retain = false }: SnapshotChange,
  standing: Progress = { ...work.progress, ...work.model.standing(work.detector) },
): Promise<void> {
  const { store, detector, run, progress, model } = work;
  const { checkpoint: saved, origin, cursor, counts, settled_counts, timing, forgotten } = standing;
  if (!saved || !standing.model) return;
  const lineage = (progress.lineage = withSnapshot(standing, saved.key, run.token, Date.now()));
  const part: SnapshotPart = {
    ...{ run: keyOf(run), checkpoint: saved, abandoned: lineage.abandoned },
    ...{ origin, cursor, counts, settled_counts, timing, forgotten },
    model: { ...standing.model, models: [] },
  };
  const { last: number, time } = lineage;
  const { model_key } = progress;
  await store.snapshots.put(
    { detector_id: detector.id, number, time, description, retain, version, model_key, parts: [part] },
    run.token,
  );
  model.pin();
}

export function candidateOf({ run }: Pick<Bare, 'run'>, snapshot: StoredSnapshot): Candidate | undefined {
  const part = snapshot.parts.find((each) => each.run === keyOf(run));
  return part && { snapshot, part };
}

/** The snapshots that the model descends from and that had learned nothing past `time`, the latest first. */
export async function ancestorsUntil(
  at: Pick<Bare, 'store' | 'detector' | 'run'>,
  time: number,
): Promise<Candidate[]> {
  const key = modelKey(at.detector);
  return (await at.store.snapshots.of(at.run))
    .filter(
      ({ number, model_key, damage }) => model_key === key && !damage && isAncestor(at.run.lineage, number),
    )
    .flatMap((snapshot) => candidateOf(at, snapshot) ?? [])
    .filter(({ part }) => (part.cursor ?? Infinity) <= time);
}

/** Reads all of it, so that nothing is given up for a snapshot that is damaged. One that is gets marked. */
export async function opened(
  { store }: Bare,
  shelf: StoredShelf,
  candidate: Candidate,
): Promise<Opened | undefined> {
  try {
    const manifest = decodeManifest((await shelf.get([candidate.part.checkpoint.key]))[0]);
    await reopened(manifest.conditions.config, manifest, shelf, false);
    return { ...candidate, manifest };
  } catch (error) {
    if (!(error instanceof CheckpointError)) throw error;
    await store.snapshots.amend(candidate.snapshot, () => ({ damage: error.message }));
    return undefined;
  }
}

export async function lastSoundAncestor(
  bare: Bare,
  shelf: StoredShelf,
  until: number,
): Promise<Opened | undefined> {
  for (const candidate of await ancestorsUntil(bare, until)) {
    const sound = await opened(bare, shelf, candidate);
    if (sound) return sound;
  }
  return undefined;
}
