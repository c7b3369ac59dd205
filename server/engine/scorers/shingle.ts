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

/** Scores drift while the forest is this young, and count only once its trees are full. */
const YOUNG = 32;
const MEMORY = 256;
/** How many of the latest points may be blamed. */
const SUSPECTS = 8;
/** A usual peak, in the forest's units. */
const PEAK = 3;
const MOVED = 2.5;
const OUTLIER = 6;
const FLOOR = 0.5;

/** The forest's score of the latest shingle of all features, less its mean score: odd shapes and combinations. */
export class ShingleScorer implements Scorer {
  readonly buffer: ShingleBuffer;
  readonly state;
  private readonly point: Float32Array;
  /** The interval that the buffer's shingle was last filled for, and its score: NaN if too much is missing. */
  private filled?: Interval;
  private score = NaN;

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
    const { mean } = this.state.own;
    return Math.max(this.score - mean, 0) || 0;
  }

  /** To the forest the least move of a constant series is as odd as any, and an outlier stays so while it is in the shingle. */
  floor(): number {
    const { shingle } = this.buffer;
    const earlier = shingle.length - this.point.length;
    let moved = false;
    for (let at = 0; at < shingle.length; at++) {
      const size = Math.abs(shingle[at]);
      if (at < earlier && size > OUTLIER) return Infinity;
      moved ||= size > MOVED;
    }
    return moved && this.state.own.count > MEMORY ? FLOOR : Infinity;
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
    if (Number.isNaN(this.score)) return shares;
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
    if (Number.isNaN(this.score)) return;
    forest.learn(buffer.shingle);
    own.mean += (this.score - own.mean) / Math.min(++own.count, own.count > MEMORY / 2 ? MEMORY : YOUNG / 4);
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
    this.score = buffer.fill(interval.turn, point) ? this.forest.score(buffer.shingle) : NaN;
    this.filled = interval;
  }
}

/** What is 1 to the forest, in the feature's own units. */
function unitOf({ peaks }: Interval, f: number): number {
  return peaks[f] / PEAK;
}
