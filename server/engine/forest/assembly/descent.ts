import { header, lanes, MAX_SLOTS, MAX_TREES } from './image';
import { MAX_VALUE, QUERY } from './points';
import { Tree, wholeTree } from './tree';

/** Tables have a row for each depth and a column for each tree, padded to groups of four. */
export const COLUMNS: u32 = (MAX_TREES + 3) & ~3;
/** The subtrees on the query's way down. */
export const PATHS = memory.data((MAX_SLOTS + 1) * COLUMNS * 4, 16);
/** For each of them: the query's gap to its box, and the box's sides, both summed over dimensions. */
export const SPANS = memory.data(MAX_SLOTS * COLUMNS * 8, 16);
/** For each row, a bit for each group that has a tree that deep. */
const GROUPS = memory.data(MAX_SLOTS * 4, 4);
const DEPTHS = memory.data(COLUMNS * 4, 16);
const ROOTS = memory.data(COLUMNS * 4, 16);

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

export function groupsAt(depth: u32): u32 {
  return load<u32>(depth * 4, GROUPS);
}

class Descent {
  @inline static nodesAt(addresses: v128): v128 {
    let nodes = v128.load32_zero(i32x4.extract_lane(addresses, 0));
    nodes = v128.load32_lane(i32x4.extract_lane(addresses, 1), nodes, 1);
    nodes = v128.load32_lane(i32x4.extract_lane(addresses, 2), nodes, 2);
    return v128.load32_lane(i32x4.extract_lane(addresses, 3), nodes, 3);
  }

  @inline static queryAt(dimensions: v128): v128 {
    const offsets = i32x4.add(i32x4.add(dimensions, dimensions), i32x4.splat(QUERY));
    let values = v128.load16_lane(i32x4.extract_lane(offsets, 0), i32x4.splat(0), 0);
    values = v128.load16_lane(i32x4.extract_lane(offsets, 1), values, 2);
    values = v128.load16_lane(i32x4.extract_lane(offsets, 2), values, 4);
    return v128.load16_lane(i32x4.extract_lane(offsets, 3), values, 6);
  }

  /** Up to eight values lie in one vector: dimension d is its bytes 2d and 2d + 1. */
  @inline static narrowQueryAt(dimensions: v128): v128 {
    const bytes = i16x8.add(i16x8.mul(dimensions, i32x4.splat(0x0202)), i32x4.splat(0x80800100));
    return i8x16.swizzle(v128.load(QUERY), bytes);
  }

  /** `leftOf` and `rightOf` of tree.ts for the four trees from column `at` / 4. Tells whether any moved. */
  @inline static step(row: u32, at: u32, dimensionMask: v128, narrow: bool): bool {
    const subtrees = v128.load(row + at, PATHS);
    const tops = i32x4.shl(i32x4.shr_u(subtrees, 18), 2);
    const nodes = Descent.nodesAt(i32x4.add(v128.load(at, ROOTS), tops));
    const dimensions = v128.and(i32x4.shr_u(nodes, 8), dimensionMask);
    const values = narrow ? Descent.narrowQueryAt(dimensions) : Descent.queryAt(dimensions);
    const cuts = i32x4.shr_u(nodes, 17);
    const slots = v128.and(subtrees, i32x4.splat(511 << 9));
    const leftSlots = i32x4.add(v128.and(nodes, i32x4.splat(255)), i32x4.splat(1));
    const toLeft = i32x4.add(i32x4.sub(i32x4.shl(leftSlots, 9), slots), i32x4.splat(1 << 18));
    const toRight = i32x4.mul(leftSlots, i32x4.splat((1 << 18) - (1 << 9) + 1));
    const moving = v128.andnot(
      i32x4.gt_s(slots, i32x4.splat(1 << 9)),
      i32x4.eq(cuts, i32x4.splat(MAX_VALUE)),
    );
    const move = v128.and(v128.bitselect(toRight, toLeft, i32x4.gt_s(values, cuts)), moving);
    v128.store(row + at, i32x4.add(subtrees, move), PATHS + COLUMNS * 4);
    v128.store(at, i32x4.sub(v128.load(at, DEPTHS), moving), DEPTHS);
    v128.store((row + at) * 2, i32x4.splat(0), SPANS);
    v128.store((row + at) * 2, i32x4.splat(0), SPANS + 16);
    return v128.any_true(moving);
  }

  @inline static run(narrow: bool): u32 {
    const dimensionMask = i32x4.splat((512 << header().coarseness) - 1);
    let depth: u32 = 0;
    for (let groups: u32 = (1 << (lanes() / 4)) - 1; groups !== 0; depth++) {
      store<u32>(depth * 4, groups, GROUPS);
      const row = depth * COLUMNS * 4;
      let rest = groups;
      groups = 0;
      do {
        const group = ctz(rest);
        groups |= u32(Descent.step(row, group * 16, dimensionMask, narrow)) << group;
        rest &= rest - 1;
      } while (rest !== 0);
    }
    return depth;
  }
}

/**
 * Takes the query down to a leaf or pile in every tree, with empty spans, and returns the number of rows.
 * All trees move a level at a time and nothing branches on a cut, so their loads overlap.
 */
export function descend(): u32 {
  for (let t: u32 = 0; t < lanes(); t++) {
    const tree = Tree.at(min(t, header().trees - 1));
    store<u32>(t * 4, tree.nodeAddress(0), ROOTS);
    store<u32>(t * 4, wholeTree(tree.slots), PATHS);
    store<u32>(t * 4, 0, DEPTHS);
  }
  return header().vectors === 1 ? Descent.run(true) : Descent.run(false);
}
