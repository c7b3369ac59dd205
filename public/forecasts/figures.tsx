import React, { type ReactElement, type ReactNode } from 'react';
import type { SeriesForecast } from '../../common/app/forecasts';
import { describeDuration } from '../../common/duration';
import { crossingOf } from '../../common/projection/crossing';
import type { Limit } from '../../common/projection/projection';
import { describeCrossing } from '../../common/projection/wording';
import { formatValue } from '../../common/units';
import { formatCount } from '../../common/wording';
import { formatPercent } from '../app/format';
import { useTimeZone } from '../app/time_zone';
import { Facts, optional } from '../components/facts';
import { Empty } from '../components/states';
import { ForecastChart } from './forecast_chart';
import { seriesName } from './wording';

interface Props {
  series: SeriesForecast;
  limit?: Limit;
  height: number;
}

const KEYS = { line: 'Actual', forecast: 'Forecast', bounds: '95% range' };

function Figure({ title, children }: { title: string; children: ReactNode }): ReactElement {
  return (
    <figure className="dwFigure">
      <figcaption className="dwFigure__caption">
        <span className="dwFigure__title dwForecast__title" aria-live="polite">
          {title}
        </span>
        <span className="dwLegend">
          {Object.entries(KEYS).map(([key, text]) => (
            <span key={key} className="dwLegend__item">
              <span className={`dwKey dwKey--${key}`} />
              {text}
            </span>
          ))}
        </span>
      </figcaption>
      {children}
    </figure>
  );
}

/** The band ahead, under a sentence on when it reaches the limit. */
export function ForecastFigure({ series, limit, height }: Props): ReactElement {
  const timeZone = useTimeZone();
  const { projection, actuals, unit, interval_ms: intervalMs } = series;
  const { steps, refusal } = projection;
  if (!steps) {
    return (
      <Empty icon="visLine" title="No forecast">
        {refusal}
      </Empty>
    );
  }
  const name = seriesName(series.name, series.entity);
  const crossing = limit && crossingOf(steps, intervalMs, limit, actuals.at(-1)?.value);
  const title =
    limit && crossing ? describeCrossing(crossing, limit, { name, unit, intervalMs, timeZone }) : name;
  return (
    <Figure title={title}>
      <ForecastChart series={series} forecasts={[steps]} limit={limit} crossing={crossing} height={height} />
    </Figure>
  );
}

/** Past forecasts over what happened, and how far off they were. */
export function BacktestFigure({ series, height }: Props): ReactElement {
  const { forecasts = [], accuracy } = series.backtest ?? {};
  if (!accuracy) {
    return (
      <Empty icon="visLine" title="Too little data for a backtest">
        It takes some data to compare with, and enough before that to forecast from.
      </Empty>
    );
  }
  const length = describeDuration(forecasts[0].length * series.interval_ms);
  return (
    <>
      <Facts
        as="figures"
        facts={[
          ['Mean error', formatValue(accuracy.error, series.unit)],
          [
            'Error against the mean value',
            optional(accuracy.relative_error, (share) => formatValue(share, 'fraction', 2)),
          ],
          ['Within the 95% range', formatPercent(accuracy.coverage)],
          ['Tested on', `${formatCount(forecasts.length, 'forecast')} of ${length}`],
        ]}
      />
      <Figure title={`${seriesName(series.name, series.entity)}, as forecast at each vertical line`}>
        <ForecastChart series={series} forecasts={forecasts} height={height} />
      </Figure>
    </>
  );
}
