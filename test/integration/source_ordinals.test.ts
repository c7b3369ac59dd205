/** What searches on a secured cluster do to the node's cache of global ordinals, which all users share. */
import type { Cluster } from '../../common/cluster';
import { Searcher } from '../../server/source/searcher';
import { createIndex, indexDocuments, opensearch } from '../support/opensearch';
import { configFor, readAll, sourceFixture, T0 } from '../support/sources';

const { cluster, prefix: index } = sourceFixture('ordinals');
const secured: Cluster = {
  request: async (request) => (request.path.endsWith('/authinfo') ? ({} as never) : cluster.request(request)),
};
const range = { start: T0, end: T0 + 60_000 };
const FIELDS = { host: 'keyword', tags: 'keyword', ip: 'ip', port: 'long', up: 'boolean' };

beforeAll(async () => {
  await createIndex(index, { t: 'date', ...FIELDS });
  for (const n of [1, 2, 3]) {
    const document = { t: T0, host: `h${n}`, tags: ['a', `b${n}`], ip: `10.0.0.${n}`, port: n, up: n > 1 };
    await indexDocuments(index, [document, { t: T0 }]);
  }
});

async function loadedBy<T>(work: () => Promise<T>): Promise<[T, boolean]> {
  const cached = async () =>
    (await opensearch('GET', `/${index}/_stats/fielddata`))._all.total.fielddata.memory_size_in_bytes;
  const before = await cached();
  return [await work(), (await cached()) > before];
}

test('they load none, and give the groups of a search that does', async () => {
  const names = [...Object.keys(FIELDS), 'absent'];
  const aggs = Object.fromEntries(
    names.flatMap((field) => [
      [`${field}_pages`, { composite: { sources: [{ key: { terms: { field, missing_bucket: true } } }] } }],
      [`${field}_inner`, { filter: { match_all: {} }, aggregations: { top: { terms: { field } } } }],
      [`${field}_count`, { cardinality: { field } }],
    ]),
  );
  const config = configFor({ indices: [index], page_size: 2 }, ['count'], {
    partition: ['host', 'tags', 'ip'],
    by: 'port',
  });
  const read = async (reader: Cluster) => ({
    groups: (await new Searcher(reader, config.source).search({ aggs })).aggregations,
    rows: (await readAll(reader, config, range)).rows,
  });
  const [safe, loaded] = await loadedBy(() => read(secured));
  expect(loaded).toBe(false);
  expect(await loadedBy(() => read(cluster))).toEqual([safe, true]);
});

test('a page of groups that does not advance is an error', async () => {
  let searches = 0;
  const stuck: Cluster = {
    request: async ({ body, ...request }) => {
      if (++searches > 20) throw new Error('It reads on for ever');
      const first =
        body && JSON.parse(JSON.stringify(body, (key, value) => (key === 'after' ? undefined : value)));
      return cluster.request({ ...request, body: first });
    },
  };
  const config = configFor({ indices: [index], page_size: 2 }, ['count'], { partition: ['host'] });
  await expect(readAll(stuck, config, range)).rejects.toThrow('the same page of groups twice');
});
