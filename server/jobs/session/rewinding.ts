/** Takes a run back to an earlier model. All of it counts with one commit, and what is left to do is part of that. */
import { LAST_TIME } from '../../../common/duration';
import { ConflictError, NotFoundError } from '../../../common/errors';
import { rescaleAt, withCategoriesOf } from '../../engine/state/saved_models';
import { all, ofTask } from '../../store/queries';
import type { Forget, Revert } from '../../store/stored_run';
import { planForgetting, requirePossible } from '../runs/forgetting';
import { descended } from '../runs/lineage';
import { Model } from './model';
import { noProgress } from './progress';
import { settleResults, withRescales } from './rescales';
import { candidateOf, lastSoundAncestor, opened, type Opened } from './snapshots';
import type { StoredShelf } from './stored_shelf';
import { checkpoint, type Work } from './work';

const FORGOTTEN_KEPT = 100;

/** The snapshot's model, or an empty one, under today's conditions. It shares the snapshot's blobs. */
async function modelOf(
  { model: present }: Work,
  shelf: StoredShelf,
  base: Opened | undefined,
  keepsResults: boolean,
): Promise<Model> {
  const { conditions, engine } = present;
  const manifest = base?.manifest ?? {
    ...(await Model.create(shelf, conditions, 0).engine.checkpoint()),
    marks: {},
  };
  const head =
    keepsResults && conditions.config.categorization
      ? withCategoriesOf(conditions.config, manifest.head, (await present.guarded(engine.checkpoint())).head)
      : manifest.head;
  return Model.of(shelf, { ...manifest, conditions, head }, engine.memoryBudget);
}

/** Saves the model that takes over, as a child of `base`. */
export async function adoptModel(
  work: Work,
  base: Opened | undefined,
  input?: 'feed' | 'letters',
): Promise<void> {
  const { progress, model } = work;
  await checkpoint(work, input);
  progress.lineage = descended(progress, base && { number: base.snapshot.number, part: base.part });
  model.pin(base ? base.manifest.keys : []);
}

/** Earlier scores may have been lowered beside a worse anomaly, which the model no longer knows. */
function restoreScores({ progress, model }: Work, { manifest }: Opened): void {
  progress.rescales = withRescales(progress.rescales, rescaleAt(model.conditions.config, manifest.head));
}

async function requireSnapshot(work: Work, shelf: StoredShelf, number: number): Promise<Opened> {
  const snapshot = await work.store.snapshots.get(work.run, number);
  const candidate = snapshot && candidateOf(work, snapshot);
  if (!candidate) throw new NotFoundError(`The snapshot ${number} has been deleted`);
  if (snapshot.model_key !== work.progress.model_key)
    throw new ConflictError(`The snapshot ${number} was taken under other settings; choose a later one`);
  const base = await opened(work, shelf, candidate);
  if (!base) throw new ConflictError(`The snapshot ${number} is damaged; choose another`);
  return base;
}

/** Gives the model that takes the place of `work.model`. */
export async function revert(work: Work, shelf: StoredShelf, { snapshot, deletes }: Revert): Promise<Model> {
  const { detector, run, progress } = work;
  const base = snapshot === undefined ? undefined : await requireSnapshot(work, shelf, snapshot);
  const { cursor, model_key, source_key, sightings, placed_for, feed_end, rescales } = progress;
  const model = await modelOf(work, shelf, base, !deletes);
  const told_until = Math.max(cursor ?? 0, progress.told_until ?? 0);
  const isAhead = (base?.part.cursor ?? -Infinity) > (cursor ?? -Infinity);
  if (deletes || isAhead) {
    const { run: _, abandoned, checkpoint: saved, ...standing } = base?.part ?? {};
    Object.assign(progress, noProgress(detector, run), { model_key, told_until }, standing);
    if (base) {
      Object.assign(progress, { source_key, sightings, placed_for, feed_end, rescales });
      restoreScores(work, base);
    }
    progress.void_after = progress.cursor ?? -LAST_TIME;
  } else if (cursor !== undefined) {
    const start = model.engine.cursor ?? progress.origin ?? cursor;
    model.engine.skip(cursor);
    progress.forgotten = [
      ...(base?.part.forgotten ?? []),
      ...(start < cursor ? [{ start, end: cursor }] : []),
    ];
    progress.relearning = undefined;
  }
  await adoptModel({ ...work, model }, base, deletes || isAhead ? base?.part.checkpoint.input : undefined);
  return model;
}

/** Gives the model that takes the place of `work.model`, or undefined where there is nothing to do. */
export async function forget(work: Work, shelf: StoredShelf, request: Forget): Promise<Model | undefined> {
  const { progress } = work;
  let base: Opened | undefined;
  const plan = await planForgetting(
    { ...work, run: { ...work.run, ...progress } },
    request.period,
    async (until) => {
      base = await lastSoundAncestor(work, shelf, until);
      return base?.part.cursor;
    },
  );
  if (plan.way === 'unlearned') return undefined;
  requirePossible(work.detector, plan.way, request.undoes);
  const { period, since, cursor } = plan;
  const model = await modelOf(work, shelf, base, true);
  const rollsBack = plan.way === 'roll_back';
  model.engine.skip(rollsBack ? cursor : since);
  model.engine.discard();
  const earlier = progress.forgotten ?? [];
  progress.forgotten = request.undoes
    ? earlier.filter(({ start, end }) => start < period.start || end > period.end)
    : [...earlier, rollsBack ? { start: since, end: cursor } : period].slice(-FORGOTTEN_KEPT);
  const rewrite_from = Math.min(
    request.undoes ? period.start : period.end,
    progress.relearning?.rewrite_from ?? Infinity,
  );
  progress.relearning = rollsBack ? undefined : { from: since, at: since, rewrite_from };
  if (base && !rollsBack) restoreScores(work, base);
  await adoptModel({ ...work, model }, base);
  return model;
}

/** Deletes what the run had found after the point that it went back to. It is safe to repeat. */
export async function deleteVoided(work: Work, after: number): Promise<void> {
  const { store, detector, progress, model, sink } = work;
  await sink.deleteAfter(after);
  sink.touch(after);
  if (detector.categorization) {
    const known = model.engine.stats().categorizer?.total_category_count ?? 0;
    await store.categories.delete(
      all({ term: { detector_id: detector.id } }, ofTask(null), { range: { category_id: { gt: known } } }),
    );
  }
  await settleResults(work);
  progress.void_after = undefined;
}
