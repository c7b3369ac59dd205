import type { DetectorConfig } from '../../../common/detector';
import { ByteReader, ByteWriter, CheckpointError } from '../../engine/state/bytes';
import type { RuleContext } from '../../engine/contract';
import type { Blobs } from '../../store/blobs';
import { seal, unseal } from '../../store/formats';

/** All that decides results besides the rows. It changes only at a checkpoint, so a replay is exact. */
export interface Conditions {
  config: DetectorConfig;
  context: RuleContext;
  maxEntities: number;
}

/** Where the input stands, apart from the engine's cursor. */
export interface Marks {
  /** A feed that starts inside an interval leaves out the documents before this time. */
  notBefore?: number;
  /** How many documents the run had counted at the checkpoint. */
  documents?: number;
  /** The times of the earliest and the latest posted document. */
  earliest?: number;
  latest?: number;
}

/** A checkpoint's own blob: the engine's head, and what is needed to go on from it. */
export interface Manifest {
  conditions: Conditions;
  marks: Marks;
  keys: string[];
  head: Uint8Array;
}

export function encodeManifest({ head, ...described }: Manifest): Uint8Array {
  const json = Buffer.from(JSON.stringify(seal('checkpoint', described)));
  return new ByteWriter().version(1).bytes(json).bytes(head).finish();
}

export function decodeManifest(bytes: Uint8Array): Manifest {
  const reader = new ByteReader(bytes);
  reader.version('manifest', 1);
  const described = unseal<Omit<Manifest, 'head'>>(
    'checkpoint',
    JSON.parse(new TextDecoder().decode(reader.bytes())),
  );
  return { ...described, head: reader.bytes() };
}

/** All blobs of the checkpoint with this key. Undefined if it cannot be read. */
export async function blobsOf(blobs: Blobs, key: string): Promise<string[] | undefined> {
  const [bytes] = await blobs.get([key]);
  try {
    return bytes && [key, ...decodeManifest(bytes).keys];
  } catch (error) {
    if (error instanceof CheckpointError) return undefined;
    throw error;
  }
}
