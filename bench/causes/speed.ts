/** The time that one incident takes, in an index of a million documents with 30 fields. */
import { median } from 'd3-array';
import { describeWhere } from '../../common/cause_wording';
import { detectorSchema } from '../../common/detector';
import { DAY, MINUTE } from '../../common/duration';
import { Random } from '../../server/engine/random';
import { explainIncident } from '../../server/jobs/causes';
import { clusterOf } from '../../server/source/client';
import {
  createIndex,
  deleteIndices,
  indexDocuments,
  opensearch,
  openSearchClient,
  provideOpenSearch,
  uniqueName,
} from '../../test/support/opensearch';
import { WEB_MAPPING, webLogs, type WebLog } from '../../test/support/web_logs';

const DOCUMENTS = 1_000_000;
const RUNS = 5;
/** How many values each further field has. */
const SIZES = [2, 3, 4, 5, 6, 8, 10, 12, 20, 30, 50, 80, 500, 20_000];
const START = Date.UTC(2025, 2, 10);
const END = START + DAY;
/** In minutes. The longer incident and the periods before it span the whole day. */
const LENGTHS = [45, 160];
const FEATURES = [
  { function: 'mean', field: 'event.duration' },
  { function: 'share', where: [{ field: 'http.response.status_code', gte: 500 }] },
];

function* documents(): Generator<WebLog> {
  const random = new Random(1);
  const faults = [{ start: END - LENGTHS[0] * MINUTE, end: END }];
  for (const log of webLogs({ start: START, end: END, perMinute: DOCUMENTS / 1440, faults })) {
    SIZES.forEach((size, i) => (log[`label${i}`] = `v${random.below(size)}`));
    yield log;
  }
}

export async function measureSpeed(): Promise<void> {
  const stop = await provideOpenSearch();
  const [index, client] = [uniqueName('causes'), openSearchClient()];
  try {
    await createIndex(index, {
      ...WEB_MAPPING,
      ...Object.fromEntries(SIZES.map((_, i) => [`label${i}`, 'keyword'])),
    });
    await indexDocuments(index, documents());
    const { count } = await opensearch('GET', `/${index}/_count`);
    console.log(
      `${count} documents of one day, with ${Object.keys(WEB_MAPPING).length + SIZES.length} fields`,
    );
    const cluster = clusterOf(client);
    for (const minutes of LENGTHS) {
      const range = { start: END - minutes * MINUTE, end: END };
      for (const feature of FEATURES) {
        const config = detectorSchema.parse({
          name: 'bench',
          interval_ms: 5 * MINUTE,
          source: { indices: [index], time_field: '@timestamp' },
          analyses: [{ features: [{ id: 'f', name: 'f', ...feature }] }],
        });
        const seconds: number[] = [];
        let answer = '';
        for (let run = 0; run < RUNS; run++) {
          const started = performance.now();
          const { causes, reason, verdict } = await explainIncident(cluster, config, {
            range,
            feature_id: 'f',
            direction: 'up',
          });
          seconds.push((performance.now() - started) / 1000);
          answer = causes.map(({ where }) => describeWhere(where)).join('; ') || (reason ?? verdict);
        }
        const taken = `${median(seconds)?.toFixed(2)} s (the first ${seconds[0].toFixed(2)} s)`;
        console.log(`${minutes} minutes, ${feature.function}: ${taken}: ${answer}`);
      }
    }
  } finally {
    await deleteIndices(index);
    await client.close();
    await stop();
  }
}
