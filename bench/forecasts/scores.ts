/** The M4 competition's measures. */
import { mean } from 'd3-array';

export interface Outcome {
  actual: number;
  value: number;
  lower: number;
  upper: number;
}

export interface Scores {
  mase: number;
  msis: number;
  coverage: number;
}

/** 2 / alpha, for 95% bounds. */
const PENALTY = 40;

/** The mean absolute error of repeating the period before. */
export function scaleOf(history: number[], period: number): number {
  return mean(history.slice(period), (value, i) => Math.abs(value - history[i])) ?? NaN;
}

export function scoresOf(outcomes: Outcome[], scale: number): Scores {
  const outside = ({ actual, lower, upper }: Outcome): number => Math.max(0, lower - actual, actual - upper);
  const meanOf = (valueOf: (outcome: Outcome) => number): number => mean(outcomes, valueOf) ?? NaN;
  return {
    mase: meanOf(({ actual, value }) => Math.abs(actual - value)) / scale,
    msis: meanOf((each) => each.upper - each.lower + PENALTY * outside(each)) / scale,
    coverage: meanOf((each) => Number(outside(each) === 0)),
  };
}

/** The last period again, with the bounds of a seasonal random walk. */
export function repeated(history: number[], future: number[], period: number): Outcome[] {
  const sigma = Math.sqrt(mean(history.slice(period), (value, i) => (value - history[i]) ** 2) ?? NaN);
  return future.map((actual, step) => {
    const value = history[history.length - period + (step % period)];
    const margin = 1.96 * sigma * Math.sqrt(Math.floor(step / period) + 1);
    return { actual, value, lower: value - margin, upper: value + margin };
  });
}
