export const MAX_TREES: u32 = 50;
export const SAMPLES: u32 = 256;
/** A sample is inserted before the one it replaces is removed. */
export const MAX_SLOTS: u32 = SAMPLES + 1;
export const MAX_FEATURES: u32 = 10;
export const MAX_DIMENSIONS: u32 = 128 * MAX_FEATURES;
/** Leaves address the ring with 16 bits. */
export const MAX_STEPS: u32 = 65536;
export const MAX_BOXES: u32 = 4;
export const MAX_BOX_BYTES: u32 = MAX_DIMENSIONS * 4;
export const HEADER_BYTES: u32 = 80;
export const TREE_HEADER_BYTES: u32 = 12;

export const MAX_IMAGE_BYTES: u32 =
  HEADER_BYTES +
  MAX_TREES * (TREE_HEADER_BYTES + MAX_SLOTS * 6 + 16 + MAX_BOXES * MAX_BOX_BYTES) +
  MAX_STEPS * MAX_FEATURES * 2;

/** The open forest, in one block: its header, its trees, then its ring of points. */
export const IMAGE = memory.data(MAX_IMAGE_BYTES + 16, 16);
/** Holds the old image while a new one is laid out, and a checkpoint while it is written or read. */
export const SPARE = memory.data(MAX_IMAGE_BYTES * 2, 16);

@unmanaged
export class Header {
  random: u64;
  features: u32;
  shingleSize: u32;
  dimensions: u32;
  /** A point takes this many SIMD vectors of eight values. */
  vectors: u32;
  /** A node has 24 bits for dimension and cut: above 512 dimensions, values give up this many. */
  coarseness: u32;
  /** Updates since the ring was last checked against its limit. */
  unchecked: u32;
  slotCapacity: u32;
  boxCapacity: u32;
  /** Offsets within a tree, and its size. */
  leavesAt: u32;
  boxesAt: u32;
  treeBytes: u32;
  /** The ring's address. A step of it is one interval: a value for each feature. */
  ring: u32;
  steps: u32;
  stepCapacity: u32;
  imageBytes: u32;
  trees: u32;
}

export function header(): Header {
  return changetype<Header>(IMAGE);
}

/** A set of trees has a bit for each. */
export function allTrees(): u64 {
  return (u64(1) << header().trees) - 1;
}

/** The trees, rounded up to whole vectors of four. */
export function lanes(): u32 {
  return (header().trees + 3) & ~3;
}
