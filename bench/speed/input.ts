import { Random } from '../../server/engine/random';

export const START = Date.UTC(2024, 0, 1);
export const INTERVAL_MS = 300_000;
export const SHINGLE_SIZE = 8;
export const INTERVALS_A_DAY = 86_400_000 / INTERVAL_MS;

/** Roughly standardised: a daily wave of its own phase for each feature, noise, and a spike in 1 of 1,000. */
export function standardPoints(features: number, count: number): number[][] {
  const random = new Random(features);
  return Array.from({ length: count }, (_, i) => {
    const spiking = random.below(1000 * features);
    return Array.from({ length: features }, (_, feature) => {
      const wave = 1.2 * Math.sin((2 * Math.PI * i) / INTERVALS_A_DAY + feature);
      return wave + 0.5 * random.normal() + (feature === spiking ? 6 : 0);
    });
  });
}

/** The same, in the units of a metric. */
export function metricPoints(features: number, count: number): number[][] {
  return standardPoints(features, count).map((point) => point.map((value) => 1000 + 100 * value));
}
