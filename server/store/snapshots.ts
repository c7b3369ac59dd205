import type { Collection } from './collection';
import { isRewind, type CheckpointRef, type Lineage, type StoredRun } from './stored_run';

/** What a run goes back to with its model. */
export type RunStanding = Pick<
  StoredRun,
  'origin' | 'cursor' | 'counts' | 'settled_counts' | 'timing' | 'model' | 'forgotten'
>;

/** One run's share of a snapshot. It names blobs of the checkpoint index, and copies none. */
export interface SnapshotPart extends RunStanding {
  /** The run's key. */
  run: string;
  checkpoint: CheckpointRef;
  abandoned: Lineage['abandoned'];
}

export interface StoredSnapshot {
  detector_id: string;
  number: number;
  time: number;
  description: string;
  retain: boolean;
  /** The release that wrote it. */
  version: string;
  /** The digest of the settings that its model depends on. */
  model_key?: string;
  parts: SnapshotPart[];
  /** Why it was found unreadable. */
  damage?: string;
  /** Until an upgrade has succeeded. It writes its blobs under the name `owner`. */
  upgrade?: { instance: string; owner: string; error?: string };
  /** The keys of checkpoints that an upgrade has replaced, until their blobs are deleted. */
  replaced?: string[];
  /** It is no longer listed, and goes once its blobs have. */
  deleted?: true;
}

type Named = Pick<StoredSnapshot, 'detector_id' | 'number'>;

const idOf = ({ detector_id, number }: Named): string => `${detector_id}:${number}`;

/** A snapshot is written before its run's commit, and counts once the run's lineage has reached its number. */
export class Snapshots {
  constructor(private readonly collection: Collection<StoredSnapshot>) {}

  /** The newest first. */
  async of(run: StoredRun | undefined): Promise<StoredSnapshot[]> {
    return (await this.withDeleted(run)).filter(({ deleted }) => !deleted);
  }

  async withDeleted(run: StoredRun | undefined): Promise<StoredSnapshot[]> {
    const last = run?.lineage?.last;
    if (!last) return [];
    const stored = await this.collection.list(`${run.detector_id}:`);
    return stored.filter(({ number }) => number <= last).sort((a, b) => b.number - a.number);
  }

  async get(run: StoredRun | undefined, number: number): Promise<StoredSnapshot | undefined> {
    if (!run?.lineage || !(number <= run.lineage.last)) return undefined;
    const stored = await this.collection.get(idOf({ detector_id: run.detector_id, number }));
    return stored?.deleted ? undefined : stored;
  }

  /** Replaces what an uncommitted step wrote under the same number. */
  put(snapshot: StoredSnapshot, token: number): Promise<void> {
    return this.collection.putAll([[idOf(snapshot), snapshot]], token);
  }

  /** Undefined if it is gone. */
  amend(
    snapshot: Named,
    change: (current: StoredSnapshot) => Partial<StoredSnapshot>,
  ): Promise<StoredSnapshot | undefined> {
    return this.collection.update(idOf(snapshot), (current) => current && { ...current, ...change(current) });
  }

  async delete(snapshot: Named): Promise<void> {
    await this.collection.delete(idOf(snapshot));
  }

  async deleteOf(detectorId: string): Promise<void> {
    await this.collection.deleteAll((await this.collection.list(`${detectorId}:`)).map(idOf));
  }
}

/** Whether a runner may be about to take up any of the run's snapshots. */
export function isAboutToRewind({ letters }: StoredRun): boolean {
  return letters.some(({ request, outcome }) => !outcome && isRewind(request));
}

/** The earliest time up to which all of its parts have learned. */
export function learnedUntil({ parts }: StoredSnapshot): number | undefined {
  const cursors = parts.flatMap(({ cursor }) => cursor ?? []);
  return cursors.length > 0 ? Math.min(...cursors) : undefined;
}
