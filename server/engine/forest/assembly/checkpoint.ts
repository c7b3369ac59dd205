import { bytesPassed, readBits, readGolomb, rewind, widthOf, writeBits, writeGolomb } from './bits';
import { header, MAX_SLOTS, MAX_STEPS, SAMPLES } from './image';
import { rebuildBoxes } from './kept_boxes';
import { compactRing, plan, refit } from './layout';
import { MAX_VALUE, pointAt, ZERO } from './points';
import {
  copiesOf,
  cutNode,
  cutOf,
  dimensionOf,
  firstOf,
  isPile,
  leftOf,
  leftSlotsOf,
  pileNode,
  rightOf,
  slotsOf,
  topOf,
  Tree,
  wholeTree,
} from './tree';

// The trees, as bits: the generator (64), updates since the ring was checked (16), steps (17), the ring's
// values; then for each tree its slots less one (8), and its nodes and leaves in preorder. No box or capacity is in it.

const VALUE_ORDER: u32 = 8;

let sound = true;

/** Notes a number that no forest would have written, and replaces it so that reading stays in bounds. */
function atMost(largest: u32, value: u32): u32 {
  if (value > largest) sound = false;
  return min(value, largest);
}

/** Values gather around zero: 0, -1, 1, -2, ... get ever longer codes. */
function writeValue(value: u32): void {
  const signed = (i32(value) - ZERO) >> header().coarseness;
  writeGolomb((signed << 1) ^ (signed >> 31), VALUE_ORDER);
}

function readValue(): u32 {
  const code = readGolomb(VALUE_ORDER);
  return atMost(MAX_VALUE, ZERO + ((i32(code >> 1) ^ -i32(code & 1)) << header().coarseness));
}

function lastStart(): u32 {
  return header().steps - header().shingleSize;
}

function writeSubtree(tree: Tree, subtree: u32): void {
  while (slotsOf(subtree) > 1) {
    const node = tree.node(topOf(subtree));
    if (slotsOf(subtree) === 2) writeBits(u32(isPile(node)), 1);
    if (isPile(node)) {
      writeBits(copiesOf(node), 8);
      break;
    }
    writeBits(leftSlotsOf(node) - 1, widthOf(slotsOf(subtree) - 2));
    writeBits(dimensionOf(node), widthOf(header().dimensions - 1));
    writeValue(cutOf(node));
    writeSubtree(tree, leftOf(subtree, node));
    subtree = rightOf(subtree, node);
  }
  writeBits(tree.leaf(firstOf(subtree)), widthOf(lastStart()));
}

function readUpTo(largest: u32): u32 {
  return atMost(largest, readBits(widthOf(largest)));
}

/** Returns the subtree's number of samples. */
function readSubtree(tree: Tree, subtree: u32): u32 {
  let mass: u32 = 0;
  while (slotsOf(subtree) > 1) {
    if (slotsOf(subtree) === 2 && readBits(1)) {
      const copies = readBits(8);
      store<u32>(tree.nodeAddress(topOf(subtree)), pileNode(copies));
      mass += copies;
      break;
    }
    const leftSlots = 1 + readUpTo(slotsOf(subtree) - 2);
    const dimension = readUpTo(header().dimensions - 1);
    const cut = atMost(MAX_VALUE + 1 - (2 << header().coarseness), readValue());
    const node = cutNode(dimension, cut, leftSlots);
    store<u32>(tree.nodeAddress(topOf(subtree)), node);
    mass += readSubtree(tree, leftOf(subtree, node));
    subtree = rightOf(subtree, node);
  }
  tree.setLeaf(subtree, readUpTo(lastStart()));
  return mass + slotsOf(subtree);
}

/** Writes the open forest to the spare block, and returns its length. */
export function writeCheckpoint(): u32 {
  compactRing();
  const forest = header();
  rewind();
  writeBits(u32(forest.random), 32);
  writeBits(u32(forest.random >> 32), 32);
  writeBits(forest.unchecked, 16);
  writeBits(forest.steps, 17);
  for (let at = pointAt(0), end = pointAt(forest.steps); at < end; at += 2) writeValue(load<u16>(at));
  for (let t: u32 = 0; t < header().trees && forest.steps > 0; t++) {
    const tree = Tree.at(t);
    writeBits(tree.slots - 1, 8);
    writeSubtree(tree, wholeTree(tree.slots));
  }
  return bytesPassed();
}

/** Reads the spare block into a forest just created. Tells whether it was a checkpoint of that length. */
export function readCheckpoint(length: u32): bool {
  const forest = header();
  sound = true;
  rewind();
  forest.random = u64(readBits(32)) | (u64(readBits(32)) << 32);
  forest.unchecked = readBits(16);
  const steps = atMost(MAX_STEPS - forest.shingleSize, readBits(17));
  if (steps < forest.shingleSize) return steps === 0 && bytesPassed() === length;
  plan(MAX_SLOTS, MAX_STEPS);
  forest.steps = steps;
  for (let at = pointAt(0), end = pointAt(steps); at < end; at += 2) store<u16>(at, readValue());
  for (let t: u32 = 0; t < header().trees; t++) {
    const tree = Tree.at(t);
    const slots = readBits(8) + 1;
    tree.slots = u16(slots);
    tree.mass = u16(atMost(SAMPLES, readSubtree(tree, wholeTree(slots))));
    rebuildBoxes(tree);
  }
  refit();
  return sound && bytesPassed() === length;
}
