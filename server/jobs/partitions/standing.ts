import type { DetectorConfig } from '../../../common/detector';
import type { ModelStats } from '../../../common/run';
import type { Totals } from '../../engine/division/tally';
import { plansOf } from '../../engine/plan';
import { fieldCountsOf } from '../../engine/profile';
import { Census } from '../../engine/state/census';
import { LISTED_MODELS, type Standing } from '../session/progress';
import type { Summary } from './summary';

/** The statistics of all partitions, as one engine would give them. It notes their peak in `totals`. */
export function standingOfAll(config: DetectorConfig, summaries: Summary[], totals: Totals): Standing {
  const parts = summaries.flatMap(({ standing }) => standing ?? []);
  const models = parts.map(({ model }) => model);
  const sum = (name: 'bytes' | 'peak_bytes' | 'model_count' | 'active_models'): number =>
    models.reduce((total, model) => total + model[name], 0);
  const [nearest] = [...parts].sort(
    ({ model: a }, { model: b }) => a.needed_updates - b.needed_updates || b.updates - a.updates,
  );
  const registries = plansOf(config).map((plan, p) => ({
    plan,
    censuses: plan.splits.map((_, s) => Census.of(parts.map(({ censuses }) => censuses[p][s]))),
  }));
  const has = (status: ModelStats['memory_status']): boolean =>
    models.some(({ memory_status }) => memory_status === status);
  totals.peakBytes = Math.max(totals.peakBytes, sum('peak_bytes'));
  return {
    init_progress: nearest.init_progress,
    model: {
      ...nearest.model,
      ...fieldCountsOf(registries),
      bytes: sum('bytes'),
      peak_bytes: totals.peakBytes,
      model_count: sum('model_count'),
      active_models: sum('active_models'),
      memory_status: has('hard_limit') ? 'hard_limit' : has('soft_limit') ? 'soft_limit' : 'ok',
      entities_left_out: totals.leftOut,
      intervals_left_short: totals.leftShort,
      unscored: totals.unscored,
      models: models.flatMap((model) => model.models).slice(0, LISTED_MODELS),
    },
  };
}
