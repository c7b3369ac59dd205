import type { Forecasters, SeriesForecast, SeriesForecastInput } from '../../common/app/forecasts';
import { SECOND } from '../../common/duration';
import { isCatchingUp } from '../../common/run';
import { useApi, type Reply } from '../app/api';

export const FORECASTS_REFRESH_MS = 15 * SECOND;

/** Often while one of them is reading its past, so that its first forecasts show as they come. */
function pace(latest: Forecasters | undefined): number {
  const isStarting = latest?.forecasters.some(
    ({ profile: { run }, count }) =>
      run?.open && Date.now() - run.started_at < 120 * SECOND && (count === 0 || isCatchingUp(run)),
  );
  return !latest || isStarting ? SECOND : FORECASTS_REFRESH_MS;
}

export function useForecasters(): Reply<Forecasters> {
  return useApi('/forecasters', { refreshMs: pace });
}

/** Waits while `query` is undefined. */
export function useSeriesForecast(
  query: SeriesForecastInput | undefined,
  refreshMs?: number,
): Reply<SeriesForecast> {
  return useApi(query && '/forecasts/series', { body: query, refreshMs });
}
