/** From how far a statistic exceeds its usual peak to a probability. */
import { NORMAL_THRESHOLD } from './grade';

/** -log10 of the chance that some scorer reaches its usual peak in an ordinary interval. */
const AT_PEAK = 2;
/** The excess, as a multiple of the usual peak, that is an anomaly at normal sensitivity. */
export const ALARMING = 1.38;
/** Beyond that the tail is Pareto's, with this index. */
const INDEX = 7;
/** Larger scores are compressed, so that even the wildest value keeps a probability above 0 and its rank. */
const STEEP = 40;

/** The score, -log10 p, of a statistic that is `excess` times its usual peak. Up to the peak it falls as a normal law's. */
export function scoreOfExcess(excess: number): number {
  if (excess <= 1) return AT_PEAK * excess * excess;
  if (excess <= ALARMING) return AT_PEAK + ((NORMAL_THRESHOLD - AT_PEAK) * (excess - 1)) / (ALARMING - 1);
  const score = NORMAL_THRESHOLD + INDEX * Math.log10(excess / ALARMING);
  return score > STEEP ? STEEP * (1 + Math.log(score / STEEP)) : score;
}
