import type { DetectorConfig } from '../../../common/detector';
import type { Unscored } from '../../../common/run';
import type { SavedIntake } from '../buckets/intake';
import type { Share } from '../capacity';
import { ByteReader, ByteWriter, CheckpointError } from './bytes';
import { modelFingerprint } from './fingerprint';
import { packState, unpackState } from './json_state';
import type { SavedRegistry } from './entity_registry';
import type { NormalizationState } from '../scores/normalize';

const FORMAT = 1;

/** Where a detector stands. */
export interface Ledger {
  /** The start of the first open interval. */
  cursor?: number;
  /** Intervals closed since the first row. */
  tick: number;
  lastDataTime?: number;
  lateRows: number;
  /** In the last interval with data. */
  leftOut: number;
  unscored?: Unscored;
  /** The number of categories before each of the latest intervals. */
  categoryCounts?: number[];
  /** Intervals in which anything was left out. */
  leftShort: number;
  peakBytes: number;
  normalization: NormalizationState;
  /** Only in the checkpoint of a partition. */
  share?: Share;
}

/** All of a checkpoint but its models. */
export interface Head {
  ledger: Ledger;
  /** The entity registries, under their stored name. */
  rosters: SavedRegistry[];
  intake: SavedIntake;
  categorizer?: Uint8Array;
}

export function newLedger(cursor: number | undefined): Ledger {
  const normalization = { worst: 0, since: 0, pending: [] };
  return { cursor, tick: 0, lateRows: 0, leftOut: 0, leftShort: 0, peakBytes: 0, normalization };
}

export function writeHead(config: DetectorConfig, { categorizer, ...state }: Head): Uint8Array {
  return new ByteWriter()
    .version(FORMAT)
    .string(modelFingerprint(config))
    .bytes(packState(FORMAT, state))
    .bytes(categorizer ?? new Uint8Array())
    .finish();
}

export function readHead(config: DetectorConfig, bytes: Uint8Array): Head {
  const reader = new ByteReader(bytes);
  reader.version('detector', FORMAT);
  if (reader.string() !== modelFingerprint(config)) {
    throw new CheckpointError('it was made with other model settings');
  }
  return { ...unpackState<Head>('detector', FORMAT, reader.bytes()), categorizer: reader.bytes() };
}
