import { ByteReader, ByteWriter } from '../../server/engine/state/bytes';
import type { Forest } from '../../server/engine/forest/forest';

export interface Leaf {
  point: number[];
  mass: number;
}

/** Values up to `cut` go left. */
export interface Fork {
  dimension: number;
  cut: number;
  left: Subtree;
  right: Subtree;
}

export type Subtree = Leaf | Fork;

export function checkpointOf(forest: Forest): Uint8Array {
  const writer = new ByteWriter();
  forest.save(writer);
  return writer.finish();
}

/** Values are whole multiples of 1 / this. */
export function unitsFor(dimensions: number): number {
  return dimensions > 1024 ? 32 : dimensions > 512 ? 64 : 128;
}

export function leavesOf(subtree: Subtree): Leaf[] {
  return 'point' in subtree ? [subtree] : [...leavesOf(subtree.left), ...leavesOf(subtree.right)];
}

export function massOf(subtree: Subtree): number {
  return leavesOf(subtree).reduce((sum, leaf) => sum + leaf.mass, 0);
}

/** Reads a forest's checkpoint into plain objects, sharing no code with the kernel that wrote it. */
export function decodeForest(forest: Forest): Subtree[] {
  const reader = new ByteReader(checkpointOf(forest));
  reader.version('forest', 2);
  const trees = reader.uint();
  const [features, shingleSize] = [reader.uint(), reader.uint(), reader.f64(), reader.uint(), reader.f64()];
  const dimensions = features * shingleSize;
  const bytes = reader.bytes();

  let position = 64 + 16;
  const bits = (width: number): number => {
    let value = 0;
    for (let i = 0; i < width; i++, position++) value |= ((bytes[position >> 3] >> (position & 7)) & 1) << i;
    return value;
  };
  const upTo = (largest: number): number => bits(32 - Math.clz32(largest));
  const value = (): number => {
    let width = 8;
    while (bits(1) === 0) width++;
    const code = bits(width) + 2 ** width - 256;
    return (code % 2 ? -(code + 1) / 2 : code / 2) / unitsFor(dimensions);
  };

  const steps = bits(17);
  const ring = Array.from({ length: steps * features }, value);
  const subtree = (slots: number): Subtree => {
    if (slots === 1 || (slots === 2 && bits(1))) {
      const mass = slots === 1 ? 1 : 2 + bits(8);
      const start = upTo(steps - shingleSize) * features;
      return { mass, point: ring.slice(start, start + dimensions) };
    }
    const left = upTo(slots - 2) + 1;
    return {
      dimension: upTo(dimensions - 1),
      cut: value(),
      left: subtree(left),
      right: subtree(slots - left),
    };
  };
  return Array.from({ length: steps > 0 ? trees : 0 }, () => subtree(bits(8) + 1));
}
