import { MIN_PROBABILITY } from './grade';

/** Anomalies in one interval are seldom independent, so only this many add up. */
const MOST_COMBINED = 5;

/**
 * The chance that among `tests` ordinary series some look as unusual as these. The k-th smallest of n
 * probabilities is below p with a chance of at most C(n, k) p^k; the best k is taken, at a price of k².
 */
export function combinedProbability(probabilities: number[], tests: number): number {
  const count = Math.max(tests, probabilities.length);
  const smallest = [...probabilities].sort((a, b) => a - b).slice(0, MOST_COMBINED);
  let [choices, best] = [1, 1];
  smallest.forEach((probability, i) => {
    const k = i + 1;
    choices *= (count - i) / k;
    best = Math.min(best, k * k * choices * probability ** k);
  });
  return Math.max(best, MIN_PROBABILITY);
}
