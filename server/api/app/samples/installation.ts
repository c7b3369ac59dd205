/** A sample is an index that carries its mark, and a detector with its id that reads that index. */
import type { SampleRemoval, SampleState } from '../../../../common/app/samples';
import { detectorSchema, type Detector } from '../../../../common/detector';
import { HOUR } from '../../../../common/duration';
import { ConflictError } from '../../../../common/errors';
import { parse } from '../../../../common/validation';
import type { Context } from '../../context';
import { dialectFor } from '../../../dialects/detectors/describe';
import { startRealTime } from '../../catalog/starting';
import type { Sample } from './sample';
import { fill, findIndex, hasRunOut, indexOf, removeIndex, type Mark } from './sample_index';

interface Found {
  state: SampleState;
  mark?: Mark;
  detector?: Detector;
  /** What holds one of the sample's names without being the sample's. */
  stranger?: string;
}

export const detectorIdOf = ({ id }: Sample): string => `sample-${id}`;

export async function findSample(sample: Sample, context: Context): Promise<Found> {
  const index = indexOf(sample, context);
  const [{ exists, mark }, stored] = await Promise.all([
    findIndex(sample, context),
    context.catalog.list('all').then((all) => all.find(({ id }) => id === detectorIdOf(sample))),
  ]);
  const detector = stored?.source.indices.join() === index ? stored : undefined;
  const stranger =
    exists && !mark ? `index ${index}` : stored && !detector ? `detector ${stored.name}` : undefined;
  if (!mark || !detector) return { state: mark || detector ? 'partial' : 'absent', mark, detector, stranger };
  return { state: hasRunOut(mark) ? 'ended' : 'added', mark, detector };
}

export async function removeSample(sample: Sample, context: Context): Promise<SampleRemoval> {
  const { catalog, jobs } = context;
  const { mark, detector } = await findSample(sample, context);
  if (detector) await jobs.remove(await catalog.get(detector.id, 'change'), { results: true });
  return mark ? removeIndex(sample, context) : { readers: [] };
}

async function createSampleDetector(sample: Sample, context: Context): Promise<Detector> {
  const id = detectorIdOf(sample);
  const source = { indices: [indexOf(sample, context)], time_field: 'timestamp' };
  const config = parse(detectorSchema, { ...sample.detector, name: id, source });
  const dialect = { name: dialectFor(config), extras: {} };
  try {
    return (await context.catalog.create(config, dialect, id)).value;
  } catch (error) {
    const { detector } = await findSample(sample, context);
    if (detector) return detector;
    throw error;
  }
}

/** The detectors API deletes a detector without its results, and these would keep its id taken. */
async function deleteLeftovers(sample: Sample, { store }: Context): Promise<void> {
  const id = detectorIdOf(sample);
  if (await store.detectors.get(id)) return;
  for (const kind of ['series', 'buckets', 'forecasts'] as const)
    await store.results.delete({ kind }, { term: { detector_id: id } });
}

/** Does whatever is left to do. The detector is made last, so it vouches for the data. */
export async function addSample(sample: Sample, context: Context): Promise<void> {
  const { state, mark, detector, stranger } = await findSample(sample, context);
  if (stranger) throw new ConflictError(`The ${stranger} has a name that the sample needs. Delete it first.`);
  if (state === 'added' && detector)
    return startRealTime(await context.catalog.get(detector.id, 'change'), context);
  const underWay = mark !== undefined && !detector && Date.now() - mark.added_at < HOUR;
  if (state !== 'absent' && !underWay) await removeSample(sample, context);
  await deleteLeftovers(sample, context);
  await fill(sample, context);
  await startRealTime(await createSampleDetector(sample, context), context);
}
