/** The first values count as if this many had come before them, so that no line is drawn through two points. */
const PRIOR = 3;
const SLOPE_PRIOR = 256;

/**
 * A level and a slope, by Holt's method with critical damping. While they are young the gains are those of a
 * least-squares line through all values so far, so that a trend is right from the start.
 */
export class Trend {
  readonly state = { level: 0, slope: 0, levelCount: PRIOR, slopeCount: PRIOR };

  /** `memory` is in intervals. */
  constructor(readonly memory: number) {}

  /** `steps` intervals after the last that was learned. */
  at(steps: number): number {
    return this.state.level + steps * this.state.slope;
  }

  advance(steps: number): void {
    this.state.level = this.at(steps);
  }

  learn(error: number, weight: number): void {
    const { state, memory } = this;
    const m = (state.levelCount += weight);
    const n = (state.slopeCount += weight);
    state.level += weight * error * Math.max((4 * m - 2) / (m * (m + 1)), 1 / memory);
    state.slope += weight * error * Math.max(6 / (n * (n + 1) + SLOPE_PRIOR), 0.25 / (memory * memory));
  }

  /** Moves the level, which is then known as well as from `count` values. */
  shift(by: number, count: number): void {
    this.state.level += by;
    this.state.levelCount = Math.min(this.state.levelCount, count);
  }
}
