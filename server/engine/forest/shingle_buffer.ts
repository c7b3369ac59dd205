import { modulo } from '../arithmetic';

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
  readonly state: { turns: Float64Array; points: Float32Array; actuals: Float64Array };

  constructor(
    private readonly size: number,
    private readonly features: number,
  ) {
    this.shingle = new Float32Array(size * features);
    this.state = {
      turns: new Float64Array(size + 1).fill(NaN),
      points: new Float32Array((size + 1) * features),
      actuals: new Float64Array((size + 1) * features),
    };
  }

  /** Makes the shingle that ends in `point`. False if too much of it is missing. */
  fill(turn: number, point: ArrayLike<number>): boolean {
    const { size, features, shingle } = this;
    const { points, turns } = this.state;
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
    return this.state.turns[slot] === turn
      ? [...this.state.actuals.subarray(at, at + this.features)]
      : undefined;
  }

  /** `point` is the standardised form of `actuals`. */
  add(turn: number, point: ArrayLike<number>, actuals: ArrayLike<number>): void {
    const slot = modulo(turn, this.size + 1) | 0;
    this.state.turns[slot] = turn;
    for (let f = 0; f < this.features; f++) {
      this.state.points[slot * this.features + f] = point[f];
      this.state.actuals[slot * this.features + f] = actuals[f];
    }
  }

  private neighbour(missing: number, now: number): number {
    for (const distance of NEIGHBOURS) {
      const turn = missing + distance;
      if (turn === now || this.state.turns[modulo(turn, this.size + 1)] === turn) return turn;
    }
    return NaN;
  }
}
