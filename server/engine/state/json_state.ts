import { ByteReader, ByteWriter, CheckpointError } from './bytes';

/** Plain data as checksummed bytes. JSON keeps every finite number exactly, and no other. */
export function packState(version: number, state: unknown): Uint8Array {
  return new ByteWriter()
    .version(version)
    .bytes(new TextEncoder().encode(JSON.stringify(state)))
    .finish();
}

export function unpackState<State>(part: string, latest: number, bytes: Uint8Array): State {
  const reader = new ByteReader(bytes);
  reader.version(part, latest);
  const text = new TextDecoder().decode(reader.bytes());
  try {
    return JSON.parse(text) as State;
  } catch {
    throw new CheckpointError(`it holds something else in place of its ${part}`);
  }
}
