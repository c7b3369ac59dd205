import { SPARE } from './image';

// One stream of bits at a time, in the spare block, lowest bit first.
let position: u32 = 0;
let pending: u64 = 0;

export function rewind(): void {
  position = 0;
  pending = 0;
}

export function bytesPassed(): u32 {
  return (position + 7) >> 3;
}

/** The bits that hold any number from 0 to `largest`. */
export function widthOf(largest: u32): u32 {
  return 32 - clz(largest);
}

export function writeBits(value: u32, width: u32): void {
  const filled = (position & 7) + width;
  pending |= u64(value) << (position & 7);
  store<u64>(position >> 3, pending, SPARE);
  pending >>= filled & ~7;
  position += width;
}

function peek(): u64 {
  return load<u64>(position >> 3, SPARE) >> (position & 7);
}

export function readBits(width: u32): u32 {
  const value = u32(peek() & ((u64(1) << width) - 1));
  position += width;
  return value;
}

/** Exponential Golomb code: `order` + 1 bits below 2^order, and two more for each doubling. */
export function writeGolomb(value: u32, order: u32): void {
  const shifted = value + (1 << order);
  const width = widthOf(shifted) - 1;
  writeBits(((shifted << 1) ^ (2 << width) ^ 1) << (width - order), 2 * width - order + 1);
}

export function readGolomb(order: u32): u32 {
  const extra = u32(ctz(peek() | (1 << 9)));
  position += extra + 1;
  return readBits(order + extra) + (1 << (order + extra)) - (1 << order);
}
