import { MINUTE } from '../../common/duration';
import { listIndices } from '../../server/source/advice/catalog';
import { checkSource } from '../../server/source/advice/check';
import { clusterOf } from '../../server/source/client';
import { withOwnNode } from '../support/needs';
import {
  createIndex,
  indexDocuments,
  opensearch,
  openSearchClient,
  startPrivateNode,
} from '../support/opensearch';
import { configFor, readAll, T0 } from '../support/sources';

withOwnNode()('reads an index of a remote cluster, and fails when that cluster is skipped', async () => {
  const { url, stop } = await startPrivateNode('512m');
  const client = openSearchClient(url);
  const cluster = clusterOf(client);
  const connect = (settings: object) =>
    opensearch('PUT', '/_cluster/settings', { persistent: { 'cluster.remote.far': settings } }, url);
  try {
    const { nodes } = await opensearch('GET', '/_nodes/transport', undefined, url);
    await connect({
      seeds: Object.values<any>(nodes).map((node) => node.transport_address),
      skip_unavailable: true,
    });
    await createIndex('logs', { t: 'date', host: 'keyword' }, url);
    await indexDocuments(
      'logs',
      [0, 0, 0, 1].map((n) => ({ t: T0 + n * MINUTE, host: 'a' })),
      url,
    );
    const config = configFor({ indices: ['logs', 'far:logs'], page_size: 4 }, ['count'], { by: 'host' });
    const counts = async (raw: boolean) =>
      (await readAll(cluster, config, { start: T0, end: T0 + 2 * MINUTE }, raw)).rows.map(
        ({ count }) => count,
      );
    expect(await checkSource(cluster, config, { strict: true })).toEqual([]);
    expect(await counts(false)).toEqual([6, 2]);
    expect(await counts(true)).toEqual(Array(8).fill(1));
    expect(await listIndices(cluster, 'far:lo')).toEqual([{ name: 'far:logs', kind: 'index' }]);
    await expect(checkSource(cluster, configFor({ indices: ['far:none'] }))).rejects.toThrow(
      /^source.indices/,
    );
    await expect(checkSource(cluster, configFor({ indices: ['near:logs'] }))).rejects.toThrow(
      /^source.indices/,
    );

    // A cluster that may be skipped is skipped for any failure, a missing index included.
    const partial = configFor({ indices: ['logs', 'far:none'] });
    await expect(readAll(cluster, partial, { start: T0, end: T0 + MINUTE })).rejects.toThrow(
      'A remote cluster did not answer',
    );
  } finally {
    await client.close();
    await stop();
  }
});
