import type { TimeRange } from '../../common/advice';
import type { Cluster, ClusterRequest } from '../../common/cluster';
import { detectorSchema, type DetectorConfig } from '../../common/detector';
import type { Row } from '../../common/row';
import { clusterOf } from '../../server/source/client';
import { RowReader, type Page } from '../../server/source/read/read';
import { deleteIndices, openSearchClient, uniqueName } from './opensearch';

export const T0 = Date.UTC(2025, 2, 3);

/** A cluster that notes its requests, and a prefix for indices that are deleted after the file's tests. */
export function sourceFixture(stem: string) {
  const client = openSearchClient();
  const host = clusterOf(client);
  const prefix = uniqueName(stem);
  const requests: ClusterRequest[] = [];
  const cluster: Cluster = { request: (request) => (requests.push(request), host.request(request)) };
  afterAll(async () => {
    await deleteIndices(`${prefix}*`);
    await client.close();
  });
  return { cluster, host, prefix, requests };
}

/** A detector at one minute over the time field `t`. Features are written `count`, `mean:bytes`, as an aggregation, or in full. */
export function configFor(
  source: object,
  features: Array<string | object> = ['count'],
  analysis: object = {},
  rest: object = {},
): DetectorConfig {
  const featureOf = (feature: string | object, index: number) => {
    if (typeof feature === 'object' && 'function' in feature)
      return { id: `f${index}`, name: `f${index}`, ...feature };
    const [name, field] = typeof feature === 'string' ? feature.split(':') : ['aggregation'];
    return {
      id: `f${index}`,
      name: `f${index}`,
      function: name,
      field,
      aggregation: typeof feature === 'string' ? undefined : feature,
    };
  };
  return detectorSchema.parse({
    name: 'test',
    interval_ms: 60_000,
    source: { indices: [], time_field: 't', ...source },
    analyses: [{ features: features.map(featureOf), ...analysis }],
    ...rest,
  });
}

/** Reads a range, and checks what every plan promises of its pages. */
export async function readAll(
  cluster: Cluster,
  config: DetectorConfig,
  range: TimeRange,
  raw = false,
): Promise<{ rows: Row[]; pages: Page[]; plan: string }> {
  const reader = new RowReader(cluster, config, { raw });
  const pages: Page[] = [];
  let floor = range.start;
  for await (const page of reader.read(range)) {
    for (const { time } of page.rows) {
      if (time < floor || time >= range.end)
        throw new Error(`The row at ${time} is out of order or of range`);
      floor = time;
    }
    floor = Math.max(floor, page.completeUntil);
    pages.push(page);
  }
  expect(pages.at(-1)?.completeUntil).toBe(range.end);
  return { rows: pages.flatMap((page) => page.rows), pages, plan: await reader.plan() };
}
