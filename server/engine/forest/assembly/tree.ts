import { header, HEADER_BYTES, IMAGE, MAX_BOXES, MAX_SLOTS, TREE_HEADER_BYTES } from './image';
import { MAX_VALUE } from './points';

// A node is 32 bits: the cut (15), its dimension (9), and the slots on its left, less one (8). A value
// up to the cut goes left. A dimension above 511 runs over into the bits that coarse cuts leave empty.
export function cutNode(dimension: u32, cut: u32, leftSlots: u32): u32 {
  return (cut << 17) | (dimension << 8) | (leftSlots - 1);
}

export function cutOf(node: u32): u32 {
  return node >> 17;
}

export function dimensionOf(node: u32): u32 {
  return (node >> 8) & ((512 << header().coarseness) - 1);
}

export function leftSlotsOf(node: u32): u32 {
  return (node & 255) + 1;
}

// Identical samples form a pile: two slots with the same point, under a node that sends everything left
// and counts the further copies in its dimension field. Walks need no special case for it.
export const ONE_COPY: u32 = 1 << 8;

export function pileNode(copies: u32): u32 {
  return cutNode(copies, MAX_VALUE, 1);
}

export function isPile(node: u32): bool {
  return cutOf(node) === MAX_VALUE;
}

export function copiesOf(pile: u32): u32 {
  return (pile >> 8) & 255;
}

// A subtree is 27 bits: its top node (9), its number of slots (9), and its first slot (9).
export function wholeTree(slots: u32): u32 {
  return slots << 9;
}

export function topOf(subtree: u32): u32 {
  return subtree >> 18;
}

export function slotsOf(subtree: u32): u32 {
  return (subtree >> 9) & 511;
}

export function firstOf(subtree: u32): u32 {
  return subtree & 511;
}

export function leftOf(subtree: u32, node: u32): u32 {
  return (subtree & ~(511 << 9)) + (leftSlotsOf(node) << 9) + (1 << 18);
}

export function rightOf(subtree: u32, node: u32): u32 {
  return subtree + leftSlotsOf(node) * ((1 << 18) - (1 << 9) + 1);
}

/** The first slot of the parent's other child. */
export function siblingOf(child: u32, parent: u32): u32 {
  return firstOf(parent) + select(slotsOf(child), 0, firstOf(child) === firstOf(parent));
}

/** After its fields, a tree has a byte for each kept box: the top node of its subtree, or `NO_NODE`. */
const OWNERS_AT: u32 = 6;
export const NO_NODE: u32 = 255;

const LEFT_TURNS = memory.data(MAX_SLOTS * 4 + 4, 4);

/**
 * Nodes lie in preorder and leaves from left to right, so there are no links: the left child is the next
 * node, the right one follows the left one's nodes, and the leaves of a subtree are adjacent slots.
 */
@unmanaged
export class Tree {
  slots: u16;
  /** The number of samples: slots, and the further copies in piles. */
  mass: u16;
  /** Subtrees of at least this many slots have a kept box. */
  boxedSlots: u16;

  @inline static at(index: u32): Tree {
    return changetype<Tree>(IMAGE + HEADER_BYTES + index * header().treeBytes);
  }

  @inline nodeAddress(index: u32): usize {
    return changetype<usize>(this) + TREE_HEADER_BYTES + index * 4;
  }

  @inline leafAddress(slot: u32): usize {
    return changetype<usize>(this) + header().leavesAt + slot * 2;
  }

  @inline node(index: u32): u32 {
    return load<u32>(this.nodeAddress(index));
  }

  /** The step of the ring at which a slot's shingle starts. */
  @inline leaf(slot: u32): u32 {
    return load<u16>(this.leafAddress(slot));
  }

  /** Points a leaf, or both slots of a pile, to a step. */
  @inline setLeaf(subtree: u32, step: u32): void {
    store<u16>(this.leafAddress(firstOf(subtree)), step);
    store<u16>(this.leafAddress(firstOf(subtree) + slotsOf(subtree) - 1), step);
  }

  @inline addToNode(index: u32, change: u32): void {
    store<u32>(this.nodeAddress(index), this.node(index) + change);
  }

  /** A bit for each box that belongs to a node. */
  @inline boxesOf(index: u32): u32 {
    const owners = v128.load32_zero(changetype<usize>(this), OWNERS_AT);
    return i8x16.bitmask(i8x16.eq(owners, i8x16.splat(i8(index)))) & ((1 << MAX_BOXES) - 1);
  }

  @inline assignBox(box: u32, index: u32): void {
    store<u8>(changetype<usize>(this) + box, index, OWNERS_AT);
  }

  /** Follows the nodes from `index` on as they move by one place. */
  @inline private shiftOwners(index: u32, change: i8): void {
    for (let box: u32 = 0; box < header().boxCapacity; box++) {
      const owner: u32 = load<u8>(changetype<usize>(this) + box, OWNERS_AT);
      this.assignBox(box, owner + select(i32(change), 0, owner - index < NO_NODE - index));
    }
  }

  /** How many samples a leaf or pile holds. */
  @inline massOf(subtree: u32): u32 {
    return slotsOf(subtree) === 1 ? 1 : 2 + copiesOf(this.node(topOf(subtree)));
  }

  /** Makes room for a node and its leaf. The caller corrects the nodes above. */
  splice(index: u32, node: u32, slot: u32, step: u32): void {
    const slots: u32 = this.slots++;
    memory.copy(this.nodeAddress(index + 1), this.nodeAddress(index), (slots - 1 - index) * 4);
    memory.copy(this.leafAddress(slot + 1), this.leafAddress(slot), (slots - slot) * 2);
    store<u32>(this.nodeAddress(index), node);
    store<u16>(this.leafAddress(slot), step);
    this.shiftOwners(index, 1);
  }

  /** Removes a sample. They are numbered by slot, and after the slots come the further copies in piles. */
  remove(sample: u32): void {
    this.mass--;
    if (sample < u32(this.slots)) this.removeSlot(sample);
    else this.removeCopy(sample - this.slots);
  }

  private removeCopy(copy: u32): void {
    for (let index: u32 = 0, passed: u32 = 0; passed <= copy; index++) {
      const node = this.node(index);
      passed += select(copiesOf(node), 0, isPile(node));
      if (passed > copy) this.addToNode(index, -ONE_COPY);
    }
  }

  private removeSlot(slot: u32): void {
    let parent: u32 = 0;
    let turns: u32 = 0;
    for (let subtree = wholeTree(this.slots); slotsOf(subtree) > 1;) {
      parent = topOf(subtree);
      const node = this.node(parent);
      const left = slot < firstOf(subtree) + leftSlotsOf(node);
      store<u32>(LEFT_TURNS + turns * 4, parent);
      turns += u32(left);
      subtree = select(leftOf(subtree, node), rightOf(subtree, node), left);
    }
    if (isPile(this.node(parent)) && copiesOf(this.node(parent)) > 0) {
      this.addToNode(parent, -ONE_COPY);
      return;
    }
    for (let turn: u32 = 0; turn < turns; turn++) this.addToNode(load<u32>(LEFT_TURNS + turn * 4), -1);
    const slots: u32 = --this.slots;
    memory.copy(this.nodeAddress(parent), this.nodeAddress(parent + 1), (slots - 1 - parent) * 4);
    memory.copy(this.leafAddress(slot), this.leafAddress(slot + 1), (slots - slot) * 2);
    if (this.boxesOf(parent) !== 0) this.assignBox(ctz(this.boxesOf(parent)), NO_NODE);
    this.shiftOwners(parent, -1);
  }
}
