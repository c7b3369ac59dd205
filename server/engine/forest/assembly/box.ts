import { header, MAX_BOX_BYTES } from './image';
import { LANES, QUERY } from './points';

/** As many vectors as keep their lows and highs in the 16 SIMD registers of x64. */
const STRIPE: u32 = 5;
const SCRATCH = memory.data(MAX_BOX_BYTES, 16);

function least(a: v128, b: v128, c: v128): v128 {
  return i16x8.min_s(a, i16x8.min_s(b, c));
}

function most(a: v128, b: v128, c: v128): v128 {
  return i16x8.max_s(a, i16x8.max_s(b, c));
}

/**
 * A bounding box: for each vector of eight dimensions, the lows and then the highs. Methods take the number
 * of vectors and are inlined, so that a caller who passes a constant gets code without loops over it.
 */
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

  @inline set(vector: u32, low: v128, high: v128): void {
    v128.store(changetype<usize>(this) + vector * 32, low);
    v128.store(changetype<usize>(this) + vector * 32, high, 16);
  }

  @inline lowAt(dimension: u32): u32 {
    return load<u16>(changetype<usize>(this) + (dimension >> 3) * 32 + (dimension & 7) * 2);
  }

  @inline highAt(dimension: u32): u32 {
    return load<u16>(changetype<usize>(this) + (dimension >> 3) * 32 + (dimension & 7) * 2, 16);
  }

  @inline reset(point: usize, vectors: u32): void {
    for (let v: u32 = 0; v < vectors; v++) this.set(v, v128.load(point + v * 16), v128.load(point + v * 16));
  }

  @inline merge(other: Box, vectors: u32): void {
    for (let v: u32 = 0; v < vectors; v++) {
      this.set(v, i16x8.min_s(this.low(v), other.low(v)), i16x8.max_s(this.high(v), other.high(v)));
    }
  }

  /** How far the query lies outside, in each of eight dimensions. */
  @inline gaps(vector: u32): v128 {
    const query = v128.load(QUERY + vector * 16);
    return v128.or(i16x8.sub_sat_u(this.low(vector), query), i16x8.sub_sat_u(query, this.high(vector)));
  }

  /** Lane 0: the sum of the query's gaps. Lane 1: the sum of the sides. */
  @inline measure(vectors: u32): v128 {
    let gaps = i32x4.splat(0);
    let sides = i32x4.splat(0);
    let v: u32 = 0;
    do {
      const lanes = v128.load(LANES + v * 16);
      gaps = i32x4.add(gaps, i32x4.dot_i16x8_s(this.gaps(v), lanes));
      sides = i32x4.add(sides, i32x4.dot_i16x8_s(i16x8.sub(this.high(v), this.low(v)), lanes));
    } while (++v < vectors);
    const halves = i32x4.add(i32x4.shuffle(gaps, sides, 0, 4, 1, 5), i32x4.shuffle(gaps, sides, 2, 6, 3, 7));
    return i32x4.add(halves, i32x4.shuffle(halves, halves, 2, 3, 2, 3));
  }

  /** Grows to hold the points of `count` adjacent leaves. */
  @inline cover(leaves: usize, count: u32, vectors: u32): void {
    if (vectors == 1) this.coverNarrow(leaves, count);
    else this.coverWide(leaves, count, vectors);
  }

  /** Four leaves a turn, from four runs that may overlap: short loops of equal length are predicted well. */
  @inline private coverNarrow(leaves: usize, count: u32): void {
    const ring = header().ring;
    const stepBytes = header().features * 2;
    const turns = (count + 3) >> 2;
    const apart = (((count + 1) >> 1) - turns) * 2;
    const end = leaves + turns * 2;
    let last = leaves + count * 2 - 2;
    let low = this.low(0);
    let high = this.high(0);
    do {
      const a = v128.load(ring + load<u16>(leaves) * stepBytes);
      const b = v128.load(ring + load<u16>(leaves + apart) * stepBytes);
      const c = v128.load(ring + load<u16>(last - apart) * stepBytes);
      const d = v128.load(ring + load<u16>(last) * stepBytes);
      low = least(low, i16x8.min_s(a, b), i16x8.min_s(c, d));
      high = most(high, i16x8.max_s(a, b), i16x8.max_s(c, d));
      leaves += 2;
      last -= 2;
    } while (leaves < end);
    this.set(0, low, high);
  }

  private coverWide(leaves: usize, count: u32, vectors: u32): void {
    for (let v: u32 = 0; v < vectors; v += STRIPE) {
      const stripe = changetype<Box>(changetype<usize>(this) + v * 32);
      const ring = header().ring + v * 16;
      const width = vectors - v;
      if (width >= STRIPE) stripe.coverStripe(ring, leaves, count, STRIPE);
      else if (width == 4) stripe.coverStripe(ring, leaves, count, 4);
      else if (width == 3) stripe.coverStripe(ring, leaves, count, 3);
      else if (width == 2) stripe.coverStripe(ring, leaves, count, 2);
      else stripe.coverStripe(ring, leaves, count, 1);
    }
  }

  /** Spelled out, because only local variables live in registers. */
  @inline private coverStripe(ring: usize, leaves: usize, count: u32, width: u32): void {
    const stepBytes = header().features * 2;
    let last = leaves + count * 2 - 2;
    let low0 = this.low(0);
    let low1 = this.low(width > 1 ? 1 : 0);
    let low2 = this.low(width > 2 ? 2 : 0);
    let low3 = this.low(width > 3 ? 3 : 0);
    let low4 = this.low(width > 4 ? 4 : 0);
    let high0 = this.high(0);
    let high1 = this.high(width > 1 ? 1 : 0);
    let high2 = this.high(width > 2 ? 2 : 0);
    let high3 = this.high(width > 3 ? 3 : 0);
    let high4 = this.high(width > 4 ? 4 : 0);
    do {
      const a = ring + load<u16>(leaves) * stepBytes;
      const b = ring + load<u16>(last) * stepBytes;
      let p = v128.load(a);
      let q = v128.load(b);
      low0 = least(low0, p, q);
      high0 = most(high0, p, q);
      if (width > 1) {
        p = v128.load(a, 16);
        q = v128.load(b, 16);
        low1 = least(low1, p, q);
        high1 = most(high1, p, q);
      }
      if (width > 2) {
        p = v128.load(a, 32);
        q = v128.load(b, 32);
        low2 = least(low2, p, q);
        high2 = most(high2, p, q);
      }
      if (width > 3) {
        p = v128.load(a, 48);
        q = v128.load(b, 48);
        low3 = least(low3, p, q);
        high3 = most(high3, p, q);
      }
      if (width > 4) {
        p = v128.load(a, 64);
        q = v128.load(b, 64);
        low4 = least(low4, p, q);
        high4 = most(high4, p, q);
      }
      leaves += 2;
      last -= 2;
    } while (leaves <= last);
    this.set(0, low0, high0);
    if (width > 1) this.set(1, low1, high1);
    if (width > 2) this.set(2, low2, high2);
    if (width > 3) this.set(3, low3, high3);
    if (width > 4) this.set(4, low4, high4);
  }
}
