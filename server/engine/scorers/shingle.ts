import { clip } from '../arithmetic';
import type { Forest } from '../forest/forest';
import { ShingleBuffer } from '../forest/shingle_buffer';
import {
  type Blame,
  blameErrors,
  type Interval,
  isWatched,
  type Scorer,
  type ScorerSettings,
} from './scorer';

/** How many scores their mean is of: few while they drift. They count only once the trees are full. */
const YOUNG = 8;
const MEMORY = 256;
/** Scoring costs more than learning. Shingles in which nothing has moved raise no alarm, so only one in this many is scored. */
const SAMPLED = 7;
/** How many of the latest points may be blamed. */
const SUSPECTS = 8;
/** A usual peak, in the forest's units. */
const PEAK = 3;
const MOVED = 2.5;
const OUTLIER = 6;
/** How far above their mean the scores of normal noise usually peak. */
const FLOOR = 0.9;

/** The forest's score of the latest shingle of all features, less its mean score: odd shapes and combinations. */
export class ShingleScorer implements Scorer {
  readonly buffer: ShingleBuffer;
  readonly state;
  private readonly point: Float32Array;
  /** The interval that the buffer's shingle was last filled for, and whether enough of it is there. */
  private filled?: Interval;
  private isWhole = false;

  constructor(
    private readonly settings: ScorerSettings,
    readonly forest: Forest,
  ) {
    this.point = new Float32Array(settings.features.length);
    this.buffer = new ShingleBuffer(settings.shingleSize, settings.features.length);
    this.state = { own: { mean: 0, count: 0 }, buffer: this.buffer.state };
  }

  measure(interval: Interval): number {
    this.fill(interval);
    const { mean, count } = this.state.own;
    const isDue = this.isWhole && (count % SAMPLED === 0 || this.exceeds(MOVED, this.buffer.shingle.length));
    return isDue ? Math.max(this.score() - mean, 0) : 0;
  }

  /** To the forest the least move of a constant series is as odd as any, and an outlier stays so while it is in the shingle. */
  floor(): number {
    const { length } = this.buffer.shingle;
    const counts = this.exceeds(MOVED, length) && !this.exceeds(OUTLIER, length - this.point.length);
    return counts && this.state.own.count > MEMORY ? FLOOR : Infinity;
  }

  /** Lets the forest repair each of the latest points in turn, and blames the one whose repair helps most. */
  blame(interval: Interval): Blame {
    const { forest, buffer } = this;
    const { shingleSize } = this.settings;
    const { residuals, turn } = interval;
    this.fill(interval);
    const repairs = Array.from({ length: Math.min(shingleSize, SUSPECTS) }, (_, age) => {
      const positions = residuals.map((_each, f) => (shingleSize - 1 - age) * residuals.length + f);
      const repaired = forest.impute(buffer.shingle, positions);
      return {
        age,
        score: age > 0 && !buffer.actualsAt(turn - age) ? Infinity : forest.score(repaired),
        departures: positions.map(
          (at, f) =>
            clip(buffer.shingle[at] - repaired[at], Math.abs(buffer.shingle[at]) + 1) * unitOf(interval, f),
        ),
      };
    });
    const best = repairs.reduce((a, b) => (b.score < a.score ? b : a));
    return best.age > 0 ? best : blameErrors(interval);
  }

  /** Each feature's part of the forest's score, at the point of this `age` or else over the whole shingle. */
  attribute(interval: Interval, age?: number): number[] {
    const shares = interval.residuals.map(() => 0);
    this.fill(interval);
    if (!this.isWhole) return shares;
    this.forest.attribute(this.buffer.shingle).forEach((share, position) => {
      const step = Math.floor(position / shares.length);
      if (age === undefined || step === this.settings.shingleSize - 1 - age)
        shares[position % shares.length] += share;
    });
    return shares;
  }

  learn(interval: Interval): void {
    const { forest, buffer } = this;
    const { own } = this.state;
    this.fill(interval);
    this.filled = undefined;
    buffer.add(
      interval.turn,
      this.point,
      interval.residuals.map(({ value }) => value),
    );
    if (!this.isWhole) return;
    const { count } = own;
    own.count++;
    if (count < MEMORY / 2) own.mean += (this.score() - own.mean) / Math.min(own.count, YOUNG);
    else if (count % SAMPLED === 0)
      own.mean += (SAMPLED * (this.score() - own.mean)) / Math.min(count, MEMORY);
    forest.learn(buffer.shingle);
  }

  /** In the first `count` positions of the shingle. */
  private exceeds(size: number, count: number): boolean {
    const { shingle } = this.buffer;
    for (let at = 0; at < count; at++) if (Math.abs(shingle[at]) > size) return true;
    return false;
  }

  private score(): number {
    return this.forest.score(this.buffer.shingle);
  }

  private fill(interval: Interval): void {
    if (interval === this.filled) return;
    const { point, buffer } = this;
    const { residuals } = interval;
    for (let f = 0; f < point.length; f++) {
      const { error } = residuals[f];
      // The forest is not to puzzle over moves to the side that is not watched.
      point[f] = clip(
        error / unitOf(interval, f),
        isWatched(this.settings.features[f].direction, error) ? 100 : 2,
      );
    }
    this.isWhole = buffer.fill(interval.turn, point);
    this.filled = interval;
  }
}

/** What is 1 to the forest, in the feature's own units. */
function unitOf({ peaks }: Interval, f: number): number {
  return peaks[f] / PEAK;
}
