import type { Sensitivity } from '../../../common/detector';

/** The smallest probability reported, so that logarithms and products of it stay finite. */
export const MIN_PROBABILITY = 1e-300;

export const NORMAL_THRESHOLD = 3.4;

const THRESHOLDS: Record<Sensitivity, number> = { low: 5, normal: NORMAL_THRESHOLD, high: 2.8 };

/** Decades of probability beyond the threshold at which the grade is one half. */
const HALF_GRADE = 3;

/** The anomaly score, -log10(p): 4 means one such interval in 10,000. */
export function scoreOf(probability: number): number {
  return probability >= 1 ? 0 : -Math.log10(Math.max(probability, MIN_PROBABILITY));
}

/** The score that an anomaly must exceed. */
export function thresholdOf(sensitivity: Sensitivity): number {
  return THRESHOLDS[sensitivity];
}

/** 0 up to the threshold, then rising toward 1 without reaching it, so that grades rank as scores do. */
export function gradeOf(score: number, threshold: number): number {
  const excess = score - threshold;
  return excess > 0 ? excess / (excess + HALF_GRADE) : 0;
}
