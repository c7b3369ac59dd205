import { CheckpointError } from '../../engine/state/bytes';
import type { Shelf } from '../../engine/contract';
import type { BlobOwner, Blobs } from '../../store/blobs';

/** A shelf in the checkpoint index. It deletes a blob only when no committed checkpoint or snapshot needs it. */
export class StoredShelf implements Shelf {
  /** The blobs of the active snapshot, which go with that. */
  pinned: ReadonlySet<string> = new Set();
  private unwanted: string[] = [];

  constructor(
    private readonly blobs: Blobs,
    public owner: Required<BlobOwner>,
  ) {}

  put(models: Uint8Array[]): Promise<string[]> {
    return this.blobs.put(this.owner, models);
  }

  async get(keys: string[]): Promise<Uint8Array[]> {
    const found = await this.blobs.get(keys);
    if (found.every((bytes) => bytes !== undefined)) return found;
    throw new CheckpointError('a part of it is missing');
  }

  drop(keys: string[]): void {
    for (const key of keys) if (!this.pinned.has(key)) this.unwanted.push(key);
  }

  /** Deletes what was dropped, except what the committed checkpoint holds. */
  async tidy(committed: ReadonlySet<string>): Promise<void> {
    await this.blobs.delete(this.unwanted.filter((key) => !committed.has(key)));
    this.unwanted = this.unwanted.filter((key) => committed.has(key));
  }
}
