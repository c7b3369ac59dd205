import { Box } from './box';
import { header, MAX_BOXES, SAMPLES } from './image';
import { pointAt } from './points';
import { firstOf, leftOf, NO_NODE, rightOf, slotsOf, topOf, Tree, wholeTree } from './tree';

// Only the largest few subtrees of a tree keep their boxes. The others' are worked out from their leaves.
const MIN_SLOTS: u32 = 24;

const CHOSEN = memory.data(MAX_BOXES * 4, 4);
const CANDIDATES = memory.data((MAX_BOXES + 1) * 4, 4);

/** Leaves of one vector are scanned about as fast as a kept box is looked up and maintained. */
export function boxCapacityFor(slotCapacity: u32): u32 {
  return header().vectors === 1 ? 0 : (slotCapacity * MAX_BOXES) / SAMPLES;
}

function boxAt(tree: Tree, index: u32): Box {
  return changetype<Box>(changetype<usize>(tree) + header().boxesAt + index * header().vectors * 32);
}

/** For a subtree of at least `tree.boxedSlots` slots. */
export function keptBox(tree: Tree, subtree: u32): Box {
  return boxAt(tree, ctz(tree.boxesOf(topOf(subtree))));
}

/** Lists the largest subtrees, each after its parent, and returns their number. */
function chooseSubtrees(tree: Tree): u32 {
  store<u32>(CANDIDATES, wholeTree(tree.slots));
  let count: u32 = 0;
  while (true) {
    let best = CANDIDATES;
    let most: u32 = 0;
    for (let at = CANDIDATES; at <= CANDIDATES + count * 4; at += 4) {
      best = select(at, best, slotsOf(load<u32>(at)) > most);
      most = max(most, slotsOf(load<u32>(at)));
    }
    if (count === header().boxCapacity || most < MIN_SLOTS) {
      tree.boxedSlots = u16(max(most + 1, MIN_SLOTS));
      return count;
    }
    const subtree = load<u32>(best);
    const node = tree.node(topOf(subtree));
    store<u32>(best, leftOf(subtree, node));
    store<u32>(CANDIDATES + (count + 1) * 4, rightOf(subtree, node));
    store<u32>(CHOSEN + count++ * 4, subtree);
  }
}

function include(box: Box, vector: u32, tree: Tree, subtree: u32): void {
  if (slotsOf(subtree) < u32(tree.boxedSlots)) {
    box.cover(vector, tree.leafAddress(firstOf(subtree)), slotsOf(subtree));
  } else {
    const inner = keptBox(tree, subtree);
    box.stretch(vector, inner.low(vector), inner.high(vector));
  }
}

function recompute(box: Box, vector: u32, tree: Tree, subtree: u32): void {
  const node = tree.node(topOf(subtree));
  box.clear(vector);
  include(box, vector, tree, leftOf(subtree, node));
  include(box, vector, tree, rightOf(subtree, node));
}

/** Brings the boxes up to date, after a sample came into `addedSlot` and the point at `removed` (or 0) left. */
export function mendBoxes(tree: Tree, addedSlot: u32, removed: usize): void {
  tree.boxedSlots = u16.MAX_VALUE;
  if (header().boxCapacity === 0) return;
  const count = chooseSubtrees(tree);
  const vectors = header().vectors;
  let taken: u32 = 0;
  for (let i: u32 = 0; i < count; i++) taken |= tree.boxesOf(topOf(load<u32>(i * 4, CHOSEN)));
  for (let index: u32 = 0; index < MAX_BOXES; index++) {
    if (!(taken & (1 << index))) tree.assignBox(index, NO_NODE);
  }
  const added = pointAt(tree.leaf(addedSlot));
  for (let i = i32(count) - 1; i >= 0; i--) {
    const subtree = load<u32>(i * 4, CHOSEN);
    const fresh = tree.boxesOf(topOf(subtree)) === 0;
    if (fresh) tree.assignBox(ctz(tree.boxesOf(NO_NODE)), topOf(subtree));
    const box = keptBox(tree, subtree);
    const grew = addedSlot - firstOf(subtree) < slotsOf(subtree);
    for (let v: u32 = 0; v < vectors; v++) {
      if (fresh || (removed !== 0 && box.touches(v, removed))) recompute(box, v, tree, subtree);
      else if (grew) box.stretch(v, v128.load(added + v * 16), v128.load(added + v * 16));
    }
  }
}

export function rebuildBoxes(tree: Tree): void {
  for (let index: u32 = 0; index < MAX_BOXES; index++) tree.assignBox(index, NO_NODE);
  mendBoxes(tree, 0, 0);
}
