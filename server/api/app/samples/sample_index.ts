/** The index of a sample, which is known by the mark in its mapping. */
import type { SampleRemoval } from '../../../../common/app/samples';
import { ClusterError, hasStatus } from '../../../../common/cluster';
import { ConflictError } from '../../../../common/errors';
import type { Context } from '../../context';
import { createIndex, deleteIndex, refreshIndex, writeDocuments } from '../filling';
import { FUTURE_MS, intervalsOf, type AnySample } from './sample';

const BATCH = 2500;

export interface Mark {
  version: 1;
  added_at: number;
  /** Vouches for the data of a sample that has no detector to do so. */
  filled?: boolean;
}

type Mappings = Record<string, { mappings: { _meta?: { driftwood_sample?: Mark } } }>;

export const hasRunOut = ({ added_at }: Mark): boolean => Date.now() >= added_at + FUTURE_MS;

/** Outside `<prefix>-*`, which is Driftwood's own and closed to users. */
export function indexOf({ id }: AnySample, { settings }: Context): string {
  return `${settings.index_prefix.replace(/^\.+/, '')}_sample_${id.replaceAll('-', '_')}`;
}

export async function findIndex(
  sample: AnySample,
  context: Context,
): Promise<{ exists: boolean; mark?: Mark }> {
  const index = indexOf(sample, context);
  const mappings = await context.caller
    .request<Mappings>({ method: 'GET', path: `/${index}/_mapping` })
    .catch((error): Mappings => {
      if (hasStatus(error, 404) || hasStatus(error, 403)) return {};
      throw error;
    });
  return {
    exists: Object.keys(mappings).length > 0,
    mark: mappings[index]?.mappings._meta?.driftwood_sample,
  };
}

export async function removeIndex(sample: AnySample, context: Context): Promise<SampleRemoval> {
  const index = indexOf(sample, context);
  await deleteIndex(context.caller, index);
  const readers = (await context.catalog.list('all')).filter(({ source }) => source.indices.includes(index));
  return { readers: readers.map(({ name }) => name) };
}

/** The documents follow from the mark alone, so two attempts write the same ones. */
export async function fill(sample: AnySample, context: Context): Promise<Mark> {
  const { caller } = context;
  const index = indexOf(sample, context);
  const fields = Object.entries({ timestamp: 'date', ...sample.fields });
  await createIndex(caller, index, {
    _meta: { driftwood_sample: { version: 1, added_at: Date.now() } satisfies Mark },
    properties: Object.fromEntries(fields.map(([name, type]) => [name, { type }])),
  });
  const { mark } = await findIndex(sample, context);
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
  return mark;
}
