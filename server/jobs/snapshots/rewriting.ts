import { reopened } from '../../engine/state/saved_models';
import type { SnapshotPart, StoredSnapshot } from '../../store/snapshots';
import type { Store } from '../../store/store';
import { decodeManifest, encodeManifest } from '../session/manifest';
import { StoredShelf } from '../session/stored_shelf';

/** In a worker: the snapshot's parts in today's format. What is in that format already stays shared. */
export async function rewrittenParts(
  store: Store,
  snapshot: StoredSnapshot,
  owner: string,
): Promise<SnapshotPart[]> {
  // No run's sweep reaches the blobs of another owner.
  const shelf = new StoredShelf(store.blobs, { detector_id: snapshot.detector_id, run: owner, token: 0 });
  const parts: SnapshotPart[] = [];
  for (const part of snapshot.parts) {
    const [saved] = await shelf.get([part.checkpoint.key]);
    const manifest = decodeManifest(saved);
    const bytes = encodeManifest({
      ...manifest,
      ...(await reopened(manifest.conditions.config, manifest, shelf, true)),
    });
    const [key] = Buffer.compare(bytes, saved) === 0 ? [part.checkpoint.key] : await shelf.put([bytes]);
    parts.push({ ...part, checkpoint: { ...part.checkpoint, key } });
  }
  return parts;
}
