import type { Profile } from '../../../common/profile';
import { partitionIds } from '../../store/partitions';
import type { Store } from '../../store/store';
import type { StoredRun } from '../../store/stored_run';

/** For each run, its partitions, or why it has none though it is large. */
export async function partitionProfiles(
  store: Store,
  runs: Array<StoredRun | undefined>,
): Promise<Array<Pick<Profile, 'division' | 'undivided'>>> {
  const ids = runs.flatMap((run) =>
    run?.open && run.division ? partitionIds(run.detector_id, run.division) : [],
  );
  const stored = (await store.partitions.getAll(ids)).reverse();
  return runs.map((run) => {
    if (!run?.open) return {};
    if (!run.division) return run.undivided ? { undivided: run.undivided.reason } : {};
    const partitions = run.division.sizes.map((size) => {
      const { lease, cursor, model } = stored.pop() ?? {};
      return {
        instance: lease?.instance,
        cursor,
        model_count: model?.model_count ?? size,
        bytes: (lease && model?.bytes) ?? 0,
      };
    });
    return { division: { field: run.division.ranges.field, partitions } };
  });
}
