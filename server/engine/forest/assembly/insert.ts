import { Box } from './box';
import { header } from './image';
import { queryAt } from './points';
import { below } from './random';
import { cutNode, firstOf, ONE_COPY, pileNode, slotsOf, topOf, Tree } from './tree';
import { depthOf, gapAt, sidesAt, subtreeAt } from './descent';

/** Puts `node` above the walk's subtree at `depth`, with a new leaf in `slot`. */
function graft(t: u32, depth: u32, node: u32, slot: u32, step: u32): u32 {
  const tree = Tree.at(t);
  for (let above: u32 = 0; above < depth; above++) {
    const subtree = subtreeAt(t, above);
    tree.addToNode(topOf(subtree), u32(firstOf(subtree) === firstOf(subtreeAt(t, above + 1))));
  }
  tree.splice(topOf(subtreeAt(t, depth)), node, slot, step);
  return slot;
}

/** Cuts the query off from the subtree at `depth`, `offset` into its gaps laid end to end. */
function cutOff(t: u32, depth: u32, offset: u32, step: u32): u32 {
  const tree = Tree.at(t);
  const first = firstOf(subtreeAt(t, depth));
  const slots = slotsOf(subtreeAt(t, depth));
  const box = Box.scratch();
  let d: u32 = 0;
  for (; ; d++) {
    if (d % 8 === 0) {
      box.clear(d / 8);
      box.cover(d / 8, tree.leafAddress(first), slots);
    }
    const gap: u32 = max(max(i32(box.lowAt(d) - queryAt(d)), i32(queryAt(d) - box.highAt(d))), 0);
    if (offset < gap) break;
    offset -= gap;
  }
  offset &= u32(-1) << header().coarseness;
  return queryAt(d) < box.lowAt(d)
    ? graft(t, depth, cutNode(d, queryAt(d) + offset, 1), first, step)
    : graft(t, depth, cutNode(d, box.highAt(d) + offset, slots), first + slots, step);
}

/** The pile moves to the newest copy, so that the ring can let go of the older one. */
function pileUp(t: u32, step: u32): u32 {
  const tree = Tree.at(t);
  const subtree = subtreeAt(t, depthOf(t));
  const first = firstOf(subtree);
  tree.setLeaf(subtree, step);
  if (slotsOf(subtree) === 1) return graft(t, depthOf(t), pileNode(0), first, step);
  tree.addToNode(topOf(subtree), ONE_COPY);
  return first;
}

/**
 * Inserts the walked query, whose shingle starts at `step` of the ring, and returns its slot. From the root
 * down, a cut is drawn in each box stretched to the query, until one falls between the query and the box.
 */
export function insert(t: u32, step: u32): u32 {
  Tree.at(t).mass++;
  for (let depth: u32 = 0; depth <= depthOf(t); depth++) {
    const gap = gapAt(t, depth);
    if (gap === 0) continue;
    const offset = below(gap + sidesAt(t, depth));
    if (offset < gap) return cutOff(t, depth, offset, step);
  }
  return pileUp(t, step);
}
