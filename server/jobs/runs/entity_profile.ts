import type { Detector } from '../../../common/detector';
import { SECOND } from '../../../common/duration';
import type { EntityProfile } from '../../../common/profile';
import type { EntityField } from '../../../common/result';
import { IS_STEP } from '../../store/forecasts/documents';
import type { PackedSeries } from '../../store/packs';
import { all, not } from '../../store/queries';
import type { Store } from '../../store/store';
import type { Control } from './control';
import { initProgress } from './profile';

const ANSWER_WAIT_MS = 30 * SECOND;

function hasField({ name, value }: EntityField): Record<string, unknown> {
  return {
    nested: {
      path: 'entity',
      query: all({ term: { 'entity.name': name } }, { term: { 'entity.value': value } }),
    },
  };
}

/** Times come from the entity's last result, and the model's state from the instance that holds the run. */
export async function entityProfile(
  store: Store,
  control: Control,
  detector: Detector,
  entity: EntityField[],
): Promise<EntityProfile | undefined> {
  const run = await store.runs.live(detector.id);
  // One that no instance holds, as in upgrade mode, has no model in memory.
  const answer =
    run?.open && run.lease
      ? await control.ask(detector, { type: 'entity', entity }, () => {}, ANSWER_WAIT_MS)
      : {};
  const { hits } = await store.results.search<PackedSeries>(
    { detectors: [detector], taskId: null },
    {
      size: 1,
      sort: [{ data_end_time: 'desc' }],
      query: all(...entity.map(hasField), not({ exists: { field: 'error' } }), not(IS_STEP)),
    },
  );
  const last = hits.hits[0]?._source;
  if (!last && !answer.model) return undefined;
  const seen = {
    entity,
    last_active_timestamp: last?.execution_end_time,
    last_sample_timestamp: last?.packed_until ?? last?.data_end_time,
  };
  if (!answer.model) return { ...seen, state: run?.open ? 'INIT' : 'DISABLED', is_active: false };
  const { active, instance = run?.lease?.instance, ...model } = answer.model;
  return {
    ...seen,
    state: model.needed_updates === 0 ? 'RUNNING' : 'INIT',
    init_progress: initProgress(detector, model),
    is_active: active,
    model,
    instance,
  };
}
