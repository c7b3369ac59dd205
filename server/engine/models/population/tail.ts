import type { Digest } from './digest';

/** The tail starts at this value from the end, so that fewer outliers than this cannot bend it. */
const TAIL_RANK = 16;
/** Keeps a bounded distribution from making the first step past its bound infinitely unlikely. */
const LEAST_SLOPE = 0.06;
/** One more event makes a count at most e³ times less likely. */
const STEEPEST_COUNT = 3;
/** Among counts this small, one more event is a step and not a doubling. */
const FEW_EVENTS = 3;
/** However heavy the tail is, it thins out like a log-normal one of this width. Real quantities have bounds. */
const WIDEST = 1.2;
const QUARTER_DECADES = [0, 1, 2, 3, 4].map((quarter) => 10 ** (quarter / 4));
/** A step of this many times the mean of the others is a gap between two kinds of member. */
const GAP = 4;

/** From the log distances at ranks that span a factor of 10. A gap says nothing of what lies beyond it. */
function slopeOf(logDistances: number[]): number {
  const steps = logDistances.slice(1).map((inner, i) => logDistances[i] - inner);
  const [total, largest] = [steps.reduce((a, b) => a + b), Math.max(...steps)];
  const others = total - largest;
  return (others + Math.min(largest, (GAP * others) / (steps.length - 1))) / Math.LN10;
}

/**
 * One tail of a distribution, continued as a power law of the distance from the median. That is a
 * cautious guess: for a normal or log-normal population it overstates the chance of an extreme.
 * Values are multiplied by `side`, so that further out is always larger.
 */
export class Tail {
  private readonly centre: number;
  private readonly start: number;
  private readonly offset: number;
  private readonly mass: number;
  /** The rise in log distance over which the chance falls by a factor of e. */
  private readonly slope: number;
  /** Degrees of freedom for the doubt about `slope`, which makes the tail heavier still. */
  private readonly freedom: number;

  constructor(digest: Digest, side: number, whole: boolean) {
    const { total } = digest;
    const at = (rank: number): number => side * digest.beyond(rank, side);
    const rank = Math.min(TAIL_RANK, total / 20);
    this.centre = at(total / 2);
    this.start = at(rank);
    const reach = this.start - this.centre;
    const spread = at(total / 4) - at((3 * total) / 4) || reach / 10 || Math.abs(this.centre) / 100 || 1e-9;
    this.offset = Math.max(spread, whole ? FEW_EVENTS : 0);
    this.mass = rank / total;
    this.freedom = 4 * rank;
    const slopeAt = (outer: number): number =>
      slopeOf(QUARTER_DECADES.map((factor) => this.logDistance(at(factor * outer))));
    this.slope = Math.max(
      slopeAt(rank),
      // The far tail may be one steady member's own noise, which says little of how members differ.
      slopeAt(Math.max(rank, total / 100)) / 2,
      whole ? 1 / (STEEPEST_COUNT * (reach + this.offset)) : 0,
      LEAST_SLOPE,
    );
  }

  /** The chance of a value at least this far out; 1 for one that is not in the tail. */
  probability(value: number): number {
    if (!(value > this.start)) return 1;
    const rise = this.logDistance(value) - this.logDistance(this.start);
    const excess = rise / this.slope + (rise / WIDEST) ** 2 / 2;
    return this.mass * (1 + excess / this.freedom) ** -this.freedom;
  }

  private logDistance(value: number): number {
    return Math.log(value - this.centre + this.offset);
  }
}
