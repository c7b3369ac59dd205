/** MurmurHash3's finalizer: a bijection on 32 bits in which every input bit moves every output bit. */
function scramble(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 0;
}

/** An unsigned 32-bit hash, for seeds and tables. Results depend on it, so it must never change. */
export function hashString(text: string, seed = 0): number {
  let hash = 0x811c9dc5 ^ scramble(seed);
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return scramble(hash);
}

/** A seeded generator (SplitMix32). `new Random(other.state)` continues where `other` stands. */
export class Random {
  constructor(public state: number) {
    this.state = state >>> 0;
  }

  /** Uniform between 0 and 1, and never either. */
  next(): number {
    this.state = (this.state + 0x9e3779b9) >>> 0;
    return (scramble(this.state) + 0.5) / 2 ** 32;
  }

  /** A whole number from 0 to `count` - 1. */
  below(count: number): number {
    return Math.floor(this.next() * count);
  }

  /** Standard normal, by the Box-Muller transform. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(this.next())) * Math.cos(2 * Math.PI * this.next());
  }
}
