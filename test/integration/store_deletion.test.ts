import { clusterOf } from '../../server/source/client';
import { count, deleteByQuery } from '../../server/store/queries';
import {
  createIndex,
  deleteIndices,
  indexDocuments,
  openSearchClient,
  uniqueName,
} from '../support/opensearch';

const index = uniqueName('deletion');
afterAll(() => deleteIndices(index));

test('a deletion of more batches than a reply has room for headers is whole, and counted', async () => {
  const client = openSearchClient();
  const cluster = clusterOf(client);
  await createIndex(index, { n: 'integer' });
  await indexDocuments(
    index,
    Array.from({ length: 1000 }, (_, n) => ({ n })),
  );
  const reply = await deleteByQuery(cluster, [index], { range: { n: { gte: 45 } } }, undefined, 10);
  expect(reply).toMatchObject({ deleted: 955, total: 955, version_conflicts: 0, failures: [] });
  expect(await count(cluster, [index], { match_all: {} })).toBe(45);
  await client.close();
});
