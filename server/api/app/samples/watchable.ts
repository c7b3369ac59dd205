/** A sample that is only an index. Its detectors, if any, are those of the caller's watch. */
import type { SampleIndex, SampleRemoval } from '../../../../common/app/samples';
import { HOUR } from '../../../../common/duration';
import { ConflictError } from '../../../../common/errors';
import type { Context } from '../../context';
import { removeWatch } from '../../watch/making';
import { watchesOf, watchId } from '../../watch/stored';
import { fill, findIndex, hasRunOut, indexOf, removeIndex } from './sample_index';
import type { SampleData } from './sample';

export async function findWatchable(sample: SampleData, context: Context): Promise<SampleIndex> {
  const { mark } = await findIndex(sample, context);
  const state = !mark ? 'absent' : !mark.filled ? 'partial' : hasRunOut(mark) ? 'ended' : 'added';
  return { id: sample.id, index: indexOf(sample, context), state };
}

export async function removeWatchable(sample: SampleData, context: Context): Promise<SampleRemoval> {
  if (!(await findIndex(sample, context)).mark) return { readers: [] };
  const watch = await watchesOf(context).get(watchId([indexOf(sample, context)], context.user));
  if (watch) await removeWatch(watch, context);
  return removeIndex(sample, context);
}

/** Does whatever is left to do. */
export async function addWatchable(sample: SampleData, context: Context): Promise<void> {
  const { exists, mark } = await findIndex(sample, context);
  const index = indexOf(sample, context);
  if (exists && !mark)
    throw new ConflictError(`The index ${index} has a name that the sample needs. Delete it first.`);
  if (mark?.filled && !hasRunOut(mark)) return;
  if (mark && Date.now() - mark.added_at >= HOUR) await removeWatchable(sample, context);
  const driftwood_sample = { ...(await fill(sample, context)), filled: true };
  await context.caller.request({
    method: 'PUT',
    path: `/${index}/_mapping`,
    body: { _meta: { driftwood_sample } },
  });
}
