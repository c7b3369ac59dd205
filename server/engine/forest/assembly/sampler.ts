import { noteTreeChanged } from './changes';
import { header, MAX_STEPS, SAMPLES, TREES } from './image';
import { insert } from './insert';
import { keepBoxes } from './kept_boxes';
import { compactRing, refit } from './layout';
import { appendQuery } from './points';
import { below, uniform } from './random';
import { Tree } from './tree';
import { SELECTED, walk } from './walk';

/** The most that the ring can grow between two checks. */
const STEPS_PER_CHECK: u32 = 8192;
const MAX_CHECKED_STEPS: u32 = MAX_STEPS - STEPS_PER_CHECK - 128;
/** Leaves room for the one older shingle that each tree may keep. */
const STEPS_AFTER_SHEDDING: u32 = MAX_CHECKED_STEPS - 8192;

/** Drops the samples older than a step of the ring. The trees fill up again with the next shingles. */
function shedBefore(step: u32): void {
  for (let t: u32 = 0; t < TREES; t++) {
    const tree = Tree.at(t);
    for (let slot: u32 = 0; slot < u32(tree.slots) && tree.mass > 1;) {
      if (tree.leaf(slot) < step) tree.remove(slot);
      else slot++;
    }
    keepBoxes(tree);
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
  for (let t: u32 = 0; t < TREES; t++) {
    const tree = Tree.at(t);
    tree.slots = tree.mass = 1;
    store<u16>(tree.leafAddress(0), step);
    keepBoxes(tree);
  }
  refit();
}

/** Each full tree takes the query with the given chance, in place of one of its samples drawn evenly. */
export function offerQuery(chance: f64, walked: bool): void {
  const forest = header();
  let count: u32 = 0;
  for (let t: u32 = 0; t < TREES; t++) {
    store<u32>(count * 4, t, SELECTED);
    count += u32(uniform() < chance) | u32(Tree.at(t).mass < SAMPLES);
  }
  if (!walked) walk(count);
  const step = count > 0 ? appendQuery() : 0;
  let cramped = forest.steps + forest.shingleSize > forest.stepCapacity;
  for (let i: u32 = 0; i < count; i++) {
    const t = load<u32>(i * 4, SELECTED);
    const tree = Tree.at(t);
    const slot = insert(t, step);
    if (tree.mass > SAMPLES) {
      const other = below(SAMPLES);
      tree.remove(other + u32(other >= slot));
    }
    if (forest.boxCapacity > 0) keepBoxes(tree);
    noteTreeChanged(t);
    cramped = cramped || tree.slots == forest.slotCapacity;
  }
  if (++forest.unchecked >= STEPS_PER_CHECK / max(forest.shingleSize, 8)) checkRing();
  else if (cramped) refit();
}
