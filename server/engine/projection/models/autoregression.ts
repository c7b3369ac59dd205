import { clamp } from '../../arithmetic';
import { type Model, runningSums, type Series } from '../series';
import { LeastSquares } from './least_squares';

/** The mean of the values from this many intervals ago to that many. */
export type Lag = readonly [nearest: number, farthest: number];

export interface AutoregressionOptions {
  lags: readonly Lag[];
  /** All is taken relative to this, so that the model holds at any level. */
  base: Lag;
  /** Whether a steady rise or fall is fitted. */
  drift?: boolean;
}

/** In values: how often the coefficients that judge the next ones are fitted anew, and the memory of errors. */
const REFIT = 64;
const FIRST_FIT = 16;
/** Huber's weights: an error beyond this many mean errors counts as if it were that large. */
const OUTLIER = 2;
/** In squared mean errors. */
const RIDGE = 3;

/** A robust ridge regression of each value on earlier ones, which is then fed its own forecasts. */
export function autoregression(
  { values, known }: Series,
  { lags, base, drift }: AutoregressionOptions,
): Model {
  const size = lags.length + (drift ? 1 : 0);
  const [nearest, farthest] = [0, 1].map((end) => Int32Array.from(lags, (lag) => lag[end]));
  const fit = new LeastSquares(size);
  const [row, coefficients] = [new Float64Array(size), new Float64Array(size)];
  // The first value is taken off, which keeps precision where a series sits far from 0.
  const centred = values.map((value) => value - values[0]);
  const past = runningSums(centred);
  // The constant's column is as large as a usual step, so that the ridge treats it like the others.
  if (drift)
    for (let i = 1; i < values.length; i++)
      row[size - 1] += Math.abs(values[i] - values[i - 1]) / values.length;
  let [at, rows, error, low, high] = [0, 0, 0, 0, 0];
  const first = Math.max(base[1], ...farthest);

  /** Fills `row` for a position, and returns the base. */
  const read = (sums: Float64Array, position: number): number => {
    const level = (sums[position - base[0] + 1] - sums[position - base[1]]) / (base[1] - base[0] + 1);
    for (let i = 0; i < lags.length; i++) {
      const sum = sums[position - nearest[i] + 1] - sums[position - farthest[i]];
      row[i] = sum / (farthest[i] - nearest[i] + 1) - level;
    }
    return level;
  };
  const change = (): number => {
    let sum = 0;
    for (let i = 0; i < size; i++) sum += coefficients[i] * row[i];
    return sum;
  };
  const solve = (): void => fit.solve(RIDGE * error * error, coefficients);
  const learn = (position: number): void => {
    const target = centred[position] - read(past, position);
    const miss = Math.abs(target - change());
    const most = rows < FIRST_FIT || error === 0 ? Infinity : OUTLIER * error;
    error += (Math.min(miss, 4 * most) - error) / Math.min(++rows, REFIT);
    fit.add(row, target, miss > most ? most / miss : 1);
    if (rows % REFIT === 0 || rows === FIRST_FIT) solve();
  };

  return (origin, horizon) => {
    for (; at < origin; at++) {
      low = Math.min(low, centred[at]);
      high = Math.max(high, centred[at]);
      if (known[at] && at >= first) learn(at);
    }
    const forecast = new Float64Array(horizon);
    if (rows < 2 * size) return forecast.fill(NaN);
    solve();
    const sums = new Float64Array(first + horizon + 1);
    sums.set(past.subarray(origin - first, origin + 1));
    for (let step = 0; step < horizon; step++) {
      // An unstable fit is not to run away.
      const room = (high - low) * (0.25 + (2 * step) / origin);
      const value = clamp(read(sums, first + step) + change(), low - room, high + room);
      sums[first + step + 1] = sums[first + step] + value;
      forecast[step] = value + values[0];
    }
    return forecast;
  };
}
