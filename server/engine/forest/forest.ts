import { ByteReader, ByteWriter, CheckpointError } from '../state/bytes';
import { Image, Workspace, workspace } from './workspace';

export interface ForestSettings {
  /** 1 to 10. */
  features: number;
  /** 1 to 128. */
  shingleSize: number;
  /** 1 to 50. Default 50. */
  trees?: number;
  seed: number;
  /** The share of its weight that a shingle loses with each update, from 0 to 1. Default 1/2560. */
  timeDecay?: number;
}

/** Format 1 has no number of trees, since it was always 50. */
const FORMAT = 2;
const MAX_TREES = 50;
const SAMPLES = 256;
const MAX_FEATURES = 10;
const MAX_SHINGLE_SIZE = 128;
/** This object, its image, and the typed array and buffer behind that, as V8 lays them out. */
const OBJECT_BYTES = 320;

function problemWith({
  features,
  shingleSize,
  trees,
  timeDecay,
}: Required<ForestSettings>): string | undefined {
  const counts = (value: number, limit: number): boolean =>
    Number.isInteger(value) && value >= 1 && value <= limit;
  if (!counts(features, MAX_FEATURES)) return `a forest takes 1 to ${MAX_FEATURES} features, not ${features}`;
  if (!counts(shingleSize, MAX_SHINGLE_SIZE)) {
    return `a forest takes a shingle size of 1 to ${MAX_SHINGLE_SIZE}, not ${shingleSize}`;
  }
  if (!counts(trees, MAX_TREES)) return `a forest takes 1 to ${MAX_TREES} trees, not ${trees}`;
  if (!(timeDecay >= 0 && timeDecay <= 1)) return `a forest takes a time decay of 0 to 1, not ${timeDecay}`;
  return undefined;
}

/**
 * A Random Cut Forest (Guha, Mishra, Roy and Schrijvers, 2016) with 256 samples in each tree.
 *
 * A shingle lists its steps from the oldest: position = step * features + feature. Values should be
 * standardised, since they are rounded to 1/128 and clipped to ±128. NaN counts as 0.
 */
export class Forest {
  private readonly features: number;
  private readonly shingleSize: number;
  private readonly trees: number;
  private readonly timeDecay: number;
  private image?: Image;
  private learned = 0;
  /** The decayed weight of all shingles learned, the latest counting 1. */
  private weight = 0;

  constructor({ features, shingleSize, trees = MAX_TREES, seed, timeDecay = 1 / 2560 }: ForestSettings) {
    const problem = problemWith({ features, shingleSize, trees, seed, timeDecay });
    if (problem) throw new RangeError(problem);
    this.features = features;
    this.shingleSize = shingleSize;
    this.trees = trees;
    this.timeDecay = timeDecay;
    this.image = workspace().create(features, shingleSize, trees, seed);
  }

  static restore(reader: ByteReader): Forest {
    const settings = {
      trees: reader.version('forest', FORMAT) === 1 ? MAX_TREES : reader.uint(),
      features: reader.uint(),
      shingleSize: reader.uint(),
      timeDecay: reader.f64(),
      seed: 0,
    };
    const problem = problemWith(settings);
    if (problem) throw new CheckpointError(problem);
    const forest = new Forest(settings);
    forest.learned = reader.uint();
    forest.weight = reader.f64();
    const trees = reader.bytes();
    const space = workspace();
    space.checkpoint.set(trees.subarray(0, space.checkpoint.length));
    if (!space.kernel.readCheckpoint(trees.length)) {
      forest.release();
      throw new CheckpointError('its forest is damaged');
    }
    space.fit(forest.liveImage());
    return forest;
  }

  get updates(): number {
    return this.learned;
  }

  /** The memory that this forest holds. */
  get bytes(): number {
    return OBJECT_BYTES + (this.image?.bytes.length ?? 0);
  }

  /** Near 0.8 for an ordinary shingle, up to 8 for one far from all others, 0 before any is learned. */
  score(shingle: ArrayLike<number>): number {
    return this.load(shingle).kernel.score();
  }

  /** Quickest right after scoring the same shingle, and smallest when it overlaps the last one learned. */
  learn(shingle: ArrayLike<number>): void {
    const space = this.load(shingle);
    this.learned++;
    this.weight = this.weight * (1 - this.timeDecay) + 1;
    space.kernel.learn(SAMPLES / this.weight);
    space.fit(this.liveImage());
  }

  /** Each position's part of the score. */
  attribute(shingle: ArrayLike<number>): Float64Array {
    const { kernel, exchange } = this.load(shingle);
    kernel.attribute();
    return exchange.slice(0, shingle.length);
  }

  /** The shingle with `positions` replaced by what the forest expects there, given the other values. */
  impute(shingle: ArrayLike<number>, positions: readonly number[]): Float64Array {
    const { kernel, exchange } = this.load(shingle);
    const result = Float64Array.from(shingle);
    for (const position of positions) {
      if (result[position] === undefined) throw new RangeError(`The shingle has no position ${position}.`);
      exchange[position] = NaN;
    }
    if (this.learned === 0) return result;
    kernel.impute();
    for (const position of positions) result[position] = exchange[position];
    return result;
  }

  save(writer: ByteWriter): void {
    const space = workspace();
    space.open(this.liveImage());
    writer.version(FORMAT).uint(this.trees).uint(this.features).uint(this.shingleSize).f64(this.timeDecay);
    writer.uint(this.learned).f64(this.weight);
    writer.bytes(space.checkpoint.subarray(0, space.kernel.writeCheckpoint()));
  }

  /** Gives up the forest's memory, even if something still refers to the forest. Not calling it leaks nothing. */
  release(): void {
    if (this.image) workspace().discard(this.image);
    this.image = undefined;
  }

  private liveImage(): Image {
    if (!this.image) throw new Error('This forest has been released.');
    return this.image;
  }

  private load(shingle: ArrayLike<number>): Workspace {
    const dimensions = this.features * this.shingleSize;
    if (shingle.length !== dimensions) {
      throw new RangeError(`Expected a shingle of ${dimensions} values, got ${shingle.length}.`);
    }
    const space = workspace();
    space.open(this.liveImage());
    space.exchange.set(shingle);
    return space;
  }
}
