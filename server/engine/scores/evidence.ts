import type { Direction } from '../../../common/detector';
import { NORMAL_THRESHOLD } from './grade';

/** Noise comes on top of the allowance: this many standard deviations, up to as much again. */
const MARGIN = 4;

/** `jump`: off the short-term forecast. `level`: off the baseline. `average`: off it for a while. */
export type Sign = 'jump' | 'level' | 'average';

/** Collects the strongest evidence on one feature in one interval. */
export class Evidence {
  score = 0;
  sign: Sign = 'jump';
  /** The strongest evidence from this interval alone, and from the intervals up to it together. */
  single = 0;
  multiple = 0;
  private error = 0;
  private jump = 0;
  private allowance = 0;
  private slowWeight = 1;

  constructor(private readonly direction: Direction) {}

  /**
   * `error` is the value's distance from the baseline, and `jump` that from the short-term forecast. Deviations up
   * to `allowance` are too small to matter. `slowWeight`, the trust in the baseline, scales all evidence but the jump.
   */
  open(error: number, jump: number, allowance: number, slowWeight: number): void {
    this.slowWeight = slowWeight;
    this.score = this.single = this.multiple = 0;
    this.sign = 'jump';
    this.error = error;
    this.jump = jump;
    this.allowance = allowance;
  }

  /** What is left of `score` for a deviation of this side and size, where `unit` is its usual size. */
  admit(score: number, deviation: number, unit: number): number {
    if (this.direction === (deviation > 0 ? 'down' : 'up')) return 0;
    if (this.allowance === 0) return score;
    const size = deviation / (this.allowance + Math.min(MARGIN * unit, this.allowance));
    return Math.min(score, NORMAL_THRESHOLD * size * size);
  }

  offer(sign: Sign, score: number, deviation: number, unit: number): void {
    if (score <= (sign === 'average' ? this.multiple : this.single)) return;
    // The end of a dip is no rise.
    if (this.direction === (this.error > 0 ? 'down' : 'up')) return;
    // In a steady series, small steps add up while the baseline follows. One value is judged by its own step.
    const steady = sign === 'level' && 2 * unit < this.allowance;
    const step = steady ? Math.sign(deviation) * Math.abs(this.jump) : deviation;
    const admitted = this.admit(sign === 'jump' ? score : score * this.slowWeight, step, unit);
    if (sign === 'average') this.multiple = Math.max(this.multiple, admitted);
    else this.single = Math.max(this.single, admitted);
    if (admitted <= this.score) return;
    this.score = admitted;
    this.sign = sign;
  }

  scale(factor: number): void {
    this.score *= factor;
    this.single *= factor;
    this.multiple *= factor;
  }
}
