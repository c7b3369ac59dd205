import type { Model, Series } from '../series';
import { autoregression, type AutoregressionOptions, type Lag } from './autoregression';
import { detector } from './detector';
import { level, line } from './line';
import { onLogarithms } from './logarithm';
import { profile } from './profile';

const single = (...lags: number[]): Lag[] => [...new Set(lags)].map((lag) => [lag, lag]);
const around = (lag: number): number[] => [lag - 1, lag, lag + 1];

/** The last three values, and the means of ever longer stretches up to `reach`. */
function recent(reach: number): Lag[] {
  const lags = single(1, 2, 3);
  for (let span = 8; span < reach; span *= 4) lags.push([1, span]);
  return lags;
}

const ofLogarithms = (series: Series, options: AutoregressionOptions): Model =>
  onLogarithms(series, (logarithms) => autoregression(logarithms, options));

function plainModels(series: Series, horizon: number): Model[] {
  const { short, values } = series;
  const span = Math.max(2 * horizon, 2 * short, 24);
  const memory = Math.min(span, values.length >> 3);
  return [
    level(series, 1),
    level(series, 4 * span),
    line(series, 4 * span),
    line(series, Math.max(24, horizon >> 3)),
    profile(series, { period: short || memory >> 1, periods: 14, anchor: 1 }),
    autoregression(series, { lags: recent(memory), base: [1, memory], drift: true }),
  ];
}

function seasonalModels(series: Series): Model[] {
  const { short: day, long: week, values } = series;
  const days = Math.min(6, Math.floor(values.length / day / 2));
  const earlier = Array.from({ length: days - 1 }, (_, k) => (k + 2) * day);
  const daily = [...recent(day / 2), ...single(...around(day), day + 2, ...around(2 * day))];
  const sameTime = { base: [day, day] } as const;
  const models = [
    profile(series, { period: day, periods: 7, anchor: 0 }),
    profile(series, { period: day, periods: 14, anchor: day }),
    profile(series, { period: day, periods: 3, anchor: 1 }),
    profile(series, { period: day, periods: 1, anchor: day }),
    ofLogarithms(series, { lags: daily, base: [1, day] }),
    // These two go by earlier days and not by the last few values, so that an error does not feed on itself.
    ofLogarithms(series, { lags: [...single(...earlier), [1, day], [day + 1, 2 * day]], ...sameTime }),
    autoregression(series, { lags: single(day - 1, day + 1, ...earlier.flatMap(around)), ...sameTime }),
  ];
  if (week === 0) return models;
  const weekly = single(1, 2, day, day + 1, ...around(week), 2 * week, 2 * week + 1);
  return [
    ...models,
    profile(series, { period: week, periods: 5, anchor: 0 }),
    onLogarithms(series, (logarithms) => profile(logarithms, { period: week, periods: 5, anchor: day })),
    ofLogarithms(series, { lags: [...daily, ...single(...around(week))], base: [1, week] }),
    ofLogarithms(series, { lags: weekly, base: [1, week] }),
  ];
}

/** The models that suit a series' seasons and the horizon. The detector's own comes first. */
export function modelsFor(series: Series, horizon: number): Model[] {
  return [detector(series), ...plainModels(series, horizon), ...(series.short ? seasonalModels(series) : [])];
}
