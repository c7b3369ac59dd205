import type { Direction } from '../../../../common/analysis';
import { Digest, type SavedDigest } from './digest';
import { Tail } from './tail';

export type SavedCrowd = [digest: SavedDigest, tides: number[]];

const SIDES: Record<Direction, number[]> = { up: [1], down: [-1], both: [1, -1] };
const FEWEST_VALUES = 40;
/** With fewer members, a quartile says nothing of the population as a whole. */
const FEWEST_FOR_TIDE = 8;

export interface Yardstick {
  typical: number;
  /** The chance that an ordinary member's value is as far out. */
  probability(value: number): number;
}

/** The quartile on one side of sorted values, multiplied by the side. */
function quartile(sorted: Float64Array, side: number): number {
  const rank = Math.floor(sorted.length / 4);
  return side * sorted[side > 0 ? sorted.length - 1 - rank : rank];
}

/** The values that members of a population have had. */
export class Crowd {
  private digest: Digest;
  /** For each side, about the furthest that an interval's quartile has been. */
  private tides: number[];

  constructor(
    private readonly direction: Direction,
    private readonly whole: boolean,
    [digest, tides]: SavedCrowd = [[[], []], []],
  ) {
    this.digest = new Digest(digest);
    this.tides = tides;
  }

  get bytes(): number {
    return this.digest.bytes;
  }

  /** For an interval with these values. None until enough have been seen, counting these. */
  yardstick(values: number[]): Yardstick | undefined {
    const sorted = Float64Array.from(values).sort();
    const digest = this.digest.total >= FEWEST_VALUES ? this.digest : this.digest.with(sorted, 1);
    if (digest.total < FEWEST_VALUES) return undefined;
    const sides = SIDES[this.direction].map((side, s) => {
      const tail = new Tail(digest, side, this.whole);
      const usual = this.tides[s] ?? side * digest.beyond(digest.total / 4, side);
      const now = sorted.length >= FEWEST_FOR_TIDE ? quartile(sorted, side) : usual;
      if (now <= usual) return (value: number) => tail.probability(side * value);
      // The whole population has moved further than ever. That is taken out, as a shift or as a factor.
      const factor = usual / now > 0 ? usual / now : NaN;
      return (value: number) => {
        const [shifted, scaled] = [side * value - (now - usual), side * value * factor];
        return tail.probability(scaled < shifted ? scaled : shifted);
      };
    });
    const median = digest.beyond(digest.total / 2, 1);
    return {
      typical: this.whole ? Math.round(median) : median,
      probability: (value) => sides.length * Math.min(sides[0](value), sides[1]?.(value) ?? 1),
    };
  }

  learn(values: number[], recency: number): void {
    const sorted = Float64Array.from(values).sort();
    this.digest = this.digest.with(sorted, 1 - 1 / recency);
    if (sorted.length < FEWEST_FOR_TIDE) return;
    this.tides = SIDES[this.direction].map((side, s) => {
      const now = quartile(sorted, side);
      const tide = this.tides[s] ?? now;
      return Math.max(now, tide + (now - tide) / recency);
    });
  }

  save(): SavedCrowd {
    return [this.digest.save(), this.tides];
  }
}
