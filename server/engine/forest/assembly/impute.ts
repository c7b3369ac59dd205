import { header, MAX_DIMENSIONS, MAX_TREES } from './image';
import { EXCHANGE, pointAt, QUERY, queryAt, unround } from './points';
import { uniformAt } from './random';
import {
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

/** 1 for each dimension whose value is given. */
const KNOWN = memory.data(MAX_DIMENSIONS * 2, 16);
const NEIGHBOURS = memory.data(MAX_TREES * 4, 4);
const SORTED = memory.data(MAX_TREES * 4, 4);

let neighbour: usize = 0;
let neighbourDistance: u32 = 0;
let tiedMass: u32 = 0;
/** Ties are drawn from a sequence of their own, which leaves the forest's state alone. */
let draws: u64 = 0;

function distanceTo(point: usize): u32 {
  let sums = i32x4.splat(0);
  for (let at: u32 = 0; at < header().vectors * 16; at += 16) {
    const apart = i16x8.abs(i16x8.sub(v128.load(point + at), v128.load(QUERY + at)));
    sums = i32x4.add(sums, i32x4.dot_i16x8_s(apart, v128.load(KNOWN + at)));
  }
  sums = i32x4.add(sums, i32x4.shuffle(sums, sums, 2, 3, 2, 3));
  return i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1);
}

/** Of equally near samples, each is as likely to be taken. */
function consider(point: usize, mass: u32): void {
  const distance = distanceTo(point);
  if (distance > neighbourDistance) return;
  tiedMass = (distance < neighbourDistance ? 0 : tiedMass) + mass;
  neighbourDistance = distance;
  if (uniformAt(++draws) * f64(tiedMass) < f64(mass)) neighbour = point;
}

/** Follows the query down, and both ways at a cut in an unknown dimension. */
function search(tree: Tree, subtree: u32): void {
  while (slotsOf(subtree) > 1) {
    const node = tree.node(topOf(subtree));
    if (isPile(node)) break;
    const known = load<u16>(KNOWN + dimensionOf(node) * 2) === 1;
    if (!known) search(tree, leftOf(subtree, node));
    subtree =
      known && queryAt(dimensionOf(node)) <= cutOf(node) ? leftOf(subtree, node) : rightOf(subtree, node);
  }
  consider(pointAt(tree.leaf(firstOf(subtree))), tree.massOf(subtree));
}

function medianOfNeighbours(dimension: u32): u32 {
  for (let t: u32 = 0; t < header().trees; t++) {
    const value: u32 = load<u16>(load<u32>(t * 4, NEIGHBOURS) + dimension * 2);
    let at = SORTED + t * 4;
    for (; at > SORTED && load<u32>(at - 4) > value; at -= 4) store<u32>(at, load<u32>(at - 4));
    store<u32>(at, value);
  }
  return load<u32>(SORTED + (header().trees / 2) * 4);
}

/** Replaces each NaN of the caller's shingle by the median, over the trees, of the nearest sample reached. */
export function imputeQuery(): void {
  const dimensions = header().dimensions;
  for (let d: u32 = 0; d < header().vectors * 8; d++) {
    store<u16>(KNOWN + d * 2, u16(d < dimensions && !isNaN(load<f64>(EXCHANGE + d * 8))));
  }
  draws = 0;
  for (let t: u32 = 0; t < header().trees; t++) {
    neighbourDistance = u32.MAX_VALUE;
    search(Tree.at(t), wholeTree(Tree.at(t).slots));
    store<u32>(t * 4, neighbour, NEIGHBOURS);
  }
  for (let d: u32 = 0; d < dimensions; d++) {
    if (load<u16>(KNOWN + d * 2) === 0) store<f64>(EXCHANGE + d * 8, unround(medianOfNeighbours(d)));
  }
}
