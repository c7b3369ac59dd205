/** A series model of format 1, after its forest. Each list of names is one record of numbers, in that order. */
import { DAY, MINUTE, WEEK } from '../../../../../common/duration';
import { type ByteReader, CheckpointError } from '../../../state/bytes';
import type { SeriesSettings } from '../verdict';

/** For each statistic, its highest peaks, highest first; and how many intervals they are from. */
export interface Peaks {
  peaks: number[][];
  intervals: number;
}

export interface Baseline {
  /** Its errors' usual size, and the variances of its jumps and moving averages in units of that. */
  errors: Record<'meanSigma' | 'jumpVariance' | 'shortVariance' | 'longVariance', number>;
  bounds: Record<'above' | 'below', number>;
  /** Its last error, in standard deviations, and that error's correlation with the next. */
  last: number;
  persistence: number;
  /** It expects level + gain x (the profile's mean - centre). */
  line: Record<'count' | 'level' | 'slope' | 'gain' | 'centre', number>;
  variance: number;
  /** By slot since the epoch; NaN where there was no visit. */
  profile?: { periodMs: number; means: Float32Array; used: boolean };
  /** Rises, then falls, of: the jump, the relative error, the short and the long average, the relative short one. */
  tails: Peaks;
}

/** Values are stored less `origin`. */
export interface Feature {
  state: Record<'count' | 'origin' | 'whole' | 'negative', number>;
  /** The clocks of the first 12 values, then those values. Nothing else is learned until all have come. */
  opening: Float64Array;
  /** The latest spikes: when on the wall clock, and how high. */
  spikes: Array<{ clock: number; size: number }>;
  /** Flat, then daily and weekly where the interval allows them. */
  baselines: Baseline[];
  /** The value, then its negative, first. */
  range: Peaks;
  silences: Peaks;
  /** Up to 256, oldest first. */
  latest: Float32Array;
}

export interface Format1 {
  updates: number;
  incident: Record<'start' | 'lastUnrest' | 'reported' | 'size', number>;
  /** The forest's mean score. */
  mean: number;
  buffer: { turns: Float64Array; points: Float32Array; actuals: Float64Array };
  features: Feature[];
}

/** A tail has 6 numbers, of which the fourth is how many peaks it holds, then room for 20 peaks and their times. */
const TAIL = { fields: 46, size: 3, peaks: 6 };

function sized<T extends ArrayLike<number>>(values: T, length: number): T {
  if (values.length !== length) throw new CheckpointError('it was written for other settings');
  return values;
}

function record<Name extends string>(reader: ByteReader, ...names: Name[]): Record<Name, number> {
  const values = sized(reader.f64s(), names.length);
  return Object.fromEntries(names.map((name, i) => [name, values[i]])) as Record<Name, number>;
}

function skip(reader: ByteReader, records: number): void {
  for (let i = 0; i < records; i++) reader.f64s();
}

function readPeaks(reader: ByteReader): Peaks {
  const data = reader.f32s();
  const peaks = Array.from({ length: data.length / TAIL.fields }, (_, tail) => {
    const at = tail * TAIL.fields;
    return [...data.subarray(at + TAIL.peaks, at + TAIL.peaks + data[at + TAIL.size])];
  });
  return { peaks, ...record(reader, 'intervals') };
}

function readBaseline(
  reader: ByteReader,
  intervalMs: number,
  season?: { periodMs: number; used: boolean },
): Baseline {
  const errors = record(
    reader,
    'short',
    'long',
    'relativeShort',
    'meanSigma',
    'jumpVariance',
    'shortVariance',
    'longVariance',
  );
  const bounds = record(reader, 'above', 'below');
  const { last, lastSquare, lastNext } = record(
    reader,
    'last',
    'recent',
    'lastSquare',
    'lastRecent',
    'recentSquare',
    'lastNext',
    'recentNext',
  );
  const [count, , level, slope, gain, centre] = reader.f64s();
  // The variance at each height of the profile.
  skip(reader, 1);
  const { variance } = record(reader, 'variance', 'count', 'calm');
  // The run that may become a change of level.
  skip(reader, 1);
  let profile;
  if (season) {
    const slots = Math.floor(season.periodMs / (intervalMs * Math.ceil((5 * MINUTE) / intervalMs)));
    const [means, visits] = [sized(reader.f32s(), slots), reader.bytes()];
    // The visits that were still to be added.
    skip(reader, 1);
    profile = { ...season, means: means.map((mean, slot) => (visits[slot] > 0 ? mean : NaN)) };
  }
  const line = { count, level, slope, gain, centre };
  return {
    errors,
    bounds,
    last,
    persistence: lastNext / lastSquare || 0,
    line,
    variance,
    profile,
    tails: readPeaks(reader),
  };
}

function readFeature(reader: ByteReader, intervalMs: number): Feature {
  const state = record(reader, 'count', 'origin', 'last', 'whole', 'negative', 'alarmed', 'streak');
  const opening = reader.f64s();
  const seasons = [DAY, WEEK]
    .filter((periodMs) => periodMs >= 3 * intervalMs)
    .map((periodMs) => ({
      periodMs,
      used: record(reader, 'count', 'own', 'rival', 'ownJump', 'rivalJump', 'used').used === 1,
    }));
  const [clocks, sizes] = [reader.f64s(), reader.f32s()];
  const spikes = [...clocks].map((clock, i) => ({ clock, size: sizes[i] })).filter(({ size }) => size > 0);
  const baselines = [undefined, ...seasons].map((season) => readBaseline(reader, intervalMs, season));
  // The mean of the values, and their moving averages.
  skip(reader, 2);
  const range = readPeaks(reader);
  // The current run of zeros.
  skip(reader, 1);
  const silences = readPeaks(reader);
  // Moving averages of the errors.
  skip(reader, 1);
  const { count } = record(reader, 'count', 'repeats', 'phrases', 'strangers');
  const values = reader.f32s();
  // How strange its phrases were.
  readPeaks(reader);
  return {
    state,
    opening,
    spikes,
    baselines,
    range,
    silences,
    latest: values.subarray(Math.max(values.length - count, 0)),
  };
}

export function readFormat1(
  reader: ByteReader,
  { features, intervalMs, shingleSize }: SeriesSettings,
): Format1 {
  const { updates } = record(reader, 'updates', 'deferred');
  const incident = record(reader, 'start', 'lastUnrest', 'lastAnomaly', 'reported', 'size');
  const { mean } = record(reader, 'mean', 'variance');
  const turns = sized(reader.f64s(), shingleSize + 1);
  const buffer = {
    turns,
    points: sized(reader.f32s(), turns.length * features.length),
    actuals: reader.f64s(),
  };
  // The peaks of the forest's scores.
  readPeaks(reader);
  if (features.length > 1) {
    // The regression of each feature's value on the others'. It is now of their errors, and is fitted within 64 intervals.
    skip(reader, 6);
    readPeaks(reader);
  }
  return { updates, incident, mean, buffer, features: features.map(() => readFeature(reader, intervalMs)) };
}
