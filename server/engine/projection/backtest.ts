import type { Accuracy, Backtest, Step } from '../../../common/projection/projection';
import { headOf, type History } from './history';
import { project } from './project';

/** Of the steps that have an `actual`; undefined if none has. */
export function accuracyOf(steps: Iterable<Step & { actual?: number }>): Accuracy | undefined {
  let [count, errors, sizes, held] = [0, 0, 0, 0];
  for (const { value, lower, upper, actual } of steps) {
    if (actual === undefined) continue;
    count++;
    errors += Math.abs(actual - value);
    sizes += Math.abs(actual);
    held += Number(actual >= lower && actual <= upper);
  }
  if (count === 0) return undefined;
  const relative = sizes > 0 ? errors / sizes : undefined;
  return { steps: count, error: errors / count, relative_error: relative, coverage: held / count };
}

/**
 * Up to `count` forecasts, end to end, of which the last ends with the history. Those refused are left out. None is
 * longer than a fifth of the data, or there would be nothing to make it from.
 */
export function backtest(history: History, longest: number, count: number): Backtest {
  const { values } = history;
  const span = values.length - Array.from(values).findIndex(Number.isFinite);
  const horizon = Math.min(longest, Math.ceil(span / 5));
  const forecasts: Backtest['forecasts'] = [];
  for (let at = values.length - horizon; at > 0 && forecasts.length < count; at -= horizon) {
    const { steps } = project(headOf(history, at), horizon);
    if (!steps) break;
    forecasts.unshift(
      steps.map((step, i) => (Number.isFinite(values[at + i]) ? { ...step, actual: values[at + i] } : step)),
    );
  }
  return { forecasts, accuracy: accuracyOf(forecasts.flat()) };
}
