/** Results written straight into the result index, for pages and routes that need exact ones or very many. */
import { resultKeys } from '../../common/result_keys';
import type { Detector } from '../../common/detector';
import type { SeriesResult } from '../../common/result';
import { seriesId } from '../../server/engine/entity';
import { newRun } from '../../server/jobs/runs/transitions';
import { liveKey } from '../../server/store/runs';
import type { Driftwood } from './driftwood';
import { storeAt } from './jobs';
import { createIndex, indexDocuments, opensearch } from './opensearch';
import { until } from './until';

export interface Planted {
  time: number;
  value: number;
  host?: string;
  /** Makes it anomalous. */
  score?: number;
  /** The start of its incident, if that is not `time`. */
  since?: number;
  /** Values of the influencer `user`. */
  users?: string[];
  imputed?: boolean;
}

export const EXPECTED = 10;

/** A stopped detector of the mean `load`, with the influencer `user`, on an index of its own. */
export async function plantDetector(
  driftwood: Driftwood,
  name: string,
  intervalMs: number,
  perHost = false,
): Promise<Detector> {
  const index = `${driftwood.prefix}-source-${name}`;
  await createIndex(index, { at: 'date', load: 'double', host: 'keyword', user: 'keyword' });
  return driftwood.api<Detector>('POST', '/app/detectors', {
    name,
    source: { indices: [index], time_field: 'at' },
    interval_ms: intervalMs,
    analyses: [
      {
        features: [{ id: 'f', name: 'load', function: 'mean', field: 'load' }],
        partition: perHost ? ['host'] : [],
      },
    ],
    influencers: ['user'],
  });
}

/** Its page shows results only once a detector has run. With nothing in its index, it adds none. */
export async function runBriefly(driftwood: Driftwood, { id }: Detector): Promise<void> {
  for (const change of ['start', 'stop']) await driftwood.api('POST', `/app/detectors/${id}/${change}`);
}

function resultOf(
  { interval_ms }: Detector,
  { time, value, host, score, since = time, users, imputed }: Planted,
): SeriesResult {
  const record =
    score === undefined
      ? undefined
      : {
          score,
          initial_score: score,
          probability: 10 ** -(4 + score / 10),
          actual: [value],
          typical: [EXPECTED],
          feature_id: 'f',
          sentence: `load was ${value}${host === undefined ? '' : ` on ${host}`}`,
          incident_start: since,
          influencers: users && [{ field: 'user', values: users }],
        };
  return {
    data_start_time: time,
    data_end_time: time + interval_ms,
    analysis_index: 0,
    series_id: seriesId(0, host === undefined ? [] : [host]),
    entity: host === undefined ? undefined : [{ name: 'host', value: host }],
    feature_data: [
      { feature_id: 'f', feature_name: 'load', data: value, expected: EXPECTED, lower: 7, upper: 13 },
    ],
    feature_imputed: imputed ? [{ feature_id: 'f', imputed }] : undefined,
    anomaly_score: record ? 8 : 0.3,
    threshold: 3.5,
    anomaly_grade: record && since === time ? record.score / 100 : 0,
    confidence: 0.9,
    record,
  };
}

export async function plantResults(
  driftwood: Driftwood,
  detector: Detector,
  planted: Iterable<Planted>,
  task?: string,
): Promise<void> {
  // The first search makes the index.
  await driftwood.api('POST', '/app/views/incidents', { from: 0, to: 1 });
  const [index] = Object.keys(await opensearch<object>('GET', `/_alias/${driftwood.prefix}-results`));
  function* documents(): Generator<object> {
    for (const entry of planted) {
      const result = resultOf(detector, entry);
      yield {
        ...result,
        ...resultKeys(detector.id, result),
        detector_id: detector.id,
        task_id: task,
        execution_end_time: Date.now(),
      };
    }
  }
  await indexDocuments(index, documents());
}

/** Sets a stopped detector's cursor, and waits until its incidents are in line with the results up to there. */
export async function scoredUntil(driftwood: Driftwood, detector: Detector, cursor: number): Promise<void> {
  const { runs, rereads, anomalies } = storeAt(driftwood.prefix);
  await runs.update(liveKey(detector.id), (run = newRun(detector, 'live')) => ({ ...run, cursor }));
  await rereads.add({ detector_id: detector.id });
  const changed = { exists: { field: 'wait_until' } };
  await until(async () => (await rereads.list()).length === 0 && (await anomalies.count(changed)) === 0, {
    everyMs: 50,
  });
}
