import { modulo } from '../arithmetic';
import type { Part } from '../state/fields';

const MOST_MISSING = 2;
/** Where to look for a missing point's stand-in, nearest first. */
const NEIGHBOURS = [-1, 1, -2, 2];

/**
 * The latest points of a series. Up to 2 missing points of a shingle are filled from the nearest neighbour within
 * 2 intervals. The current point is always given, never filled. A turn is an interval's number since the epoch.
 */
export class ShingleBuffer {
  /** The result of `fill`: oldest first, position = step * features + feature. */
  readonly shingle: Float32Array;
  private readonly turns: Float64Array;
  private readonly points: Float32Array;
  private readonly actuals: Float64Array;

  constructor(
    private readonly size: number,
    private readonly features: number,
  ) {
    this.shingle = new Float32Array(size * features);
    this.turns = new Float64Array(size + 1).fill(NaN);
    this.points = new Float32Array((size + 1) * features);
    this.actuals = new Float64Array((size + 1) * features);
  }

  get parts(): Part[] {
    return [this.turns, this.points, this.actuals];
  }

  /** Makes the shingle that ends in `point`. False if too much of it is missing. */
  fill(turn: number, point: ArrayLike<number>): boolean {
    const { size, features, shingle, points, turns } = this;
    let missing = 0;
    let slot = modulo(turn - size + 1, size + 1) | 0;
    for (let step = 0; step < size; step++, slot = slot === size ? 0 : slot + 1) {
      let source = turn - size + 1 + step;
      let at = slot;
      if (source !== turn && turns[slot] !== source) {
        if (++missing > MOST_MISSING) return false;
        source = this.neighbour(source, turn);
        if (Number.isNaN(source)) return false;
        at = modulo(source, size + 1);
      }
      for (let f = 0; f < features; f++) {
        shingle[step * features + f] = source === turn ? point[f] : points[at * features + f];
      }
    }
    return true;
  }

  /** The values that were added for `turn`, if it is still held. */
  actualsAt(turn: number): number[] | undefined {
    const slot = modulo(turn, this.size + 1);
    const at = slot * this.features;
    return this.turns[slot] === turn ? [...this.actuals.subarray(at, at + this.features)] : undefined;
  }

  /** `point` is the standardised form of `actuals`. */
  add(turn: number, point: ArrayLike<number>, actuals: ArrayLike<number>): void {
    const slot = modulo(turn, this.size + 1) | 0;
    this.turns[slot] = turn;
    for (let f = 0; f < this.features; f++) {
      this.points[slot * this.features + f] = point[f];
      this.actuals[slot * this.features + f] = actuals[f];
    }
  }

  private neighbour(missing: number, now: number): number {
    for (const distance of NEIGHBOURS) {
      const turn = missing + distance;
      if (turn === now || this.turns[modulo(turn, this.size + 1)] === turn) return turn;
    }
    return NaN;
  }
}
