import type { SeriesForecast } from '../../../common/app/forecasts';
import { backtest } from '../../engine/projection/backtest';
import { project } from '../../engine/projection/project';
import type { Store } from '../../store/store';
import { giveWay } from '../threads/right_of_way';
import { readHistory, type SeriesOrder } from './stored_series';

const SHOWN = { intervals: 200, horizons: 4 };

export type SeriesQuestion = SeriesOrder & { backtests: number };
export type SeriesAnswer = Pick<SeriesForecast, 'actuals' | 'projection' | 'backtest'>;

/** One series' forecast, with its recent past. It runs in a worker, and stores nothing. */
export async function forecastSeries(store: Store, question: SeriesQuestion): Promise<SeriesAnswer> {
  const { horizon, backtests } = question;
  const history = await readHistory(store, question);
  const shown = Math.max(SHOWN.intervals, Math.max(SHOWN.horizons, backtests + 1) * horizon);
  const actuals = Array.from(history.values, (value, i) => ({
    time: history.start + i * history.intervalMs,
    value,
  }))
    .slice(-shown)
    .filter(({ value }) => !Number.isNaN(value));
  const projection = project(history, horizon);
  await giveWay(true);
  return { actuals, projection, backtest: backtests > 0 ? backtest(history, horizon, backtests) : undefined };
}
