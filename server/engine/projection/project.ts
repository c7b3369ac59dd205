import { PROJECTION_LIMITS, type Projection } from '../../../common/projection/projection';
import { marginsOf } from './bounds';
import { combine, weightsOf } from './combination';
import type { History } from './history';
import { modelsFor } from './models/table';
import { stopped, TOO_SPARSE, tooFar, tooFew } from './refusals';
import { seriesOf } from './series';
import { runTrials } from './trials';

/** A forecast reaches at most this many times as far ahead as its data reaches back. */
const FARTHEST = 2;

/** Drops the noise of sums, so that a constant is forecast as itself. */
const tidy = (value: number): number => Number(value.toPrecision(12));

/**
 * The `horizon` intervals that follow a history. Several small models are tried on its past, weighted by how they did
 * there (Bates and Granger, 1969), and bounded by the errors that they made together.
 */
export function project(history: History, horizon: number): Projection {
  const { start, intervalMs, values } = history;
  const present: number[] = [];
  for (let i = Math.max(0, values.length - PROJECTION_LIMITS.history); i < values.length; i++) {
    if (Number.isFinite(values[i])) present.push(i);
  }
  if (present.length < PROJECTION_LIMITS.leastValues) return { refusal: tooFew(present.length) };
  const [first, last] = [present[0], present[present.length - 1]];
  const [span, silence] = [last - first + 1, values.length - 1 - last];
  if (silence > Math.max(horizon, span / 4)) return { refusal: stopped(silence * intervalMs) };
  if (horizon > FARTHEST * span) return { refusal: tooFar(span * intervalMs, FARTHEST * span) };

  const { series, positionOf } = seriesOf(history, first, last);
  const ahead = Array.from({ length: horizon }, (_, step) =>
    Math.max(0, positionOf(values.length + step) - series.values.length),
  );
  // Trials reach over the usual gap, or they would meet no value.
  const reach = Math.max(Math.ceil((2 * span) / present.length), ...ahead.map((at) => at + 1));
  const { past, next } = runTrials(series, modelsFor(series, reach), reach);
  const weights = weightsOf(series, past, reach);
  const forecast = combine(next, weights);
  const marginsAt = marginsOf(
    series,
    past.map((trial) => combine(trial, weights)),
    forecast,
  );
  if (!marginsAt) return { refusal: TOO_SPARSE };
  // A series that was never negative is not expected to be.
  const floor = history.counts || present.every((i) => values[i] >= 0) ? 0 : -Infinity;
  return {
    steps: ahead.map((at, step) => {
      const [below, above] = marginsAt(at);
      const [value, lower, upper] = [0, -below, above].map((margin) =>
        tidy(Math.max(floor, forecast.values[at] + margin)),
      );
      return { time: start + (values.length + step) * intervalMs, value, lower, upper };
    }),
  };
}
