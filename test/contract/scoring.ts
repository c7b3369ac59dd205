import type { Driftwood } from '../support/driftwood';
import { createIndex, indexDocuments } from '../support/opensearch';

const MINUTE = 60_000;
const START = Date.UTC(2026, 0, 5);

/** Previews a series with one spike, which takes a worker thread, and expects the spike to be found. */
export async function expectToScore(driftwood: Driftwood): Promise<void> {
  const index = `${driftwood.prefix}-spike`;
  const level = (minute: number) => (minute === 450 ? 500 : 50 + ((minute * 37) % 11));
  await createIndex(index, { time: 'date', value: 'double' });
  await indexDocuments(
    index,
    Array.from({ length: 500 }, (_, minute) => ({ time: START + minute * MINUTE, value: level(minute) })),
  );
  const { anomaly_result: results } = await driftwood.api(
    'POST',
    '/_plugins/_anomaly_detection/detectors/_preview',
    {
      period_start: START,
      period_end: START + 500 * MINUTE,
      detector: {
        name: 'spike',
        indices: [index],
        time_field: 'time',
        detection_interval: { period: { interval: 1, unit: 'Minutes' } },
        feature_attributes: [
          {
            feature_name: 'value',
            feature_enabled: true,
            aggregation_query: { value: { avg: { field: 'value' } } },
          },
        ],
      },
    },
  );
  const anomalous = results
    .filter((result) => result.anomaly_grade > 0)
    .map((result) => result.data_start_time);
  expect(anomalous).toContain(START + 450 * MINUTE);
}
