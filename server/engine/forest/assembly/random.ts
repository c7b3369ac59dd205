import { header } from './image';

/** Lint reads literals as doubles, which cannot hold 64 bits. */
function wide(high: u32, low: u32): u64 {
  return (u64(high) << 32) | u64(low);
}

/** The `index`th number of the SplitMix64 sequence, in [0, 1). */
export function uniformAt(index: u64): f64 {
  let bits = index * wide(0x9e3779b9, 0x7f4a7c15);
  bits = (bits ^ (bits >> 30)) * wide(0xbf58476d, 0x1ce4e5b9);
  bits = (bits ^ (bits >> 27)) * wide(0x94d049bb, 0x133111eb);
  return f64(i64((bits ^ (bits >> 31)) >> 11)) * (1.0 / f64(u64(1) << 53));
}

export function uniform(): f64 {
  return uniformAt(++header().random);
}

/** A whole number from 0 to `count` - 1. */
export function below(count: u32): u32 {
  return i32(uniform() * f64(i32(count)));
}
