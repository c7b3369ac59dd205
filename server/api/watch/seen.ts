/** A watch as one caller may see and change it. Rights are those of its detectors. */
import { covers, type Right } from '../../../common/access';
import { statusOf } from '../../../common/app/status';
import { configOf, type Detector } from '../../../common/detector';
import { NotFoundError } from '../../../common/errors';
import type { Profile } from '../../../common/profile';
import { isCatchingUp, type Run } from '../../../common/run';
import type { Watch, WatchState } from '../../../common/watch';
import { all } from '../../store/queries';
import type { Context } from '../context';
import { watchesOf, type StoredWatch } from './stored';

const idsOf = ({ members }: StoredWatch): string[] => members.map(({ id }) => id);

const isOwn = ({ owner }: StoredWatch, { guard }: Context): boolean =>
  !guard || guard.isAdministrator || guard.user.name === owner;

/** Those of its detectors that are left. Rejects unless the caller may change them all. */
export async function changeable(watch: StoredWatch, context: Context): Promise<Detector[]> {
  const { store, catalog } = context;
  const left = [...(await store.detectors.getAll(idsOf(watch))).keys()];
  // A detector that somebody has taken over is no longer its first owner's to stop.
  if (!isOwn(watch, context)) return Promise.all(left.map((id) => catalog.get(id, 'change')));
  const found = await Promise.all(left.map((id) => catalog.find(id, 'change')));
  return found.flatMap((each) => each?.value ?? []);
}

export async function findWatch(id: string, context: Context): Promise<StoredWatch> {
  const watch = await watchesOf(context).get(id);
  if (watch && (isOwn(watch, context) || (await context.catalog.among(idsOf(watch))).length > 0))
    return watch;
  throw new NotFoundError(`No watch has the id ${id}. It may have been removed.`);
}

/** A run that has found no document yet has no cursor, and waits for data like any other. */
const isTraining = (run: Run | undefined): boolean =>
  run !== undefined &&
  run.open &&
  (run.feed?.until !== undefined ||
    (isCatchingUp(run) && (run.cursor !== undefined || !run.timing.last_round)));

function progressOf({ run }: Profile, { period }: StoredWatch): number {
  if (run?.state === 'FINISHED' || (run?.open && !isTraining(run))) return 1;
  const { origin = period.from, cursor = origin } = run ?? {};
  return Math.max(0, Math.min(1, (cursor - origin) / (period.to - origin) || 0));
}

/** Whether anomalies of the stored data have yet to get their incidents or their causes. */
async function isExplaining(watch: StoredWatch, ids: string[], { store }: Context): Promise<boolean> {
  const asked = await store.rereads.list();
  if (asked.some(({ detector_id, from = 0 }) => ids.includes(detector_id) && from < watch.period.to))
    return true;
  const should = [{ exists: { field: 'wait_until' } }, { range: { search_at: { lte: Date.now() } } }];
  const stored = { range: { end: { lte: watch.period.to } } };
  return (
    (await store.anomalies.count(all({ terms: { detector_id: ids } }, stored, { bool: { should } }))) > 0
  );
}

async function stateOf(
  watch: StoredWatch,
  ids: string[],
  profiles: Profile[],
  context: Context,
): Promise<WatchState> {
  const states = profiles.map((profile) => statusOf(profile).state);
  if (watch.stage !== 'made') return 'incomplete';
  if (states.includes('failing')) return 'failing';
  if (profiles.some(({ run }) => isTraining(run))) return 'training';
  const isOpen = profiles.some(({ run }) => run?.open);
  if (!isOpen && !states.includes('finished')) return 'stopped';
  if (await isExplaining(watch, ids, context)) return 'explaining';
  return isOpen ? 'watching' : 'finished';
}

function plainPart({
  owner,
  edition,
  stage,
  until,
  members,
  ...plain
}: StoredWatch): Omit<Watch, 'state' | 'progress' | 'right' | 'detectors'> {
  return plain;
}

export function plannedReply(watch: StoredWatch): Watch {
  const detectors = watch.members.map(({ id, series, config }) => ({
    id,
    ...config,
    reason: config.description,
    series,
  }));
  return { ...plainPart(watch), state: 'planned', progress: 0, right: 'own', detectors };
}

export async function watchReply(watch: StoredWatch, context: Context): Promise<Watch> {
  const { catalog, jobs } = context;
  const detectors = await catalog.among(idsOf(watch));
  const profiles = await jobs.profiles(detectors);
  const ids = detectors.map(({ id }) => id);
  const done = profiles.reduce((sum, profile) => sum + progressOf(profile, watch), 0);
  return {
    ...plainPart(watch),
    ...(!isOwn(watch, context) && { left_out: [], notes: [], interval_reason: '' }),
    state: await stateOf(watch, ids, profiles, context),
    progress: done / Math.max(1, profiles.length),
    right: detectors
      .map((detector) => catalog.rightTo(detector))
      .reduce<Right>((a, b) => (covers(a, b) ? b : a), 'own'),
    detectors: detectors.map((detector, i) => ({
      id: detector.id,
      ...configOf(detector),
      reason: detector.description,
      series: watch.members.find(({ id }) => id === detector.id)?.series ?? 0,
      status: statusOf(profiles[i]),
    })),
  };
}

/** The newest first. One whose detectors were all deleted is over. */
export async function listWatches(context: Context): Promise<Watch[]> {
  const stored = await watchesOf(context).list();
  const left = await context.store.detectors.getAll(stored.flatMap(idsOf));
  const watches: Watch[] = [];
  for (const watch of stored.sort((a, b) => b.created_at - a.created_at)) {
    if (watch.stage === 'made' && !idsOf(watch).some((id) => left.has(id))) continue;
    const reply = await watchReply(watch, context);
    if (isOwn(watch, context) || reply.detectors.length > 0) watches.push(reply);
  }
  return watches;
}
