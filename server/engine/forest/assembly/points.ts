import { header, MAX_DIMENSIONS } from './image';

/** Values are whole numbers of 15 bits, so that a difference fits a signed 16-bit lane. */
export const MAX_VALUE: u32 = 32767;
export const ZERO: i32 = 16384;
const UNITS: f64 = 128;

/** Doubles: the caller's shingle going in, and attribution or expected values coming out. */
export const EXCHANGE = memory.data(MAX_DIMENSIONS * 8, 16);
/** The shingle in hand, rounded. As long as a node's dimension field can reach. */
export const QUERY = memory.data(2048 * 2, 16);
/** 1 for each dimension, and 0 for the lanes that pad the last vector. */
export const LANES = memory.data(MAX_DIMENSIONS * 2, 16);

export function markLanes(): void {
  const end = header().dimensions * 2;
  for (let at: u32 = 0; at < end; at += 16) v128.store(LANES + at, i16x8.splat(1));
  for (let at = end; at & 15; at += 2) store<u16>(LANES + at, 0);
}

/** Rounds the caller's shingle into the query, and tells whether that changed it. */
export function readQuery(): bool {
  const coarseness = header().coarseness;
  const units = UNITS / f64(1 << coarseness);
  const limit = f64(ZERO >> coarseness) - 1;
  let changes: u32 = 0;
  for (let d: u32 = 0, end = header().dimensions; d < end; d++) {
    const scaled = f64x2.splat(load<f64>(EXCHANGE + d * 8) * units);
    const clamped = f64x2.pmin(f64x2.pmax(scaled, f64x2.splat(-limit)), f64x2.splat(limit));
    const value = ZERO + (i32(nearest(f64x2.extract_lane(clamped, 0))) << coarseness);
    changes |= value ^ queryAt(d);
    store<u16>(QUERY + d * 2, value);
  }
  return changes !== 0;
}

export function queryAt(dimension: u32): u32 {
  return load<u16>(QUERY + dimension * 2);
}

export function unround(value: u32): f64 {
  return f64(i32(value) - ZERO) / UNITS;
}

/** The address of the shingle that starts at a step of the ring. */
export function pointAt(step: u32): usize {
  return header().ring + step * header().features * 2;
}

function startsQuery(address: usize, bytes: u32): bool {
  for (let at: u32 = 0; at < bytes; at += 16) {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(address + at), v128.load(QUERY + at)));
    if (differing) return at + u32(ctz(differing)) >= bytes;
  }
  return true;
}

/** Adds to the ring those steps of the query that its end does not hold yet. Returns the first step. */
export function appendQuery(): u32 {
  const forest = header();
  const stepBytes = forest.features * 2;
  let shared = min(forest.shingleSize, forest.steps);
  while (!startsQuery(pointAt(forest.steps - shared), shared * stepBytes)) shared--;
  const first = forest.steps - shared;
  const point = pointAt(first);
  for (let at = shared * stepBytes; at < forest.dimensions * 2; at += 2) {
    store<u16>(point + at, load<u16>(QUERY + at));
  }
  forest.steps = first + forest.shingleSize;
  return first;
}
