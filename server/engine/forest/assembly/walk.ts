import { Box } from './box';
import { header, MAX_BOXES, MAX_SLOTS, TREES } from './image';
import { boxIndexOf, keptBox } from './kept_boxes';
import { pointAt, queryAt } from './points';
import {
  copiesOf,
  cutOf,
  dimensionOf,
  firstOf,
  isPile,
  leftOf,
  rightOf,
  slotsOf,
  topOf,
  Tree,
  wholeTree,
} from './tree';

/** Tables have a row for each depth and a column for each tree, padded to whole vectors. */
export const COLUMNS: u32 = (TREES + 3) & ~3;
/** The subtrees on the query's way down. */
const PATHS = memory.data(MAX_SLOTS * COLUMNS * 4, 16);
/** For each of them: the query's gap to its box, and the box's sides, both summed over dimensions. */
export const SPANS = memory.data(MAX_SLOTS * COLUMNS * 8, 16);
const DEPTHS = memory.data(COLUMNS * 4, 16);
/** The trees to walk, and those of them that have not reached a leaf. */
export const SELECTED = memory.data(COLUMNS * 4, 16);
const UNFINISHED = memory.data(COLUMNS * 4, 16);

export function subtreeAt(t: u32, depth: u32): u32 {
  return load<u32>((depth * COLUMNS + t) * 4, PATHS);
}

export function gapAt(t: u32, depth: u32): u32 {
  return load<u32>((depth * COLUMNS + t) * 8, SPANS);
}

export function sidesAt(t: u32, depth: u32): u32 {
  return load<u32>((depth * COLUMNS + t) * 8, SPANS + 4);
}

/** The depth of the leaf or pile that the query reached. */
export function depthOf(t: u32): u32 {
  return load<u32>(t * 4, DEPTHS);
}

/** How many samples that leaf or pile holds. */
export function massReached(t: u32): u32 {
  const subtree = subtreeAt(t, depthOf(t));
  return slotsOf(subtree) == 1 ? 1 : 2 + copiesOf(Tree.at(t).node(topOf(subtree)));
}

/** Takes all trees down a level at a time, without branching, so that their loads overlap. */
function descend(count: u32): u32 {
  let unfinished: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const t = load<u32>(i * 4, SELECTED);
    const slots: u32 = Tree.at(t).slots;
    store<u32>(t * 4, wholeTree(slots), PATHS);
    store<u32>(t * 4, 0, DEPTHS);
    store<u32>(unfinished * 4, t, UNFINISHED);
    unfinished += u32(slots > 1);
  }
  let depth: u32 = 0;
  for (; unfinished > 0; depth++) {
    const end = unfinished * 4;
    unfinished = 0;
    for (let at: u32 = 0; at < end; at += 4) {
      const t = load<u32>(at, UNFINISHED);
      const subtree = subtreeAt(t, depth);
      const node = Tree.at(t).node(topOf(subtree));
      const next = select(
        leftOf(subtree, node),
        rightOf(subtree, node),
        queryAt(dimensionOf(node)) <= cutOf(node),
      );
      store<u32>((depth * COLUMNS + t) * 4, next, PATHS + COLUMNS * 4);
      store<u32>(t * 4, depth + 1, DEPTHS);
      store<u32>(unfinished * 4, t, UNFINISHED);
      unfinished += u32(slotsOf(next) > 1);
    }
  }
  return depth + 1;
}

export class Climb {
  /** Starts at the leaf or pile reached. */
  @inline static start(tree: Tree, t: u32, vectors: u32): Box {
    Box.scratch().reset(pointAt(tree.leaf(firstOf(subtreeAt(t, depthOf(t))))), vectors);
    return Box.scratch();
  }

  /** The box at `depth`, given that the one below it was the last asked for. */
  @inline static to(tree: Tree, t: u32, depth: u32, vectors: u32): Box {
    const parent = subtreeAt(t, depth);
    if (vectors > 1) {
      const index = boxIndexOf(tree, topOf(parent));
      if (index < MAX_BOXES) return keptBox(tree, index);
    }
    const child = subtreeAt(t, depth + 1);
    const sibling = firstOf(parent) + select(slotsOf(child), 0, firstOf(child) == firstOf(parent));
    Box.scratch().cover(tree.leafAddress(sibling), slotsOf(parent) - slotsOf(child), vectors);
    return Box.scratch();
  }

  /** Fills in the spans from the leaf up, until a box holds the query: those above it do too. */
  @inline static measure(t: u32, vectors: u32): void {
    const tree = Tree.at(t);
    let depth = depthOf(t);
    if (depth > 0 && isPile(tree.node(topOf(subtreeAt(t, depth - 1))))) store<u32>(t * 4, --depth, DEPTHS);
    let box = Climb.start(tree, t, vectors);
    while (true) {
      const span = box.measure(vectors);
      v128.store64_lane((depth * COLUMNS + t) * 8, span, 0, SPANS);
      if (depth == 0 || i32x4.extract_lane(span, 0) == 0) return;
      box = Climb.to(tree, t, --depth, vectors);
    }
  }
}

/** Walks the query through the first `count` selected trees. Returns the number of rows in use. */
export function walk(count: u32): u32 {
  const rows = descend(count);
  memory.fill(SPANS, 0, rows * COLUMNS * 8);
  const vectors = header().vectors;
  for (let i: u32 = 0; i < count; i++) {
    const t = load<u32>(i * 4, SELECTED);
    if (vectors == 1) Climb.measure(t, 1);
    else Climb.measure(t, vectors);
  }
  return rows;
}

export function walkAll(): u32 {
  for (let t: u32 = 0; t < TREES; t++) store<u32>(t * 4, t, SELECTED);
  return walk(TREES);
}
