/** How a run's model descends from its snapshots, as pure functions. */
import type { Detector } from '../../../common/detector';
import { HOUR } from '../../../common/duration';
import { hashString } from '../../engine/random';
import type { SnapshotPart } from '../../store/snapshots';
import type { Lineage } from '../../store/stored_run';
import type { Progress } from '../threads/protocol';

const NONE: Lineage = { last: 0, time: 0, token: 0, sealed: 0, abandoned: [] };

/** Equal for as long as a model learns nothing. */
function markOf({ cursor, counts }: Progress): string {
  return `${cursor} ${counts.input_record_count}`;
}

/** Whether the model knows anything that no snapshot does. */
export function hasNews(progress: Progress): boolean {
  const { counts, lineage, relearning } = progress;
  return (
    counts.input_record_count + counts.bucket_count > 0 && !relearning && lineage?.mark !== markOf(progress)
  );
}

/** From 3 to 4 hours unless it is set, so that detectors which were started together drift apart. */
export function snapshotInterval({ id, snapshots }: Detector): number {
  return snapshots?.interval_ms ?? 3 * HOUR + ((hashString(id, 0) >>> 0) % HOUR);
}

/** Saving a large model is much work, so without an interval of its own it waits for a checkpoint. */
export function isSnapshotDue(detector: Detector, progress: Progress, saves: boolean, now: number): boolean {
  if (progress.backlog || !hasNews(progress)) return false;
  if (!saves && detector.snapshots?.interval_ms === undefined) return false;
  return now - (progress.lineage?.time ?? 0) >= snapshotInterval(detector);
}

/** With the committed checkpoint as the next snapshot, taken under `token`. */
export function withSnapshot(progress: Progress, key: string, token: number, time: number): Lineage {
  const lineage = progress.lineage ?? NONE;
  const last = lineage.last + 1;
  const active = { number: last, key };
  return { ...lineage, last, time, token, sealed: lineage.token, active, mark: markOf(progress) };
}

/** Once the model has gone back to a snapshot, or without one to nothing. */
export function descended(progress: Progress, from?: { number: number; part: SnapshotPart }): Lineage {
  const lineage = progress.lineage ?? NONE;
  const { number = 0, part } = from ?? {};
  const later: Lineage['abandoned'] = number < lineage.last ? [[number + 1, lineage.last]] : [];
  return {
    ...lineage,
    sealed: lineage.token,
    active: part && { number, key: part.checkpoint.key },
    abandoned: [...(part?.abandoned ?? []), ...later],
    mark: progress.relearning ? undefined : markOf(progress),
  };
}

export function isAncestor({ abandoned }: Lineage = NONE, number: number): boolean {
  return !abandoned.some(([first, last]) => first <= number && number <= last);
}
