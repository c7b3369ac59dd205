/** A sample is an index that carries its mark, and a detector with its id that reads that index. */
import type { SampleRemoval, SampleState } from '../../../../common/app/samples';
import { ClusterError, hasStatus } from '../../../../common/cluster';
import { detectorSchema, type Detector } from '../../../../common/detector';
import { HOUR } from '../../../../common/duration';
import { ConflictError } from '../../../../common/errors';
import { parse } from '../../../../common/validation';
import type { Context } from '../../context';
import { dialectFor } from '../../../dialects/detectors/describe';
import { startRealTime } from '../../catalog/starting';
import { createIndex, deleteIndex, refreshIndex, writeDocuments } from '../filling';
import { FUTURE_MS, intervalsOf, type Sample } from './sample';

const BATCH = 2500;

interface Mark {
  version: 1;
  added_at: number;
}

type Mappings = Record<string, { mappings: { _meta?: { driftwood_sample?: Mark } } }>;

interface Found {
  state: SampleState;
  mark?: Mark;
  detector?: Detector;
  /** What holds one of the sample's names without being the sample's. */
  stranger?: string;
}

export const detectorIdOf = ({ id }: Sample): string => `sample-${id}`;

/** Outside `<prefix>-*`, which is Driftwood's own and closed to users. */
export function indexOf({ id }: Sample, { settings }: Context): string {
  return `${settings.index_prefix.replace(/^\.+/, '')}_sample_${id.replaceAll('-', '_')}`;
}

export async function findSample(sample: Sample, context: Context): Promise<Found> {
  const index = indexOf(sample, context);
  const [mappings, stored] = await Promise.all([
    context.caller
      .request<Mappings>({ method: 'GET', path: `/${index}/_mapping` })
      .catch((error): Mappings => {
        if (hasStatus(error, 404) || hasStatus(error, 403)) return {};
        throw error;
      }),
    context.catalog.list('all').then((all) => all.find(({ id }) => id === detectorIdOf(sample))),
  ]);
  const mark = mappings[index]?.mappings._meta?.driftwood_sample;
  const detector = stored?.source.indices.join() === index ? stored : undefined;
  const stranger =
    Object.keys(mappings).length > 0 && !mark
      ? `index ${index}`
      : stored && !detector
        ? `detector ${stored.name}`
        : undefined;
  if (!mark || !detector) return { state: mark || detector ? 'partial' : 'absent', mark, detector, stranger };
  return { state: Date.now() < mark.added_at + FUTURE_MS ? 'added' : 'ended', mark, detector };
}

export async function removeSample(sample: Sample, context: Context): Promise<SampleRemoval> {
  const { caller, catalog, jobs } = context;
  const index = indexOf(sample, context);
  const { mark, detector } = await findSample(sample, context);
  if (detector) await jobs.remove(await catalog.get(detector.id, 'change'), { results: true });
  if (!mark) return { readers: [] };
  await deleteIndex(caller, index);
  const readers = (await catalog.list('all')).filter(({ source }) => source.indices.includes(index));
  return { readers: readers.map(({ name }) => name) };
}

/** The documents follow from the mark alone, so two attempts write the same ones. */
async function fill(sample: Sample, context: Context): Promise<void> {
  const { caller } = context;
  const index = indexOf(sample, context);
  const fields = Object.entries({ timestamp: 'date', ...sample.fields });
  await createIndex(caller, index, {
    _meta: { driftwood_sample: { version: 1, added_at: Date.now() } satisfies Mark },
    properties: Object.fromEntries(fields.map(([name, type]) => [name, { type }])),
  });
  const { mark } = await findSample(sample, context);
  if (!mark) throw new ConflictError(`The index ${index} is not the sample's. Rename or delete it first.`);
  let [batch, id] = [[] as Array<[number, string]>, 0];
  const flush = async (): Promise<void> => {
    const [refusal] = await writeDocuments(caller, index, batch);
    if (refusal)
      throw new ClusterError(`OpenSearch refused the sample's data: ${refusal.reason}`, refusal.status);
    batch = [];
  };
  for (const { documents } of intervalsOf(sample, mark.added_at)) {
    for (const document of documents) batch.push([id++, JSON.stringify(document)]);
    if (batch.length >= BATCH) await flush();
  }
  await flush();
  await refreshIndex(caller, index);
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
