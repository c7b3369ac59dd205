import { EuiButtonEmpty } from '@elastic/eui';
import React, { type ReactElement } from 'react';
import type { Replies } from '../../common/app/replies';
import { DOCUMENTS, type FeatureSeries } from '../../common/app/series';
import type { Run } from '../../common/run';
import { useUrlState } from '../app/url_state';
import { Choice } from '../components/choice';
import { ProblemText } from '../components/controls';
import { ForecastView, ViewToggle } from './forecast_view';
import { horizonOptions, usualHorizon } from './horizons';
import { LimitField, limitOf } from './limit_field';

/** In intervals: more would be more than a chart has pixels for. */
const LONGEST = 2500;

/** The features of a chart that have a series to forecast. */
export function foreseeable(series: Replies['series'] | undefined): FeatureSeries[] {
  return (
    series?.features.filter(({ id, sparse, points }) => id !== DOCUMENTS && !sparse && points.length > 0) ??
    []
  );
}

export const useIsForecasting = (): boolean => useUrlState().params.has('forecast');

export function ForecastButton({ feature }: { feature: FeatureSeries }): ReactElement {
  const { update } = useUrlState();
  const isOn = useIsForecasting();
  const toggle = (): void =>
    update(
      isOn ? { forecast: [], horizon: [], limit: [], direction: [], view: [] } : { forecast: feature.id },
    );
  return (
    <EuiButtonEmpty size="xs" iconType={isOn ? 'cross' : 'visLine'} onClick={toggle}>
      {isOn ? 'Close forecast' : 'Forecast'}
    </EuiButtonEmpty>
  );
}

/** The forecast of one feature of the charted series, which has at least one that is `foreseeable`. */
export function DetectorForecast({ series, run }: { series: Replies['series']; run: Run }): ReactElement {
  const { params, choice, number, update } = useUrlState();
  const features = foreseeable(series);
  const feature = features.find(({ id }) => id === params.get('forecast')) ?? features[0];
  const asked = Math.round(number('horizon') ?? 0);
  const horizon = asked >= 1 && asked <= LONGEST ? asked : usualHorizon(series.interval_ms);
  const draft = {
    text: params.get('limit') ?? '',
    direction: choice('direction', ['above', 'below'] as const),
  };
  const { limit, problem } = limitOf(draft, feature.unit);
  return (
    <>
      <div className="dwRow dwRow--wrap dwForecast__controls">
        {features.length > 1 && (
          <Choice
            label="Feature"
            options={features.map(({ id, name }) => [id, name])}
            value={feature.id}
            onChange={(forecast) => update({ forecast, limit: undefined })}
          />
        )}
        <Choice
          labelled
          label="Horizon"
          options={horizonOptions(series.interval_ms, LONGEST, horizon)}
          value={String(horizon)}
          onChange={(next) => update({ horizon: next })}
        />
        <LimitField
          draft={draft}
          unit={feature.unit}
          onChange={({ text, direction }) =>
            update({ limit: text, direction: direction === 'above' ? undefined : direction }, 'replace')
          }
        />
        <ProblemText problem={problem} />
        <span className="dwGrow" />
        <ViewToggle />
      </div>
      <ForecastView
        key={feature.id}
        query={{
          detector: run.detector_id,
          history: run.kind === 'historical' ? run.task_id : undefined,
          feature_id: feature.id,
          series_id: series.subject?.series_id,
          horizon,
        }}
        limit={limit}
      />
    </>
  );
}
