/** How long thousands of anomalies at once take to become an incident, beside the writing of their results. */
import { monitorEventLoopDelay } from 'perf_hooks';
import type { Detector } from '../common/detector';
import { MINUTE } from '../common/duration';
import type { IntervalResult, SeriesResult } from '../common/result';
import { seriesId } from '../server/engine/entity';
import { anomaliesOf } from '../server/engine/incidents/grouping/anomalies';
import { groupAnomalies } from '../server/engine/incidents/grouping/groups';
import { newRun } from '../server/jobs/runs/transitions';
import { ResultWriter } from '../server/store/result_writer';
import { liveKey } from '../server/store/runs';
import type { Store } from '../server/store/store';
import { addDetector, configOn, detectorOf, startJobs } from '../test/support/jobs';
import { deleteIndices, provideOpenSearch, uniqueName } from '../test/support/opensearch';
import { until } from '../test/support/until';

const START = Date.UTC(2025, 0, 6);
const CONFIG = configOn(undefined, { interval_ms: MINUTE }, ['host']);
const STORM = Number(process.argv[2] ?? 5000);

function storm(hosts: number, round: number): SeriesResult[] {
  const start = START + round * MINUTE;
  return Array.from({ length: hosts }, (_, host) => ({
    ...{ data_start_time: start, data_end_time: start + MINUTE, analysis_index: 0 },
    ...{ anomaly_score: 9, threshold: 4, anomaly_grade: round === 0 ? 1 : 0, confidence: 1 },
    series_id: seriesId(0, [`host-${host}`]),
    entity: [{ name: 'host', value: `host-${host}` }],
    feature_data: [{ feature_id: 'value', feature_name: 'value', data: 900, expected: 100 }],
    record: {
      ...{
        probability: 1e-9,
        score: 90,
        initial_score: 90,
        actual: [900],
        typical: [100],
        feature_id: 'value',
      },
      ...{ sentence: 'value was 900, usually 100', incident_start: START, closes_at: start + 25 * MINUTE },
      alarm: round === 0 ? 'opened' : undefined,
    },
  }));
}

async function timed(work: () => unknown): Promise<number> {
  const began = performance.now();
  await work();
  return Math.round(performance.now() - began);
}

async function write(store: Store, detector: Detector, series: SeriesResult[]): Promise<void> {
  const [{ data_start_time, data_end_time }] = series;
  const scored = { probability: 1, score: 0, initial_score: 0 };
  const bucket = { ...scored, data_start_time, data_end_time, event_count: 0, bucket_influencers: [] };
  const result: IntervalResult = { bucket, series, influencers: [] };
  const [toSeries, toBuckets] = await Promise.all(
    [store.results.defaults.series, store.results.defaults.buckets].map(async (family) =>
      family.member(await family.newest()),
    ),
  );
  const times = { execution_start_time: Date.now(), execution_end_time: Date.now() };
  const writer = new ResultWriter();
  writer.add(
    result,
    { ...times, schema_version: 7, detector_id: detector.id },
    { series: toSeries, buckets: toBuckets, token: 1 },
  );
  await writer.drain();
  await store.runs.update(liveKey(detector.id), (run = newRun(detector, 'live')) => ({
    ...run,
    cursor: data_end_time,
  }));
}

async function stored(prefix: string): Promise<object[]> {
  const { jobs, store } = startJobs(prefix, { settings: { lease_duration: '600ms' } });
  const delay = monitorEventLoopDelay({ resolution: 5 });
  const rows: object[] = [];
  try {
    const detector = await addDetector(store, CONFIG);
    for (let round = 0; round < 4; round++) {
      const from = START + round * MINUTE;
      const writing = await timed(() => write(store, detector, storm(STORM, round)));
      delay.reset();
      delay.enable();
      const correlating = await timed(async () => {
        await store.rereads.add({
          detector_id: detector.id,
          run: liveKey(detector.id),
          from,
          news_from: from,
        });
        const isDone = async (): Promise<boolean> =>
          (await store.rereads.list()).length === 0 &&
          (await store.anomalies.count({ exists: { field: 'wait_until' } })) === 0;
        await until(isDone, { timeoutMs: 10 * MINUTE, everyMs: 100 });
      });
      delay.disable();
      rows.push({
        'writing results, ms': writing,
        'to the incident, ms': correlating,
        ratio: Number((correlating / writing).toFixed(1)),
        'event-loop delay, longest, ms': Math.round(delay.max / 1e6),
        incidents: (await store.incidents.find({ match_all: {} })).length,
      });
    }
    return rows;
  } finally {
    await jobs.shutDown();
  }
}

async function main(): Promise<void> {
  const detector = detectorOf(CONFIG);
  console.log('Grouping alone');
  for (const hosts of [1000, 10_000, 100_000]) {
    const anomalies = anomaliesOf(storm(hosts, 0), detector);
    console.log(`  ${hosts} anomalies: ${await timed(() => groupAnomalies(anomalies, [detector]))} ms`);
  }
  const stop = await provideOpenSearch();
  const prefix = uniqueName('bench');
  try {
    console.log(`Rounds in which ${STORM} entities are unusual; the first opens them`);
    console.table(await stored(prefix));
  } finally {
    await deleteIndices(`${prefix}*`);
    await stop();
  }
}

void main().then(() => process.exit());
