import { Box } from './box';
import { header, MAX_BOXES } from './image';
import { pointAt } from './points';
import { firstOf, leftOf, rightOf, slotsOf, topOf, Tree, wholeTree } from './tree';

// Only the largest few subtrees of a tree keep their boxes. The tree's header lists their top nodes.
const TAGS_AT: u32 = 4;
const NO_NODE: u8 = 255;
const MIN_SLOTS: u32 = 24;

const CHOSEN = memory.data(MAX_BOXES * 4, 4);
const CANDIDATES = memory.data((MAX_BOXES + 1) * 4, 4);

/** Leaves of one vector are scanned about as fast as a kept box would be maintained. */
export function boxCapacityFor(slotCapacity: u32): u32 {
  return header().vectors == 1 ? 0 : slotCapacity / 64;
}

/** Which of the tree's boxes belongs to a node: `MAX_BOXES` or more when none does. */
export function boxIndexOf(tree: Tree, node: u32): u32 {
  return ctz(i8x16.bitmask(i8x16.eq(v128.load(changetype<usize>(tree)), i8x16.splat(i8(node)))) >> TAGS_AT);
}

export function keptBox(tree: Tree, index: u32): Box {
  return changetype<Box>(changetype<usize>(tree) + header().boxesAt + index * header().vectors * 32);
}

/** Lists the largest subtrees, each after its parent. */
function chooseSubtrees(tree: Tree): u32 {
  store<u32>(CANDIDATES, wholeTree(tree.slots));
  let count: u32 = 0;
  for (; count < header().boxCapacity; count++) {
    let best = CANDIDATES;
    for (let at = CANDIDATES + 4; at <= CANDIDATES + count * 4; at += 4) {
      best = select(at, best, slotsOf(load<u32>(at)) > slotsOf(load<u32>(best)));
    }
    const subtree = load<u32>(best);
    if (slotsOf(subtree) < MIN_SLOTS) break;
    const node = tree.node(topOf(subtree));
    store<u32>(best, leftOf(subtree, node));
    store<u32>(CANDIDATES + (count + 1) * 4, rightOf(subtree, node));
    store<u32>(CHOSEN + count * 4, subtree);
    store<u8>(changetype<usize>(tree) + count, topOf(subtree), TAGS_AT);
  }
  return count;
}

function include(box: Box, tree: Tree, subtree: u32): void {
  const index = slotsOf(subtree) > 1 ? boxIndexOf(tree, topOf(subtree)) : MAX_BOXES;
  if (index < MAX_BOXES) box.merge(keptBox(tree, index), header().vectors);
  else box.cover(tree.leafAddress(firstOf(subtree)), slotsOf(subtree), header().vectors);
}

/** Chooses and computes the boxes anew, in one pass over the leaves. */
export function keepBoxes(tree: Tree): void {
  for (let at: u32 = 0; at < MAX_BOXES; at += 4) {
    store<u32>(changetype<usize>(tree) + at, u32(NO_NODE) * 0x01010101, TAGS_AT);
  }
  for (let index = i32(chooseSubtrees(tree)) - 1; index >= 0; index--) {
    const subtree = load<u32>(CHOSEN + index * 4);
    const node = tree.node(topOf(subtree));
    const box = keptBox(tree, index);
    box.reset(pointAt(tree.leaf(firstOf(subtree))), header().vectors);
    include(box, tree, leftOf(subtree, node));
    include(box, tree, rightOf(subtree, node));
  }
}
