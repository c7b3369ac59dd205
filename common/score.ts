import type { IntervalResult, Scored } from './result';

/** All that a score from 0 to 100 depends on, besides its probability. */
export interface Normalizer {
  /** -log10 of the smallest probability that the detector has reported lately; 0 if there is none. */
  worst: number;
}

/** A worse anomaly has arrived: results that start in [`from`, `to`) are to be scored anew. */
export interface Rescale {
  from: number;
  to: number;
  normalizer: Normalizer;
}

/** Pairs of -log10(p) and score, with straight lines between them. */
const CURVE = [
  [2, 0],
  [2.7, 3],
  [3.7, 25],
  [4.5, 50],
  [5.5, 75],
  [8, 88],
  [12, 94],
  [30, 98],
  [300, 100],
];

/** The largest share of its score that a result loses to a worse one. */
const MOST_LOST = 0.25;

/** Under one normalizer, a smaller probability never scores lower. */
export function normalizedScore(probability: number, { worst }: Normalizer): number {
  const surprise = Math.min(300, -Math.log10(probability));
  const above = CURVE.findIndex(([from]) => surprise <= from);
  if (above <= 0) return 0;
  const [[x0, y0], [x1, y1]] = [CURVE[above - 1], CURVE[above]];
  const plain = y0 + ((y1 - y0) * (surprise - x0)) / (x1 - x0);
  const standing = Math.log1p(surprise) / Math.log1p(Math.max(surprise, worst));
  return Math.round(plain * (1 - MOST_LOST * (1 - standing)) * 1e4) / 1e4;
}

/** Brings the scores of results that are held in memory up to date, in place. */
export function rescale(results: IntervalResult[], rescales: Rescale[]): void {
  for (const { from, to, normalizer } of rescales) {
    for (const { bucket, series, influencers } of results) {
      if (bucket.data_start_time < from || bucket.data_start_time >= to) continue;
      const records = series.flatMap(({ record }) => record ?? []);
      const all: Scored[] = [bucket, ...bucket.bucket_influencers, ...influencers, ...records];
      for (const scored of all) scored.score = normalizedScore(scored.probability, normalizer);
    }
  }
}
