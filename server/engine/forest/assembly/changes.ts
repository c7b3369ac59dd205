import { allTrees, header, HEADER_BYTES, IMAGE, MAX_TREES } from './image';
import { pointAt } from './points';
import { Tree } from './tree';

/** Pairs of addresses: the parts of the image that differ from the copy it was opened from. */
export const CHANGES = memory.data((MAX_TREES + 2) * 8, 4);

let changedTrees: u64 = 0;
let unchangedSteps: u32 = 0;
let listed: u32 = 0;

export function forgetChanges(): void {
  changedTrees = 0;
  unchangedSteps = header().steps;
}

export function noteTreesChanged(trees: u64): void {
  changedTrees |= trees;
}

export function noteAllChanged(): void {
  changedTrees = allTrees();
  unchangedSteps = 0;
}

function list(start: usize, end: usize): void {
  if (listed === 0 || load<u32>(CHANGES + listed * 8 - 4) !== start)
    store<u32>(CHANGES + listed++ * 8, start);
  store<u32>(CHANGES + listed * 8 - 4, end);
}

/** Returns the number of pairs. */
export function listChanges(): u32 {
  listed = 0;
  list(IMAGE, IMAGE + HEADER_BYTES);
  for (let rest = changedTrees; rest !== 0; rest &= rest - 1) {
    const tree = changetype<usize>(Tree.at(u32(ctz(rest))));
    list(tree, tree + header().treeBytes);
  }
  if (header().steps > unchangedSteps) list(pointAt(unchangedSteps), pointAt(header().steps));
  return listed;
}
