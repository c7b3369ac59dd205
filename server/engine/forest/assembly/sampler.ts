import { noteTreesChanged } from './changes';
import { header, MAX_STEPS, SAMPLES } from './image';
import { insert } from './insert';
import { mendBoxes, rebuildBoxes } from './kept_boxes';
import { compactRing, refit } from './layout';
import { appendQuery, pointAt } from './points';
import { below, uniform } from './random';
import { Tree, wholeTree } from './tree';
import { climb } from './climb';
import { descend } from './descent';

/** The most that the ring can grow between two checks. */
const STEPS_PER_CHECK: u32 = 8192;
const MAX_CHECKED_STEPS: u32 = MAX_STEPS - STEPS_PER_CHECK - 128;
/** Leaves room for the one older shingle that each tree may keep. */
const STEPS_AFTER_SHEDDING: u32 = MAX_CHECKED_STEPS - 8192;

/** Drops the samples older than a step of the ring. The trees fill up again with the next shingles. */
function shedBefore(step: u32): void {
  for (let t: u32 = 0; t < header().trees; t++) {
    const tree = Tree.at(t);
    for (let slot: u32 = 0; slot < u32(tree.slots) && tree.mass > 1;) {
      if (tree.leaf(slot) < step) tree.remove(slot);
      else slot++;
    }
    rebuildBoxes(tree);
  }
}

/** Runs at fixed update counts: when the ring fills up depends on its capacity, which must not alter results. */
function checkRing(): void {
  header().unchecked = 0;
  if (header().steps > MAX_CHECKED_STEPS) compactRing();
  if (header().steps > MAX_CHECKED_STEPS) shedBefore(header().steps - STEPS_AFTER_SHEDDING);
  refit();
}

export function plantFirst(): void {
  const step = appendQuery();
  for (let t: u32 = 0; t < header().trees; t++) {
    const tree = Tree.at(t);
    tree.slots = tree.mass = 1;
    tree.setLeaf(wholeTree(1), step);
    rebuildBoxes(tree);
  }
  refit();
}

/** Inserts the query and, if the tree was full, removes one of the other samples. */
function replaceSample(t: u32, step: u32): void {
  const tree = Tree.at(t);
  let slot = insert(t, step);
  let removed: usize = 0;
  if (tree.mass > SAMPLES) {
    const slots: u32 = tree.slots;
    let other = below(SAMPLES);
    other += u32(other >= slot);
    const point = pointAt(tree.leaf(min(other, slots - 1)));
    tree.remove(other);
    if (u32(tree.slots) < slots) {
      removed = point;
      slot -= u32(other < slot);
    }
  }
  mendBoxes(tree, slot, removed);
}

/** Each full tree takes the query with the given chance, in place of one of its samples drawn evenly. */
export function offerQuery(chance: f64, walked: bool): void {
  const forest = header();
  let takers: u64 = 0;
  for (let t: u32 = 0; t < header().trees; t++) {
    takers |= u64(u32(uniform() < chance) | u32(Tree.at(t).mass < SAMPLES)) << t;
  }
  if (!walked && takers !== 0) {
    descend();
    climb(takers);
  }
  const step = takers !== 0 ? appendQuery() : 0;
  let cramped = forest.steps + forest.shingleSize > forest.stepCapacity;
  for (let rest = takers; rest !== 0; rest &= rest - 1) {
    const t = u32(ctz(rest));
    const tree = Tree.at(t);
    replaceSample(t, step);
    cramped = cramped || tree.slots === forest.slotCapacity;
  }
  noteTreesChanged(takers);
  if (++forest.unchecked >= STEPS_PER_CHECK / max(forest.shingleSize, 8)) checkRing();
  else if (cramped) refit();
}
