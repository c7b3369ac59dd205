import { CHANGES, forgetChanges, noteAllChanged } from './changes';
import { allTrees, header, HEADER_BYTES, IMAGE, MAX_IMAGE_BYTES, SPARE } from './image';
import { imputeQuery } from './impute';
import { plan } from './layout';
import { EXCHANGE, markLanes, readQuery } from './points';
import { offerQuery, plantFirst } from './sampler';
import { attributeWalk, scoreWalk } from './score';
import { climb } from './climb';
import { descend } from './descent';

export { listChanges } from './changes';
export { readCheckpoint, writeCheckpoint } from './checkpoint';

export const imageAt = IMAGE;
export const exchangeAt = EXCHANGE;
export const changesAt = CHANGES;
export const checkpointAt = SPARE;
export const maxCheckpointBytes = MAX_IMAGE_BYTES * 2;

/** The rows of the query's walk through all trees, or 0 when there is none to reuse. */
let walkedRows: u32 = 0;

function walkQuery(): void {
  if (!readQuery() && walkedRows > 0) return;
  walkedRows = descend();
  climb(allTrees());
}

/** Call after copying a forest's image in. */
export function open(): void {
  markLanes();
  forgetChanges();
  walkedRows = 0;
}

export function create(features: u32, shingleSize: u32, trees: u32, seed: u32): void {
  memory.fill(IMAGE, 0, HEADER_BYTES);
  const forest = header();
  forest.random = u64(seed) << 32;
  forest.trees = trees;
  forest.features = features;
  forest.shingleSize = shingleSize;
  forest.dimensions = features * shingleSize;
  forest.vectors = (forest.dimensions + 7) >> 3;
  forest.coarseness = 32 - clz((forest.dimensions - 1) >> 9);
  plan(3, shingleSize);
  memory.fill(IMAGE + HEADER_BYTES, 0, forest.imageBytes - HEADER_BYTES);
  open();
  noteAllChanged();
}

export function imageBytes(): u32 {
  return header().imageBytes;
}

export function score(): f64 {
  if (header().steps === 0) return 0;
  walkQuery();
  return scoreWalk(walkedRows);
}

export function attribute(): void {
  if (header().steps === 0) return memory.fill(EXCHANGE, 0, header().dimensions * 8);
  walkQuery();
  attributeWalk();
}

export function impute(): void {
  if (readQuery()) walkedRows = 0;
  if (header().steps > 0) imputeQuery();
}

export function learn(chance: f64): void {
  const walked = !readQuery() && walkedRows > 0;
  walkedRows = 0;
  if (header().steps === 0) plantFirst();
  else offerQuery(chance, walked);
}
