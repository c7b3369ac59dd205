import { clamp } from '../arithmetic';
import type { Model, Series } from './series';

/** What each model forecast from one position. It ends with the series, unless it starts there. */
export interface Trial {
  origin: number;
  forecasts: Float64Array[];
}

/** There are as many trials as make up this many steps, within these limits. */
const STEPS = 20_000;
const TRIALS = [12, 40] as const;
/** The most of a series that trials start in. The rest is only learned from. */
const TRIED = 0.6;
/** The golden ratio's steps fall evenly on all times of day, whatever a day's length. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Each follows a known value, so that nothing which was filled in has seen what is forecast. */
function originsOf({ values: { length }, known, short, long }: Series, horizon: number): number[] {
  const count = clamp(Math.round(STEPS / horizon), ...TRIALS);
  const wanted = Math.max(3 * long, 14 * short, 8 * horizon, 256);
  const span = Math.min(wanted, Math.floor(length * TRIED));
  const origins = new Set<number>();
  for (let k = 0; k < count; k++) {
    let origin = length - span + Math.floor((span * (k + ((k * GOLDEN) % 1))) / count);
    while (!known[origin - 1]) origin--;
    origins.add(origin);
  }
  return [...origins];
}

/** Runs the models from past positions, and from the end. A model that has no forecast yet gives the first model's. */
export function runTrials(series: Series, models: Model[], horizon: number): { past: Trial[]; next: Trial } {
  const { length } = series.values;
  const trialOf = (origin: number, steps: number): Trial => {
    const forecasts = models.map((model) => model(origin, steps));
    return {
      origin,
      forecasts: forecasts.map((each) => (each.every(Number.isFinite) ? each : forecasts[0])),
    };
  };
  const past = originsOf(series, horizon).map((origin) =>
    trialOf(origin, Math.min(horizon, length - origin)),
  );
  return { past, next: trialOf(length, horizon) };
}
