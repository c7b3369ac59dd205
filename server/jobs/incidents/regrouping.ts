/**
 * Takes changed anomalies into their incidents. It writes the anomalies' incidents, then the incidents, then tells
 * the hooks, and only then clears the changes: whatever a crash interrupts is done again, to the same end.
 */
import { randomBytes } from 'node:crypto';
import type { Detector } from '../../../common/detector';
import { obtain } from '../../engine/entity';
import { groupAnomalies, type Origin } from '../../engine/incidents/grouping/groups';
import { bucketed } from '../../engine/incidents/grouping/links';
import { anomalyKey, changed, removed, type StoredAnomaly } from '../../store/anomalies';
import { liveKey } from '../../store/runs';
import { sameJson } from '../../store/same_json';
import type { Store } from '../../store/store';
import type { IncidentChange, JobHooks } from '../hooks';
import { incidentOf } from './parts';

export const CHANGES_AT_ONCE = 10_000;

/** The anomalies at hand, by key: the changed ones, those around them, and the rest of their incidents. */
interface Scene {
  anomalies: Map<string, StoredAnomaly>;
  /** The keys of those whose change is being taken in. */
  due: Set<string>;
  detectors: Map<string, Detector>;
}

const isPresent = ({ change }: StoredAnomaly): boolean => !change?.removed;
const incidentsOf = (anomalies: Iterable<StoredAnomaly>): string[] => [
  ...new Set(
    [...anomalies].flatMap(({ incident, change }) => [
      ...(incident ? [incident] : []),
      ...(change?.former ?? []),
    ]),
  ),
];

async function sceneOf(store: Store, due: StoredAnomaly[]): Promise<Scene> {
  const own = await store.detectors.getAll(due.map(({ detector_id }) => detector_id));
  const ranges = due.filter(isPresent).map(({ change, end, detector_id }) => {
    const interval = own.get(detector_id)?.interval_ms ?? 0;
    return { start: (change?.from ?? end) - interval, end: end + interval };
  });
  // One that has no incident yet is still waiting for its causes.
  const near = (await store.anomalies.during(ranges)).filter(({ incident }) => incident);
  const anomalies = new Map([...near, ...due].map((anomaly) => [anomalyKey(anomaly), anomaly]));
  for (const member of await store.anomalies.membersOf(incidentsOf(anomalies.values()), {
    but: [...anomalies.keys()],
  }))
    if (!anomalies.has(anomalyKey(member))) anomalies.set(anomalyKey(member), member);
  const others = [...anomalies.values()].map(({ detector_id }) => detector_id).filter((id) => !own.has(id));
  const detectors = new Map([...own, ...(await store.detectors.getAll(others))]);
  return { anomalies, detectors, due: new Set(due.map(anomalyKey)) };
}

/** The anomalies that get an incident or another one, and those that have lost their detector. */
async function reassigned(store: Store, { anomalies, detectors }: Scene): Promise<StoredAnomaly[]> {
  const present = [...anomalies.values()].filter(isPresent);
  const runs = await store.runs.standings([...new Set(present.map(({ run }) => run))]);
  const origins = bucketed(present, ({ detector_id }) => detector_id).flatMap((own): Origin[] => {
    const detector = detectors.get(own[0].detector_id);
    const run = detector && (runs.get(liveKey(detector.id)) ?? runs.get(own[0].run));
    return detector ? [{ ...detector, entities: run?.model?.model_count }] : [];
  });
  const groupable = present
    .filter(({ detector_id }) => detectors.has(detector_id))
    // News that has waited in vain goes by what is known, or one fault would be told several times.
    .map((anomaly) => ({ ...anomaly, waits: !anomaly.explanation && anomaly.heard === undefined }));
  const moved = groupAnomalies(groupable, origins).flatMap((group) => {
    const oldest = group.reduce((a, b) =>
      (b.incident_since ?? Infinity) < (a.incident_since ?? Infinity) ? b : a,
    );
    const { incident = randomBytes(10).toString('hex'), incident_since = Date.now() } = oldest;
    return group
      .filter((member) => member.incident !== incident)
      .map(({ waits, ...member }) =>
        changed(
          { ...member, incident, incident_since },
          { wait_until: 0, former: member.incident ? [member.incident] : [] },
        ),
      );
  });
  return [...moved, ...present.filter(({ detector_id }) => !detectors.has(detector_id)).map(removed)];
}

async function tell(hooks: JobHooks, changes: IncidentChange[], { detectors }: Scene): Promise<void> {
  const results = changes.flatMap(({ news }) => news.map(({ result }) => result));
  results.sort((a, b) => a.data_start_time - b.data_start_time);
  for (const own of bucketed(results, ({ detector_id }) => detector_id)) {
    const detector = detectors.get(own[0].detector_id);
    if (detector) await hooks.anomalies?.(detector, own, changes);
  }
  if (changes.length > 0) await hooks.incidents?.(changes, detectors);
}

/** `requireLead` rejects if another instance may have taken over. Gives how many changes were due. */
export async function regroup(
  store: Store,
  hooks: JobHooks,
  requireLead: () => Promise<void>,
): Promise<number> {
  const waiting = await store.anomalies.changedBy(Date.now(), CHANGES_AT_ONCE);
  if (waiting.length === 0) return 0;
  const scene = await sceneOf(store, waiting);
  const moved = await reassigned(store, scene);
  await store.anomalies.write(moved);
  for (const anomaly of moved) {
    scene.anomalies.set(anomalyKey(anomaly), anomaly);
    scene.due.add(anomalyKey(anomaly));
  }

  const due = [...scene.anomalies].flatMap(([key, anomaly]) => (scene.due.has(key) ? [anomaly] : []));
  const ids = incidentsOf(due);
  const found = await store.incidents.getAll(ids);
  const stored = new Map(ids.map((id, position) => [id, found[position]]));
  const members = new Map(
    bucketed([...scene.anomalies.values()], ({ incident }) => incident).map((own) => [own[0].incident, own]),
  );
  const hasMembers = (id: string): boolean => members.get(id)?.some(isPresent) ?? false;
  const merged = new Map<string | undefined, Set<string>>();
  for (const { incident, change } of due)
    for (const id of change?.former ?? [])
      if (!hasMembers(id)) obtain(merged, incident, () => new Set()).add(id);
  const incidents = ids.map((id) => {
    const taken = [...(merged.get(id) ?? [])].map((former) => stored.get(former) ?? { id: former });
    return incidentOf(id, members.get(id)?.filter(isPresent) ?? [], stored.get(id), taken);
  });
  await requireLead();
  await store.incidents.write(
    incidents.filter((incident) => hasMembers(incident.id) && !sameJson(incident, stored.get(incident.id))),
    incidents.filter(({ id, revision }) => !hasMembers(id) && revision),
  );

  const changes = incidents.map(({ id, former_ids }) => {
    const anomalies = members.get(id)?.filter(({ task_id }) => !task_id) ?? [];
    const news = anomalies
      .filter((anomaly) => scene.due.has(anomalyKey(anomaly)))
      .flatMap((anomaly) => (anomaly.change?.news ?? []).map((result) => ({ anomaly, result })));
    return { id, former_ids, anomalies, news };
  });
  await tell(
    hooks,
    changes.filter(({ anomalies }) => anomalies.some(({ heard }) => heard !== undefined)),
    scene,
  );
  await store.anomalies.write(
    due.filter(isPresent).map(({ change, ...anomaly }) => anomaly),
    due.filter((anomaly) => !isPresent(anomaly)),
  );
  return waiting.length;
}
