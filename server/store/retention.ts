import type { Detector } from '../../common/detector';
import { DAY } from '../../common/duration';
import type { JsonObject } from '../../common/json';
import { all, count, deleteByQuery, not, refresh } from './queries';
import type { ResultFamily, Rollover } from './result_family';
import type { Store } from './store';

const DEFAULT_ROLLOVER: Rollover = { megabytes: 50 * 1024, days: 7 };

/** Age counts from when a result was written, so that an analysis of old data lasts as long as any other. */
function writtenBefore(time: number): JsonObject {
  return { range: { execution_end_time: { lt: time } } };
}

function ofDetectors(detectors: Detector[]): JsonObject {
  return { terms: { detector_id: detectors.map(({ id }) => id) } };
}

function anyOf(should: JsonObject[]): JsonObject {
  return should.length > 0 ? { bool: { should } } : { match_none: {} };
}

function expiredByOwnSetting(detectors: Detector[], now: number): JsonObject {
  const spans = new Set(detectors.flatMap(({ results }) => results.retention_days ?? []));
  return anyOf(
    [...spans].map((days) =>
      all(
        ofDetectors(detectors.filter(({ results }) => results.retention_days === days)),
        writtenBefore(now - days * DAY),
      ),
    ),
  );
}

/** A custom index has its buckets and categories in the default ones, where they must last as long as it does. */
function decidesRetention({ results }: Detector): boolean {
  return results.retention_days !== undefined || results.index !== undefined;
}

/** `retention` is for all detectors but those in `own`. */
function expiredOf(own: Detector[], retention: number, now: number): JsonObject {
  const byDefault = Number.isFinite(retention)
    ? [all(not(ofDetectors(own)), writtenBefore(now - retention))]
    : [];
  return anyOf([expiredByOwnSetting(own, now), ...byDefault]);
}

async function expire(
  store: Store,
  family: ResultFamily,
  own: Detector[],
  retention: number,
  now: number,
): Promise<void> {
  const expired = expiredOf(own, retention, now);
  const generations = await family.generations();
  for (const [position, { index }] of generations.entries()) {
    const closedAt = generations[position + 1]?.created_at ?? Infinity;
    if (closedAt < Infinity && !(await store.runs.writesTo(index))) {
      await refresh(store.cluster, [index]);
      if ((await count(store.cluster, [index], not(expired))) === 0) {
        await family.drop(index);
        continue;
      }
    }
    // Dropping an index is far cheaper than deleting from it, so the default retention waits for that if it can.
    const query = closedAt < now - retention ? expired : expiredByOwnSetting(own, now);
    if ((await count(store.cluster, [index], query)) > 0) await deleteByQuery(store.cluster, [index], query);
  }
}

function rolloverOf(detectors: Detector[]): Rollover {
  const least = (values: Array<number | undefined>, fallback: number): number =>
    values.some(Boolean) ? Math.min(...values.map((value) => value ?? Infinity)) : fallback;
  return {
    megabytes: least(
      detectors.map(({ results }) => results.rollover_mb),
      DEFAULT_ROLLOVER.megabytes,
    ),
    days: least(
      detectors.map(({ results }) => results.rollover_days),
      DEFAULT_ROLLOVER.days,
    ),
  };
}

/** Rolls result indices over and deletes expired results, with no need for the Index Management plugin. */
export async function tidyResults(store: Store, retention: number, now: number): Promise<void> {
  const detectors = await store.detectors.list();
  const defaults = new Set(store.results.shared);
  const users = new Map([...defaults].map((family): [ResultFamily, Detector[]] => [family, []]));
  for (const detector of detectors) {
    for (const family of Object.values(store.results.familiesOf(detector))) {
      users.set(family, [...(users.get(family) ?? []), detector]);
    }
  }
  for (const [family, using] of users) {
    const shared = defaults.has(family);
    const days = Math.min(DEFAULT_ROLLOVER.days, retention / 4 / DAY);
    await family.rollOver(shared ? { ...DEFAULT_ROLLOVER, days } : rolloverOf(using), now);
    await expire(store, family, using.filter(decidesRetention), shared ? retention : Infinity, now);
  }
  await expireDerived(store, expiredOf(detectors.filter(decidesRetention), retention, now));
}

async function expireDerived(store: Store, expired: JsonObject): Promise<void> {
  await store.categories.delete(all({ exists: { field: 'task_id' } }, expired));
  await store.anomalies.remove(expired);
  await store.outlooks.remove(expired);
}

/** Deletes every expired result at once, of some detectors or of all. `rate` is in results a second. */
export async function deleteExpiredResults(
  store: Store,
  retention: number,
  now: number,
  { detectors, rate }: { detectors?: Detector[]; rate?: number },
): Promise<void> {
  const chosen = detectors ?? (await store.detectors.list());
  const own = chosen.filter(decidesRetention);
  const scope = detectors && ofDetectors(detectors);
  const defaults = store.results.shared.map(({ alias }) => alias);
  const used = own.flatMap((detector) =>
    Object.values(store.results.familiesOf(detector)).map(({ alias }) => alias),
  );
  for (const alias of new Set([...defaults, ...used])) {
    const expired = expiredOf(own, defaults.includes(alias) ? retention : Infinity, now);
    await deleteByQuery(store.cluster, [alias], all(scope, expired), rate);
  }
  await expireDerived(store, all(scope, expiredOf(own, retention, now)));
}
