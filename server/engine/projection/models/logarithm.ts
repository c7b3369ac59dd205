import type { Model, Series } from '../series';

/** Of the mean: it is added first, so that values near 0 do not count for more than all the others. */
const OFFSET = 0.1;

/** Runs a model on logarithms, where swings grow with the level. A series with negative values is left as it is. */
export function onLogarithms(series: Series, modelOf: (series: Series) => Model): Model {
  const { values, known } = series;
  const offset = (OFFSET * values.reduce((sum, value) => sum + value)) / values.length;
  if (!(offset > 0) || values.some((value, i) => value < 0 && known[i])) return modelOf(series);
  const model = modelOf({ ...series, values: values.map((value) => Math.log(Math.max(value, 0) + offset)) });
  return (origin, horizon) => model(origin, horizon).map((value) => Math.exp(value) - offset);
}
