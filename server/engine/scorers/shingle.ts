import { Forest } from '../forest/forest';
import { clip } from '../arithmetic';
import { type FeatureModel, horizonOf } from '../models/temporal/feature_model';
import { ShingleBuffer } from '../forest/shingle_buffer';
import { OUTLIER } from '../forecast/variance';
import type { Part } from '../state/fields';
import { PeaksOverThreshold } from '../scores/peaks_over_threshold';
import type { SeriesSettings } from '../models/temporal/verdict';

/** Scores drift while the forest is this young, so their record starts later. */
const YOUNG = 48;
const SCORE_MEMORY = 256;
/** How many of the latest points may be blamed. */
const SUSPECTS = 8;
/** The forest mostly repeats what the features show singly, and pays this for its extra chance. */
const FOREST_COST = 1.5;

/** The point of a shingle that spoils it. */
export interface Culprit {
  /** How many intervals ago it came, 0 for the current one. */
  age: number;
  /** For each feature, how far it was above what fits the rest of the shingle. */
  deviations: number[];
}

/** The forest's part: how unusual the latest shingle of all features is, against the series' own forest scores. */
export class Pattern {
  /** The results of `look`. */
  whole = false;
  score = 0;
  private turn = 0;
  private raw = 0;
  private readonly point: Float32Array;
  private readonly buffer: ShingleBuffer;
  private readonly tails: PeaksOverThreshold;
  private readonly state = { mean: 0, variance: 0 };

  constructor(
    private readonly settings: SeriesSettings,
    private readonly features: readonly FeatureModel[],
    readonly forest = new Forest({
      features: features.length,
      shingleSize: settings.shingleSize,
      seed: settings.seed,
      timeDecay: 1 / settings.recency,
    }),
  ) {
    this.point = new Float32Array(features.length);
    this.buffer = new ShingleBuffer(settings.shingleSize, features.length);
    this.tails = new PeaksOverThreshold(1, horizonOf(settings));
  }

  get parts(): Part[] {
    return [this.state, ...this.buffer.parts, ...this.tails.parts];
  }

  /** After the features have looked at the interval. */
  look(turn: number): void {
    const { features, point, state, forest } = this;
    for (let f = 0; f < features.length; f++) point[f] = clip(features[f].standardised, 100);
    this.turn = turn;
    this.whole = this.buffer.fill(turn, point);
    this.score = 0;
    if (!this.whole) return;
    this.raw = forest.score(this.buffer.shingle);
    if (forest.updates < 2 * YOUNG) return;
    this.score = Math.max(0, this.tails.score(0, this.raw, state.mean, this.unit(), 0) - FOREST_COST);
  }

  /** Each feature's part of the forest's score, at the point of this `age` or else over the whole shingle. */
  attribute(age?: number): number[] {
    const { length } = this.features;
    const shares = this.features.map(() => 0);
    if (!this.whole) return shares;
    this.forest.attribute(this.buffer.shingle).forEach((share, position) => {
      const step = Math.floor(position / length);
      if (age === undefined || step === this.settings.shingleSize - 1 - age)
        shares[position % length] += share;
    });
    return shares;
  }

  /** The values of `age` intervals ago, if they were learned and the shingle still holds them. */
  actualsAt(age: number): number[] | undefined {
    return age > 0 && age < this.settings.shingleSize ? this.buffer.actualsAt(this.turn - age) : undefined;
  }

  /** Lets the forest repair each of the latest points in turn, and blames the one whose repair helps most. */
  culprit(): Culprit {
    const { forest, features, buffer, settings } = this;
    const repairs = Array.from({ length: Math.min(settings.shingleSize, SUSPECTS) }, (_, age) => {
      const positions = features.map((_feature, f) => (settings.shingleSize - 1 - age) * features.length + f);
      const actuals = this.actualsAt(age);
      const repaired = forest.impute(buffer.shingle, positions);
      return {
        age,
        gain: age > 0 && !actuals ? -Infinity : this.raw - forest.score(repaired),
        deviations: positions.map((at, f) => (buffer.shingle[at] - repaired[at]) * features[f].standardUnit),
      };
    });
    return repairs.reduce((best, repair) => (repair.gain > best.gain ? repair : best));
  }

  learn(actuals: ArrayLike<number>): void {
    const { forest, state, tails } = this;
    this.buffer.add(this.turn, this.point, actuals);
    if (!this.whole) return;
    forest.learn(this.buffer.shingle);
    const count = forest.updates - YOUNG;
    if (count <= 0) return;
    const rate = 1 / Math.min(count, SCORE_MEMORY);
    const error = count > YOUNG ? clip(this.raw - state.mean, OUTLIER * this.unit()) : this.raw - state.mean;
    state.mean += rate * error;
    state.variance = (1 - rate) * (state.variance + rate * error * error);
    tails.observe(0, this.raw);
    tails.advance(false);
  }

  private unit(): number {
    return Math.sqrt(this.state.variance) + 0.01;
  }
}
