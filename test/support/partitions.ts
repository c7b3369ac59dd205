import type { Detector, DetectorInput } from '../../common/detector';
import { SECOND } from '../../common/duration';
import type { IntervalResult, StoredInfluencer } from '../../common/result';
import { partitionIds, type StoredPartition } from '../../server/store/partitions';
import type { Store } from '../../server/store/store';
import { configOn, readings } from './jobs';
import { createIndex, indexDocuments } from './opensearch';
import { expectSame, expectUndisturbed } from './undisturbed';

export const HOSTS = 24;
export const PARTITIONS = { partition_entities: HOSTS / 4 };

/** Hosts in three zones. Every 16 seconds a few of them, in different partitions, jump. */
export async function createFleet(index: string, from: number, to: number): Promise<void> {
  const factor = (time: number, host: number): number => {
    const second = Math.floor((time - from) / SECOND);
    const turn = second / 16;
    return second > 50 && Number.isInteger(turn) && (host + turn) % 8 === 0 ? 1 + turn / 4 : 1;
  };
  const documents = [...readings({ from, to, hosts: HOSTS, factor })].map((reading, position) => ({
    ...reading,
    zone: `zone-${position % 3}`,
  }));
  await createIndex(index, { time: 'date', host: 'keyword', zone: 'keyword', value: 'double' });
  await indexDocuments(index, documents);
}

export function fleetConfig(index: string, changes: Partial<DetectorInput> = {}): DetectorInput {
  return configOn(index, { influencers: ['host', 'zone'], ...changes }, ['host']);
}

export async function partitionsOf(
  store: Store,
  { id }: Detector,
): Promise<Array<StoredPartition | undefined>> {
  const division = (await store.runs.live(id))?.division;
  return division ? store.partitions.getAll(partitionIds(id, division)) : [];
}

/** That the series, buckets and influencers are those of one undivided engine. */
export async function expectAsWhole(store: Store, detector: Detector): Promise<IntervalResult[]> {
  const expected = await expectUndisturbed(store, detector);
  const { hits } = await store.results.search<StoredInfluencer>(
    { detectors: [detector], taskId: null, kind: 'buckets' },
    { size: 10_000, query: { term: { result_type: 'influencer' } } },
  );
  const inOrder = <T extends { data_start_time: number; value: string }>(all: T[]): T[] =>
    all.sort((a, b) => a.data_start_time - b.data_start_time || a.value.localeCompare(b.value));
  expect(hits.hits.length).toBeGreaterThan(0);
  expectSame(
    inOrder(hits.hits.map(({ _source }) => _source)),
    inOrder(expected.flatMap((r) => r.influencers)),
  );
  return expected;
}
