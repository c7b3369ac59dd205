import { noteAllChanged } from './changes';
import { header, HEADER_BYTES, IMAGE, MAX_SLOTS, MAX_STEPS, SPARE, TREE_HEADER_BYTES } from './image';
import { boxCapacityFor, rebuildBoxes } from './kept_boxes';
import { pointAt } from './points';
import { Tree } from './tree';

/** For each step of the ring: whether a leaf starts there, and then where the step has moved. */
const MOVES = memory.data(MAX_STEPS * 2, 16);

/** Sets the capacities and the offsets that follow from them. Moves nothing. */
export function plan(slotCapacity: u32, stepCapacity: u32): void {
  const forest = header();
  forest.slotCapacity = slotCapacity;
  forest.stepCapacity = stepCapacity;
  forest.boxCapacity = boxCapacityFor(slotCapacity);
  forest.leavesAt = TREE_HEADER_BYTES + (slotCapacity - 1) * 4;
  forest.boxesAt = (forest.leavesAt + slotCapacity * 2 + 15) & ~15;
  forest.treeBytes = forest.boxesAt + forest.boxCapacity * forest.vectors * 32;
  forest.ring = IMAGE + HEADER_BYTES + forest.trees * forest.treeBytes;
  forest.imageBytes = pointAt(stepCapacity) - IMAGE;
}

/** Closes up the steps that no leaf needs. The last shingle stays, for the next one to overlap. */
export function compactRing(): void {
  const forest = header();
  const steps = forest.steps;
  const shingleSize = forest.shingleSize;
  if (steps === 0) return;
  memory.fill(MOVES, 0, steps * 2);
  store<u16>((steps - shingleSize) * 2, 1, MOVES);
  for (let t: u32 = 0; t < header().trees; t++) {
    const end = Tree.at(t).leafAddress(Tree.at(t).slots);
    for (let at = Tree.at(t).leafAddress(0); at < end; at += 2) store<u16>(load<u16>(at) * 2, 1, MOVES);
  }
  let kept: u32 = 0;
  for (let step: u32 = 0; step < steps;) {
    const start = step;
    for (let end = step; step < steps; step++) {
      end = select(step + shingleSize, end, load<u16>(step * 2, MOVES) !== 0);
      if (step >= end) break;
      store<u16>(step * 2, kept + step - start, MOVES);
    }
    if (step === start) step++;
    else {
      memory.copy(pointAt(kept), pointAt(start), pointAt(step) - pointAt(start));
      kept += step - start;
    }
  }
  if (kept === steps) return;
  for (let t: u32 = 0; t < header().trees; t++) {
    const end = Tree.at(t).leafAddress(Tree.at(t).slots);
    for (let at = Tree.at(t).leafAddress(0); at < end; at += 2)
      store<u16>(at, load<u16>(load<u16>(at) * 2, MOVES));
  }
  forest.steps = kept;
  noteAllChanged();
}

function move(slotCapacity: u32, stepCapacity: u32): void {
  const forest = header();
  const treeBytes = forest.treeBytes;
  const leavesAt = forest.leavesAt;
  const ring = forest.ring - IMAGE;
  memory.copy(SPARE, IMAGE, pointAt(forest.steps) - IMAGE);
  plan(slotCapacity, stepCapacity);
  memory.copy(forest.ring, SPARE + ring, forest.steps * forest.features * 2);
  for (let t: u32 = 0; t < header().trees; t++) {
    const from = SPARE + HEADER_BYTES + t * treeBytes;
    const slots: u32 = changetype<Tree>(from).slots;
    const tree = Tree.at(t);
    memory.copy(changetype<usize>(tree), from, TREE_HEADER_BYTES + (max(slots, 1) - 1) * 4);
    memory.copy(tree.leafAddress(0), from + leavesAt, slots * 2);
    rebuildBoxes(tree);
  }
}

/** Keeps a capacity that is a little off, so that a steady forest stops allocating. */
function capacityFor(needed: u32, slack: u32, current: u32, limit: u32): u32 {
  return current >= needed + slack / 2 && current <= needed + slack * 2
    ? current
    : min(needed + slack, limit);
}

/** Fits the image to what it holds, with room to learn more. */
export function refit(): void {
  compactRing();
  const forest = header();
  let slots: u32 = 0;
  for (let t: u32 = 0; t < header().trees; t++) slots = max(slots, Tree.at(t).slots);
  const slotCapacity = capacityFor(slots + 1, 4 + slots / 3, forest.slotCapacity, MAX_SLOTS);
  const slack = max(forest.steps / 24, min(forest.steps + 32, 256));
  const stepCapacity = capacityFor(forest.steps + forest.shingleSize, slack, forest.stepCapacity, MAX_STEPS);
  if (slotCapacity === forest.slotCapacity) plan(slotCapacity, stepCapacity);
  else move(slotCapacity, stepCapacity);
  noteAllChanged();
}
