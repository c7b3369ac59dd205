import { header, lanes, MAX_DIMENSIONS, MAX_SLOTS } from './image';
import { EXCHANGE, LANES } from './points';
import { firstOf, siblingOf, slotsOf, Tree } from './tree';
import { Box } from './box';
import { keptBox } from './kept_boxes';
import { COLUMNS, depthOf, gapAt, groupsAt, sidesAt, SPANS, subtreeAt } from './descent';

// A tree's score is the expected 1 / (depth + 1) at which inserting the query would cut it off, times
// log2(samples + 1). At each box on its path that happens with the chance gap / (gap + sides).

const LOG2 = memory.data((MAX_SLOTS + 1) * 8, 8);
for (let n: u32 = 1; n <= MAX_SLOTS; n++) store<f64>(LOG2 + n * 8, Math.log2(n));

const SCORES = memory.data(COLUMNS * 4, 16);
const WEIGHTS = memory.data(MAX_SLOTS * 4, 4);
const SHARES = memory.data(MAX_DIMENSIONS * 4, 16);

function scaleOf(t: u32): f64 {
  return load<f64>(LOG2 + (Tree.at(t).mass + 1) * 8) / header().trees;
}

function repeatScore(t: u32): f64 {
  return gapAt(t, depthOf(t)) > 0 ? 0 : scoreAsRepeat(t);
}

/** A query that equals m of n samples is never cut off: (1 - m / 2n) / (depth + log2(m + 1)). */
function scoreAsRepeat(t: u32): f64 {
  const depth = depthOf(t);
  const mass = Tree.at(t).massOf(subtreeAt(t, depth));
  return (1 - f64(mass) / f64(2 * Tree.at(t).mass)) / (f64(depth) + load<f64>(LOG2 + (mass + 1) * 8));
}

/** Folds the spans of a walk from the deepest row up, four trees at a time. */
export function scoreWalk(rows: u32): f64 {
  for (let t: u32 = 0; t < lanes(); t += 4) v128.store(SCORES + t * 4, f32x4.splat(0));
  for (let row = rows; row > 0; row--) {
    const cutOff = f32x4.splat(1 / f32(row));
    for (let groups = groupsAt(row - 1); groups !== 0; groups &= groups - 1) {
      const t = ctz(groups) * 4;
      const a = v128.load(((row - 1) * COLUMNS + t) * 8, SPANS);
      const b = v128.load(((row - 1) * COLUMNS + t) * 8, SPANS + 16);
      const gap = i32x4.shuffle(a, b, 0, 2, 4, 6);
      const total = i32x4.max_s(i32x4.add(gap, i32x4.shuffle(a, b, 1, 3, 5, 7)), i32x4.splat(1));
      const chance = f32x4.div(f32x4.convert_i32x4_s(gap), f32x4.convert_i32x4_s(total));
      const below = v128.load(t * 4, SCORES);
      v128.store(t * 4, f32x4.add(below, f32x4.mul(chance, f32x4.sub(cutOff, below))), SCORES);
    }
  }
  let score: f64 = 0;
  for (let t: u32 = 0; t < header().trees; t++)
    score += scaleOf(t) * (load<f32>(t * 4, SCORES) + repeatScore(t));
  return score;
}

/** What one unit of gap adds to the score, at each depth. */
function weighDepths(t: u32): void {
  let reach = scaleOf(t);
  for (let depth: u32 = 0; depth <= depthOf(t); depth++) {
    const gap = f64(gapAt(t, depth));
    const total = max(gap + f64(sidesAt(t, depth)), 1);
    store<f32>(depth * 4, f32(reach / total / f64(depth + 1)), WEIGHTS);
    reach *= 1 - gap / total;
  }
}

function addShares(at: u32, gaps: v128, weight: v128): void {
  v128.store(at, f32x4.add(v128.load(at, SHARES), f32x4.mul(f32x4.convert_i32x4_s(gaps), weight)), SHARES);
}

/** Climbs in one vector for as long as the query is outside in any of its dimensions. */
function addGaps(t: u32, vector: u32): void {
  const tree = Tree.at(t);
  let box = Box.scratch();
  let subtree = subtreeAt(t, depthOf(t));
  box.clear(vector);
  box.cover(vector, tree.leafAddress(firstOf(subtree)), 1);
  for (let depth = depthOf(t); ; depth--) {
    const gaps = box.gaps(vector);
    const weight = v128.load32_splat(depth * 4, WEIGHTS);
    addShares(vector * 32, i32x4.extend_low_i16x8_u(gaps), weight);
    addShares(vector * 32 + 16, i32x4.extend_high_i16x8_u(gaps), weight);
    if (depth === 0 || !v128.any_true(i16x8.mul(gaps, v128.load(vector * 16, LANES)))) return;
    const parent = subtreeAt(t, depth - 1);
    if (slotsOf(parent) >= u32(tree.boxedSlots)) box = keptBox(tree, parent);
    else box.cover(vector, tree.leafAddress(siblingOf(subtree, parent)), slotsOf(parent) - slotsOf(subtree));
    subtree = parent;
  }
}

/** Splits the score of a walk among the dimensions in which the cuts would fall. */
export function attributeWalk(): void {
  const vectors = header().vectors;
  memory.fill(SHARES, 0, vectors * 32);
  let repeats: f64 = 0;
  for (let t: u32 = 0; t < header().trees; t++) {
    repeats += scaleOf(t) * repeatScore(t);
    weighDepths(t);
    for (let v: u32 = 0; v < vectors; v++) addGaps(t, v);
  }
  const dimensions = header().dimensions;
  for (let d: u32 = 0; d < dimensions; d++) {
    store<f64>(EXCHANGE + d * 8, load<f32>(d * 4, SHARES) + repeats / f64(dimensions));
  }
}
