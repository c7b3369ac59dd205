import React, { type ReactElement } from 'react';
import type { SeriesForecastInput } from '../../common/app/forecasts';
import { MINUTE } from '../../common/duration';
import type { Limit } from '../../common/projection/projection';
import { useUrlState } from '../app/url_state';
import { Toggle } from '../components/choice';
import { Loaded, Loading } from '../components/states';
import { BacktestFigure, ForecastFigure } from './figures';
import { useSeriesForecast } from './queries';

const VIEWS = [
  ['ahead', 'Ahead'],
  ['backtest', 'Backtest'],
] as const;
const BACKTESTS = 5;
const HEIGHT = 260;

const useShown = (): 'ahead' | 'backtest' =>
  useUrlState().choice(
    'view',
    VIEWS.map(([view]) => view),
  );

export function ViewToggle(): ReactElement {
  const { update } = useUrlState();
  return (
    <Toggle
      label="View"
      options={VIEWS}
      value={useShown()}
      onChange={(view) => update({ view: view === 'ahead' ? undefined : view })}
    />
  );
}

/** A series' forecast or its backtest, as the page's `ViewToggle` has it. */
export function ForecastView({ query, limit }: { query: SeriesForecastInput; limit?: Limit }): ReactElement {
  const isBacktest = useShown() === 'backtest';
  const reply = useSeriesForecast(
    { ...query, backtests: isBacktest ? BACKTESTS : 0 },
    isBacktest ? 0 : MINUTE,
  );
  const Figure = isBacktest ? BacktestFigure : ForecastFigure;
  return (
    <Loaded reply={reply} what="the forecast" height={HEIGHT}>
      {(series) =>
        isBacktest && !series.backtest && reply.isLoading ? (
          <Loading height={HEIGHT} />
        ) : (
          <Figure series={series} limit={limit} height={HEIGHT} />
        )
      }
    </Loaded>
  );
}
