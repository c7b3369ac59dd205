import { MEGABYTE } from '../../../common/byte_size';
import { CheckpointError } from '../../engine/state/bytes';
import type { Shelf } from '../../engine/contract';
import { newKey, type BlobOwner, type Blobs } from '../../store/blobs';
import { giveWay } from '../threads/right_of_way';

const REQUEST_BYTES = 2 * MEGABYTE;

/** A shelf in the checkpoint index. It deletes a blob only when no committed checkpoint or snapshot needs it. */
export class StoredShelf implements Shelf {
  /** How many bytes `put` may leave unwritten. They follow once `written` is called. */
  leeway = 0;
  /** The blobs of the active snapshot, which go with that. */
  pinned: ReadonlySet<string> = new Set();
  private unwanted: string[] = [];
  /** Oldest first. */
  private readonly unwritten = new Map<string, Uint8Array>();
  private unwrittenBytes = 0;
  /** The request under way. After one has failed it stays, and nothing more is written. */
  private writing?: Promise<void>;

  constructor(
    private readonly blobs: Pick<Blobs, 'put' | 'get' | 'delete'>,
    public owner: Required<BlobOwner>,
  ) {}

  async put(models: Uint8Array[]): Promise<string[]> {
    if (this.leeway === 0) return this.blobs.put(this.owner, models);
    const keys = models.map(newKey);
    models.forEach((model, m) => {
      this.unwritten.set(keys[m], model);
      this.unwrittenBytes += model.length;
    });
    // Writing would take processor time from the serializing, which is what a round waits for.
    if (this.unwrittenBytes > this.leeway) this.writeOn();
    await giveWay();
    while (this.writing && this.unwrittenBytes > this.leeway) await this.writing;
    return keys;
  }

  async get(keys: string[]): Promise<Uint8Array[]> {
    const waiting = keys.map((key) => this.unwritten.get(key));
    const stored = (await this.blobs.get(keys.filter((_, k) => !waiting[k]))).reverse();
    const found = waiting.map((bytes) => bytes ?? stored.pop());
    if (found.every((bytes) => bytes !== undefined)) return found;
    throw new CheckpointError('a part of it is missing');
  }

  drop(keys: string[]): void {
    for (const key of keys) if (!this.pinned.has(key)) this.unwanted.push(key);
  }

  /** Leaves these blobs to the active snapshot, even those that were dropped while it was being written. */
  pin(keys: string[]): void {
    this.pinned = new Set(keys);
    this.unwanted = this.unwanted.filter((key) => !this.pinned.has(key));
  }

  /** Writes what is left, and resolves once all that was put is stored. */
  async written(): Promise<void> {
    this.writeOn();
    while (this.writing) await this.writing;
  }

  /** Gives up what is unwritten, and resolves once no request is under way. */
  async abandon(): Promise<void> {
    this.unwritten.clear();
    await this.written().catch(() => undefined);
  }

  /** Deletes what was dropped, except what the committed checkpoint holds. */
  async tidy(committed: ReadonlySet<string>): Promise<void> {
    await this.blobs.delete(this.unwanted.filter((key) => !committed.has(key)));
    this.unwanted = this.unwanted.filter((key) => committed.has(key));
  }

  private writeOn(): void {
    if (this.writing || this.unwritten.size === 0) return;
    this.writing = this.writeOldest().then(() => {
      this.writing = undefined;
      this.writeOn();
    });
    this.writing.catch(() => undefined);
  }

  private async writeOldest(): Promise<void> {
    await giveWay(true);
    const batch = new Map<string, Uint8Array>();
    let bytes = 0;
    for (const [key, model] of this.unwritten) {
      batch.set(key, model);
      if ((bytes += model.length) >= REQUEST_BYTES) break;
    }
    await this.blobs.put(this.owner, [...batch.values()], [...batch.keys()]);
    for (const key of batch.keys()) this.unwritten.delete(key);
    this.unwrittenBytes -= bytes;
  }
}
