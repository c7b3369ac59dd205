import type { Driftwood } from './driftwood';
import { until } from './until';

export const BASE = '/_plugins/_anomaly_detection';
export const D = `${BASE}/detectors`;

export const minutes = (interval: number) => ({ period: { interval, unit: 'Minutes' } });

export const feature = (name: string, aggregation: object) => ({
  feature_name: name,
  feature_enabled: true,
  aggregation_query: { [name]: aggregation },
});

/** Runs a historical analysis to its end. Resolves to the task's id. */
export async function analyse(
  driftwood: Driftwood,
  id: string,
  start_time: number,
  end_time: number,
): Promise<string> {
  const { _id } = await driftwood.api('POST', `${D}/${id}/_start`, { start_time, end_time });
  const task = await until(
    async () => {
      const { historical_analysis_task: latest } = await driftwood.api('GET', `${D}/${id}?task=true`);
      return ['FINISHED', 'FAILED'].includes(latest.state) && latest;
    },
    { timeoutMs: 110_000 },
  );
  if (task.state === 'FAILED') throw new Error(task.error);
  return _id;
}

/** The results that fit every filter, in time order. */
export async function searchResults(driftwood: Driftwood, ...filter: object[]): Promise<any[]> {
  const body = { size: 10_000, query: { bool: { filter } }, sort: ['data_start_time', 'series_id'] };
  return (await driftwood.api('POST', `${D}/results/_search`, body)).hits.hits.map((hit) => hit._source);
}
