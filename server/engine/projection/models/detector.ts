import { FORECAST } from '../../forecast/parameters';
import { FeatureModel } from '../../models/temporal/feature_model';
import { PROJECTION_LIMITS } from '../../../../common/projection/projection';
import type { Model, Series } from '../series';

/** The forecaster that a detector judges its values by. */
export function detector({ start, intervalMs, values, known, counts }: Series): Model {
  const model = new FeatureModel(
    { direction: 'both', kind: counts ? 'count' : 'level' },
    { intervalMs, timeZone: 'UTC', warmUp: PROJECTION_LIMITS.leastValues },
    FORECAST,
  );
  let at = 0;
  return (origin, horizon) => {
    for (; at < origin; at++) {
      if (known[at]) model.learn(model.observe(start + at * intervalMs, values[at], NaN));
    }
    const forecasts = model.forecaster.predict(start + origin * intervalMs, horizon);
    return new Float64Array(forecasts.map(({ mean }) => (Number.isNaN(mean) ? values[origin - 1] : mean)));
  };
}
