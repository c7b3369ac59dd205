import type { TimeRange } from '../../../common/advice';
import type { Cluster } from '../../../common/cluster';
import type { DetectorConfig } from '../../../common/detector';
import { intervalStart } from '../../../common/duration';
import type { JsonObject } from '../../../common/json';
import { dataRange } from './probes';
import { RowReader } from '../read/read';

const PREVIEW_ROWS = 1000;

/** The first rows that a detector would get, each as a flat object of the fields that it reads. */
export async function previewRows(
  cluster: Cluster,
  config: DetectorConfig,
  range: Partial<TimeRange> = {},
): Promise<JsonObject[]> {
  const { source, categorization } = config;
  const data = await dataRange(cluster, source, range);
  if (!data) return [];
  const size = Math.min(source.page_size ?? PREVIEW_ROWS, PREVIEW_ROWS);
  const previewed = {
    ...config,
    source: { ...source, page_size: size + 1 },
    categorization: categorization && { ...categorization, analyzer: undefined },
  };
  const start = Math.max(intervalStart(data.earliest, config.interval_ms), range.start ?? -Infinity);
  const objects: JsonObject[] = [];
  for await (const { rows } of new RowReader(cluster, previewed, { raw: true }).read({
    start,
    end: data.latest + 1,
  })) {
    objects.push(
      ...rows
        .slice(0, size - objects.length)
        .map(({ time, fields }) => ({ [source.time_field]: time, ...fields })),
    );
    if (objects.length === size) break;
  }
  return objects;
}
