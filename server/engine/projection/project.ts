import type { Projection } from '../../../common/projection/projection';
import { FORECAST } from '../forecast/parameters';
import { FeatureModel } from '../models/temporal/feature_model';
import type { History } from './history';
import { projectLearned } from './learned';

/** The `horizon` intervals that follow a history. */
export function project(history: History, horizon: number): Projection {
  const { start, intervalMs, timeZone, values, counts } = history;
  const feature = { direction: 'both', kind: counts ? 'count' : 'level' } as const;
  const model = new FeatureModel(feature, { intervalMs, timeZone, warmUp: 32 }, FORECAST);
  let known = 0;
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) continue;
    model.learn(model.observe(start + i * intervalMs, values[i], NaN));
    known++;
  }
  return projectLearned(model.forecaster.predict(start + values.length * intervalMs, horizon), known, counts);
}
