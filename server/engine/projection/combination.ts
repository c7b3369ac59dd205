import type { Series } from './series';
import type { Trial } from './trials';

/** A model's weight is its error to the power of minus this: one that errs a tenth more counts about half. */
const SHARPNESS = 7;
/** The newest trial counts this many times as much as the oldest. */
const RECENCY = 4;
/** The last few trials are all that know of a change such as a new leak, so their error is added at every step. */
const LATE = { trials: 2, share: 0.5 };

/** The mean absolute error of a model around each step: from half as far ahead to twice as far. */
function errorsOf({ values, known }: Series, trials: Trial[], model: number, horizon: number): Float64Array {
  const [sums, counts] = [new Float64Array(horizon + 1), new Float64Array(horizon + 1)];
  for (const { origin, forecasts } of trials) {
    const forecast = forecasts[model];
    const weight = RECENCY ** ((origin - values.length) / (values.length - trials[0].origin));
    for (let step = 0; step < forecast.length; step++) {
      if (!known[origin + step]) continue;
      sums[step + 1] += weight * Math.abs(values[origin + step] - forecast[step]);
      counts[step + 1] += weight;
    }
  }
  let measured = 0;
  for (let step = 1; step <= horizon; step++) {
    if (counts[step] > 0) measured = step;
    sums[step] += sums[step - 1];
    counts[step] += counts[step - 1];
  }
  return new Float64Array(horizon).map((_, step) => {
    const [from, to] = [Math.min(step, measured >> 1) >> 1, Math.min(horizon, 2 * step + 3)];
    return (sums[to] - sums[from]) / (counts[to] - counts[from]) || 0;
  });
}

/** For each model, its weight at each step, by how it did in the trials. */
export function weightsOf(series: Series, trials: Trial[], horizon: number): Float64Array[] {
  const lateTrials = trials.slice(-LATE.trials);
  // Beyond their last step, the error is taken to grow as that of a wrong slope does.
  const reach = lateTrials[0].forecasts[0].length;
  const weights = trials[0].forecasts.map((_, model) => {
    const late = errorsOf(series, lateTrials, model, horizon);
    return errorsOf(series, trials, model, horizon).map(
      (error, step) => error + LATE.share * late[step] * Math.max(1, step / reach),
    );
  });
  for (let step = 0; step < horizon; step++) {
    let [least, total] = [Infinity, 0];
    for (const each of weights) least = Math.min(least, each[step]);
    for (const each of weights)
      total += each[step] = each[step] === least ? 1 : (least / each[step]) ** SHARPNESS;
    // The first step is the detector's own, and the next few lead away from it.
    const own = 0.5 ** step;
    for (const each of weights) each[step] *= (1 - own) / total;
    weights[0][step] += own;
  }
  return weights;
}

/** A trial's models as one, and how far they are from their mean. */
export interface Combined {
  origin: number;
  values: Float64Array;
  discord: Float64Array;
}

/** The weighted mean, taken again with Huber's weights, since one model may have followed a spike. */
export function combine({ origin, forecasts }: Trial, weights: Float64Array[]): Combined {
  const [values, discord] = [new Float64Array(forecasts[0].length), new Float64Array(forecasts[0].length)];
  for (let step = 0; step < values.length; step++) {
    let [mean, spread, sum, total] = [0, 0, 0, 0];
    for (let m = 0; m < forecasts.length; m++) mean += weights[m][step] * forecasts[m][step];
    for (let m = 0; m < forecasts.length; m++)
      spread += weights[m][step] * Math.abs(forecasts[m][step] - mean);
    for (let m = 0; m < forecasts.length; m++) {
      const weight = weights[m][step] / Math.max(Math.abs(forecasts[m][step] - mean), spread);
      sum += weight * forecasts[m][step];
      total += weight;
    }
    values[step] = Number.isFinite(sum / total) ? sum / total : mean;
    discord[step] = spread;
  }
  return { origin, values, discord };
}
