import { randomBytes } from 'node:crypto';
import { MEGABYTE } from '../../common/byte_size';
import { LIMITS } from '../../common/limits';
import { bulkAmend, bulkWrite, operation } from './bulk';
import type { OwnedIndex } from './owned_index';
import { all, not } from './queries';

const PART_BYTES = MEGABYTE;
/** A blob of one part is usually a model, of a twentieth of a part's size. */
const A_REQUEST = { parts: 16, small: 128 };

/** Whose bytes these are. Uploads belong to no lease and have no token. */
export interface BlobOwner {
  detector_id: string;
  run: string;
  token?: number;
}

/** A key ends in the number of its parts. */
export function newKey({ length }: Uint8Array): string {
  const name = randomBytes(12).toString('base64url');
  return `${name}.${Math.ceil(length / PART_BYTES) || 1}`;
}

function partIds(key: string): string[] {
  return Array.from({ length: Number(key.split('.')[1]) }, (_, part) => `${key}.${part}`);
}

function* partsOf(owner: BlobOwner, keys: string[], blobs: Uint8Array[]): Generator<string> {
  for (const [position, key] of keys.entries()) {
    const { buffer, byteOffset, length } = blobs[position];
    const bytes = Buffer.from(buffer, byteOffset, length);
    for (const [part, _id] of partIds(key).entries()) {
      const data = bytes.toString('base64', part * PART_BYTES, (part + 1) * PART_BYTES);
      // Base64 needs no escaping, and is nearly all of the document.
      yield `${operation('index', { _id }, { ...owner, key }).slice(0, -2)},"data":"${data}"}\n`;
    }
  }
}

/** Bytes that are written once and never changed: checkpoints, shelved models and posted documents. */
export class Blobs {
  constructor(private readonly index: OwnedIndex) {}

  async put(owner: BlobOwner, blobs: Uint8Array[], keys = blobs.map(newKey)): Promise<string[]> {
    await bulkWrite(this.index, partsOf(owner, keys, blobs));
    return keys;
  }

  /** Undefined for a blob of which a part is missing. */
  async get(keys: string[]): Promise<Array<Uint8Array | undefined>> {
    const ids = keys.flatMap(partIds);
    const parts: Array<Buffer | undefined> = [];
    const atOnce = ids.length > keys.length ? A_REQUEST.parts : A_REQUEST.small;
    for (let at = 0; at < ids.length; at += atOnce) {
      const stored = await this.index.getAll<{ data?: string }>(ids.slice(at, at + atOnce));
      for (const part of stored) parts.push(part && Buffer.from(part.value.data ?? '', 'base64'));
    }
    let next = 0;
    return keys.map((key) => {
      const own = parts.slice(next, (next += partIds(key).length));
      return own.every((part) => part !== undefined) ? Buffer.concat(own) : undefined;
    });
  }

  async delete(keys: string[]): Promise<void> {
    const deletions = keys.flatMap(partIds).map((_id) => operation('delete', { _id }));
    await bulkAmend(this.index.cluster, this.index.alias, deletions);
  }

  /** Deletes what a run has left behind after the token `since` and up to its own, except `keep`. */
  async sweep({ run, token }: Required<BlobOwner>, keep: string[], since?: number): Promise<void> {
    const kept = { ids: { values: keep.flatMap(partIds) } };
    await this.index.deleteByQuery(
      all({ term: { run } }, { range: { token: { gt: since, lte: token } } }, not(kept)),
    );
  }

  /** The ids of the detectors that have any. */
  async owners(): Promise<string[]> {
    const aggs = { owners: { terms: { field: 'detector_id', size: 2 * LIMITS.resultWindow } } };
    const reply = await this.index.search<unknown, { owners: { buckets: Array<{ key: string }> } }>({
      size: 0,
      aggs,
    });
    return reply.aggregations?.owners.buckets.map(({ key }) => key) ?? [];
  }

  async deleteOf(owner: { detector_id: string } | { run: string }): Promise<void> {
    await this.index.deleteByQuery({ term: owner });
  }
}
