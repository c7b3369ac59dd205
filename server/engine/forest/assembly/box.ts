import { header, MAX_BOX_BYTES } from './image';
import { LANES, QUERY } from './points';

const SCRATCH = memory.data(MAX_BOX_BYTES, 16);

/** How far the query lies outside, in each of the eight dimensions at byte `at` of a point. */
export function gapsTo(low: v128, high: v128, at: u32): v128 {
  const query = v128.load(at, QUERY);
  return v128.or(i16x8.sub_sat_u(low, query), i16x8.sub_sat_u(query, high));
}

/** Adds eight lengths to four sums, leaving out padding. */
export function addUp(sums: v128, lengths: v128, at: u32): v128 {
  return i32x4.add(sums, i32x4.dot_i16x8_s(lengths, v128.load(at, LANES)));
}

/** Lane 0: the total of the gaps. Lane 1: that of the sides. */
export function spanOf(gaps: v128, sides: v128): v128 {
  const halves = i32x4.add(i32x4.shuffle(gaps, sides, 0, 4, 1, 5), i32x4.shuffle(gaps, sides, 2, 6, 3, 7));
  return i32x4.add(halves, i32x4.shuffle(halves, halves, 2, 3, 2, 3));
}

/** A bounding box: for each vector of eight dimensions, the lows and then the highs. */
@unmanaged
export class Box {
  @inline static scratch(): Box {
    return changetype<Box>(SCRATCH);
  }

  @inline low(vector: u32): v128 {
    return v128.load(changetype<usize>(this) + vector * 32);
  }

  @inline high(vector: u32): v128 {
    return v128.load(changetype<usize>(this) + vector * 32, 16);
  }

  @inline lowAt(dimension: u32): u32 {
    return load<u16>(changetype<usize>(this) + (dimension >> 3) * 32 + (dimension & 7) * 2);
  }

  @inline highAt(dimension: u32): u32 {
    return load<u16>(changetype<usize>(this) + (dimension >> 3) * 32 + (dimension & 7) * 2, 16);
  }

  @inline gaps(vector: u32): v128 {
    return gapsTo(this.low(vector), this.high(vector), vector * 16);
  }

  @inline span(): v128 {
    const vectors = header().vectors;
    let gaps = i32x4.splat(0);
    let sides = i32x4.splat(0);
    let v: u32 = 0;
    do {
      const low = this.low(v);
      const high = this.high(v);
      gaps = addUp(gaps, gapsTo(low, high, v * 16), v * 16);
      sides = addUp(sides, i16x8.sub(high, low), v * 16);
    } while (++v < vectors);
    return spanOf(gaps, sides);
  }

  /** Whether a point lies on a face, so that the box may shrink without it. */
  @inline touches(vector: u32, point: usize): bool {
    const values = v128.load(point + vector * 16);
    const faces = v128.or(i16x8.eq(values, this.low(vector)), i16x8.eq(values, this.high(vector)));
    return v128.any_true(v128.and(faces, v128.load(vector * 16, LANES)));
  }

  @inline clear(vector: u32): void {
    this.set(vector, i16x8.splat(i16.MAX_VALUE), i16x8.splat(0));
  }

  @inline stretch(vector: u32, low: v128, high: v128): void {
    this.set(vector, i16x8.min_s(this.low(vector), low), i16x8.max_s(this.high(vector), high));
  }

  /** Stretches over `count` adjacent leaves, four a turn from runs that overlap where they must. */
  cover(vector: u32, leaves: usize, count: u32): void {
    const ring = header().ring + vector * 16;
    const stepBytes = header().features * 2;
    const turns = (count + 3) >> 2;
    const apart = (((count + 1) >> 1) - turns) * 2;
    const end = leaves + turns * 2;
    let last = leaves + count * 2 - 2;
    let low = this.low(vector);
    let high = this.high(vector);
    do {
      const a = v128.load(ring + load<u16>(leaves) * stepBytes);
      const b = v128.load(ring + load<u16>(leaves + apart) * stepBytes);
      const c = v128.load(ring + load<u16>(last - apart) * stepBytes);
      const d = v128.load(ring + load<u16>(last) * stepBytes);
      low = i16x8.min_s(low, i16x8.min_s(i16x8.min_s(a, b), i16x8.min_s(c, d)));
      high = i16x8.max_s(high, i16x8.max_s(i16x8.max_s(a, b), i16x8.max_s(c, d)));
      leaves += 2;
      last -= 2;
    } while (leaves < end);
    this.set(vector, low, high);
  }

  @inline private set(vector: u32, low: v128, high: v128): void {
    v128.store(changetype<usize>(this) + vector * 32, low);
    v128.store(changetype<usize>(this) + vector * 32, high, 16);
  }
}
