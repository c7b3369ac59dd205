/** Makes and removes a watch. Either can be asked for twice, by any instances, and finishes what was cut off. */
import type { Detector } from '../../../common/detector';
import { ConflictError, NotFoundError, UserError } from '../../../common/errors';
import type { WatchRequest } from '../../../common/watch';
import { fitsDetectorDialect } from '../../dialects/detectors/describe';
import type { Context } from '../context';
import { leaveCalendars } from '../ml/calendars';
import { planWatch } from './planning';
import { startAgain, startFirst } from './running';
import { changeable } from './seen';
import { tidyIndices, watchesOf, watchId, type Member, type StoredWatch } from './stored';

async function createMember({ id, config }: Member, { catalog }: Context): Promise<Detector> {
  const dialect = { name: fitsDetectorDialect(config) ? 'detectors' : 'ml', extras: {} } as const;
  // Another request may be making the same detector, or have taken its name for another since it was planned.
  for (const name of [config.name, id]) {
    try {
      return (await catalog.create({ ...config, name }, dialect, id)).value;
    } catch (error) {
      const found = await catalog.find(id, 'change');
      if (found) return found.value;
      if (!(error instanceof ConflictError) || name === id) throw error;
    }
  }
  throw new ConflictError(`The name ${config.name} is taken; try again`);
}

/** The same watch at a later stage. Undefined if it is gone, or being removed. */
function advance(
  watch: StoredWatch,
  stage: StoredWatch['stage'],
  context: Context,
): Promise<StoredWatch | undefined> {
  return watchesOf(context).update(watch.id, (current) =>
    current?.edition === watch.edition && current.stage !== 'removing' ? { ...current, stage } : undefined,
  );
}

/** Gives the names of the detectors that it deleted. */
export async function removeWatch(watch: StoredWatch, context: Context): Promise<string[]> {
  await changeable(watch, context);
  await advance(watch, 'removing', context);
  // Looked up again: one that is made after this is deleted by its maker, who finds the watch gone.
  const detectors = await changeable(watch, context);
  await Promise.all(
    detectors.map(async (detector) => {
      await context.jobs.remove(detector, { results: true }).catch((error) => {
        if (!(error instanceof NotFoundError)) throw error;
      });
      await leaveCalendars(detector.id, context);
    }),
  );
  await watchesOf(context).delete(watch.id, ({ edition }) => edition === watch.edition);
  return detectors.map(({ name }) => name);
}

async function complete(watch: StoredWatch, context: Context): Promise<StoredWatch> {
  try {
    const detectors: Detector[] = [];
    for (const member of watch.members) detectors.push(await createMember(member, context));
    for (const detector of detectors)
      if (!(await context.store.runs.live(detector.id))) await startFirst(watch, detector, context);
    const made = await advance(watch, 'made', context);
    if (made) return made;
    throw new ConflictError('The watch was removed while it was being made; ask again');
  } catch (error) {
    // After a fault of the cluster it stays, for the next request to finish.
    if (error instanceof UserError && error.status < 500) await removeWatch(watch, context);
    throw error;
  }
}

function requireSame(watch: StoredWatch, request: WatchRequest): void {
  for (const option of ['time_field', 'time_zone', 'real_time'] as const) {
    if (request[option] === undefined || request[option] === watch[option]) continue;
    throw new ConflictError(
      `${watch.indices.join(',')} is watched already, with ${option} ${watch[option]}; leave ${option} out, or remove ${watch.id} first`,
    );
  }
}

async function isOver({ stage, members }: StoredWatch, { store }: Context): Promise<boolean> {
  if (stage !== 'made') return stage === 'removing';
  return (await store.detectors.getAll(members.map(({ id }) => id))).size === 0;
}

export async function makeWatch(given: WatchRequest, context: Context): Promise<StoredWatch> {
  const request = { ...given, indices: tidyIndices(given.indices) };
  const id = watchId(request.indices, context.user);
  if (request.dry_run) return planWatch(id, request, context);
  const watches = watchesOf(context);
  let watch = await watches.get(id);
  if (watch && (await isOver(watch, context))) {
    await removeWatch(watch, context);
    watch = undefined;
  }
  while (!watch) {
    const planned = await planWatch(id, request, context);
    watch = (await watches.create(id, planned)) ? planned : await watches.get(id);
  }
  requireSame(watch, request);
  if (watch.stage !== 'made') return complete(watch, context);
  const detectors = await changeable(watch, context);
  const runs = await context.store.runs.liveOf(detectors.map((detector) => detector.id));
  if (runs.every((run) => !run?.open && run?.state !== 'FINISHED'))
    await startAgain(watch, detectors, context);
  return watch;
}
