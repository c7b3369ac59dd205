/** Which intervals a forecaster forecasts from. Each forecast costs far more than learning an interval. */
import type { DetectorConfig } from '../../../common/detector';
import type { StoredRun } from '../../store/stored_run';
import { dueUntil } from '../runs/timetable';

/** Real time that is further behind than this catches up without forecasts. */
const CAUGHT_UP_INTERVALS = 10;
const BACKTEST = { horizons: 2, origins: 48, originsWithEntities: 8 };

/** The intervals at the end of a backtest that its forecasts are spread over. */
export function backtestSpan({ forecast, model }: DetectorConfig): number {
  return Math.max(model.history ?? 0, BACKTEST.horizons * (forecast?.horizon ?? 0));
}

/** `end` is that of an interval. */
export function isOrigin(
  config: DetectorConfig,
  run: Pick<StoredRun, 'kind' | 'started_at' | 'feed_end' | 'entities'>,
  end: number,
  now: number,
): boolean {
  const { interval_ms: interval, frequency_ms: frequency = interval } = config;
  if (run.kind === 'live') {
    const recent = dueUntil(config, now) - frequency - CAUGHT_UP_INTERVALS * interval;
    return end >= dueUntil(config, run.started_at) && end > recent;
  }
  const span = backtestSpan(config);
  const stride = Math.ceil(span / (run.entities ? BACKTEST.originsWithEntities : BACKTEST.origins));
  const back = ((run.feed_end ?? Infinity) - end) / interval;
  return back < span && back % stride === 0;
}
