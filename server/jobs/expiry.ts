/** All that is deleted for its age. Housekeeping and `_delete_expired_data` both come here. */
import type { Detector } from '../../common/detector';
import type { Settings } from '../../common/settings';
import { deleteExpiredResults } from '../store/retention';
import type { Store } from '../store/store';
import { expireSnapshots } from './snapshots/removal';

/** Each run is read whole. */
const RUNS_AT_ONCE = 100;

export interface Expiry {
  /** Without them: all, and what deleted detectors have left. */
  detectors?: Detector[];
  /** The most results to delete in a second. */
  rate?: number;
}

/** What detectors keep beside their results, and expire by their own settings. */
export async function expireBelongings(store: Store, detectors: Detector[]): Promise<void> {
  const ids = new Set(detectors.map(({ id }) => id));
  const forecasts = await store.requestedForecasts.list();
  await store.requestedForecasts.delete(
    forecasts.filter(
      ({ detector_id, expires_at = Infinity }) => ids.has(detector_id) && expires_at <= Date.now(),
    ),
  );
  for (let at = 0; at < detectors.length; at += RUNS_AT_ONCE) {
    const some = detectors.slice(at, at + RUNS_AT_ONCE);
    for (const [position, run] of (await store.runs.liveOf(some.map(({ id }) => id))).entries())
      if (run) await expireSnapshots(store, run, some[position].snapshots);
  }
}

/** What a step or an upgrade that was under way wrote after its detector had been deleted. */
async function deleteOrphans(store: Store): Promise<void> {
  const owners = await store.blobs.owners();
  const existing = await store.detectors.getAll(owners);
  for (const id of owners.filter((owner) => !existing.has(owner))) {
    await store.snapshots.deleteOf(id);
    await store.blobs.deleteOf({ detector_id: id });
  }
}

/** Does not wait for whole indices to expire, as housekeeping does. */
export async function deleteExpired(
  store: Store,
  settings: Settings,
  { detectors, rate }: Expiry,
): Promise<void> {
  await deleteExpiredResults(store, settings.result_retention, Date.now(), { detectors, rate });
  await expireBelongings(store, detectors ?? (await store.detectors.list()));
  if (!detectors) await deleteOrphans(store);
}
