import { addUp, gapsTo, spanOf } from './box';
import { COLUMNS, depthOf, PATHS, SPANS, subtreeAt } from './descent';
import { header } from './image';
import { keptBox } from './kept_boxes';
import { firstOf, siblingOf, slotsOf, Tree } from './tree';

/** As many vectors as keep their lows and highs in the 16 SIMD registers of x64. */
const STRIPE: u32 = 5;

class Climb {
  /**
   * Grows a box from the leaf up by the leaves of each sibling, in `width` vectors from byte `at` of a point,
   * and adds to the spans. Returns the depth at which kept boxes take over, or -1 when nothing is left to do.
   * Inlined for each width and spelled out, because only local variables live in registers.
   */
  @inline static stripe(t: u32, at: u32, width: u32, whole: bool): i32 {
    const tree = Tree.at(t);
    const ring = header().ring + at;
    const stepBytes = header().features * 2;
    const leaves = tree.leafAddress(0);
    let cell = i32((depthOf(t) * COLUMNS + t) * 4);
    let subtree = load<u32>(cell, PATHS);
    const start = ring + load<u16>(leaves + firstOf(subtree) * 2) * stepBytes;
    let low0 = v128.load(start);
    let low1 = width > 1 ? v128.load(start, 16) : low0;
    let low2 = width > 2 ? v128.load(start, 32) : low0;
    let low3 = width > 3 ? v128.load(start, 48) : low0;
    let low4 = width > 4 ? v128.load(start, 64) : low0;
    let high0 = low0;
    let high1 = low1;
    let high2 = low2;
    let high3 = low3;
    let high4 = low4;
    while (true) {
      let gaps = i32x4.splat(0);
      let sides = i32x4.splat(0);
      gaps = addUp(gaps, gapsTo(low0, high0, at), at);
      sides = addUp(sides, i16x8.sub(high0, low0), at);
      if (width > 1) {
        gaps = addUp(gaps, gapsTo(low1, high1, at + 16), at + 16);
        sides = addUp(sides, i16x8.sub(high1, low1), at + 16);
      }
      if (width > 2) {
        gaps = addUp(gaps, gapsTo(low2, high2, at + 32), at + 32);
        sides = addUp(sides, i16x8.sub(high2, low2), at + 32);
      }
      if (width > 3) {
        gaps = addUp(gaps, gapsTo(low3, high3, at + 48), at + 48);
        sides = addUp(sides, i16x8.sub(high3, low3), at + 48);
      }
      if (width > 4) {
        gaps = addUp(gaps, gapsTo(low4, high4, at + 64), at + 64);
        sides = addUp(sides, i16x8.sub(high4, low4), at + 64);
      }
      const span = spanOf(gaps, sides);
      v128.store64_lane(
        cell * 2,
        whole ? span : i32x4.add(span, v128.load64_zero(cell * 2, SPANS)),
        0,
        SPANS,
      );
      if (whole && i32x4.extract_lane(span, 0) === 0) return -1;
      cell -= COLUMNS * 4;
      if (cell < 0) return -1;
      const parent = load<u32>(cell, PATHS);
      if (slotsOf(parent) >= u32(tree.boxedSlots)) return u32(cell) / (COLUMNS * 4);

      let leaf = leaves + siblingOf(subtree, parent) * 2;
      const end = leaf + (slotsOf(parent) - slotsOf(subtree)) * 2;
      subtree = parent;
      do {
        const point = ring + load<u16>(leaf) * stepBytes;
        const values0 = v128.load(point);
        low0 = i16x8.min_s(low0, values0);
        high0 = i16x8.max_s(high0, values0);
        if (width > 1) {
          const values1 = v128.load(point, 16);
          low1 = i16x8.min_s(low1, values1);
          high1 = i16x8.max_s(high1, values1);
        }
        if (width > 2) {
          const values2 = v128.load(point, 32);
          low2 = i16x8.min_s(low2, values2);
          high2 = i16x8.max_s(high2, values2);
        }
        if (width > 3) {
          const values3 = v128.load(point, 48);
          low3 = i16x8.min_s(low3, values3);
          high3 = i16x8.max_s(high3, values3);
        }
        if (width > 4) {
          const values4 = v128.load(point, 64);
          low4 = i16x8.min_s(low4, values4);
          high4 = i16x8.max_s(high4, values4);
        }
        leaf += 2;
      } while (leaf < end);
    }
  }

  @inline static stripeOf(t: u32, at: u32, vectors: u32, whole: bool): i32 {
    if (vectors === 1) return Climb.stripe(t, at, 1, whole);
    if (vectors === 2) return Climb.stripe(t, at, 2, whole);
    if (vectors === 3) return Climb.stripe(t, at, 3, whole);
    if (vectors === 4) return Climb.stripe(t, at, 4, whole);
    return Climb.stripe(t, at, STRIPE, whole);
  }
}

function climbStripes(t: u32): i32 {
  let depth = -1;
  for (let v: u32 = 0; v < header().vectors; v += STRIPE)
    depth = Climb.stripeOf(t, v * 16, header().vectors - v, false);
  return depth;
}

/**
 * After a descent, measures the spans of the trees whose bits are set. It stops at the first box that holds
 * the query, since those above it do too.
 */
export function climb(trees: u64): void {
  for (let rest = trees; rest !== 0; rest &= rest - 1) {
    const t = u32(ctz(rest));
    const vectors = header().vectors;
    for (
      let depth = vectors <= STRIPE ? Climb.stripeOf(t, 0, vectors, true) : climbStripes(t);
      depth >= 0;
      depth--
    ) {
      const span = keptBox(Tree.at(t), subtreeAt(t, depth)).span();
      v128.store64_lane((depth * COLUMNS + t) * 8, span, 0, SPANS);
      if (i32x4.extract_lane(span, 0) === 0) break;
    }
  }
}
