import { EuiIcon } from '@elastic/eui';
import React, { useEffect, useRef, type ReactElement } from 'react';
import type { DetectorStatus } from '../../common/app/detectors';
import type { Detector } from '../../common/detector';
import { useApi } from '../app/api';
import { useHeight } from '../charts/size';
import { Empty, Loaded } from '../components/states';
import { detectorRoute } from '../detectors/changes';
import { ForecastFigure } from '../forecasts/figures';
import { useSeriesForecast } from '../forecasts/queries';
import { onlyEqualities, translateFilters } from './dashboard_filters';
import type { PanelInput } from './kinds';

interface Props {
  input: PanelInput;
  /** When the dashboard last asked for fresh data. */
  now: number;
}

/** Pixels for the sentence, which may take two lines, and the legend. */
const CAPTION = 60;

function Body({ input, now, forecaster }: Props & { forecaster: Detector }): ReactElement {
  const [ref, height] = useHeight();
  const { partition } = forecaster.analyses[0];
  const { filters, ignored } = onlyEqualities(translateFilters(input, input.series_id ? [] : partition));
  const entity = filters.map(({ name, values }) => ({ name, value: values[0] }));
  const reply = useSeriesForecast({ detector: forecaster.id, series_id: input.series_id, entity });
  const { mutate } = reply;
  const first = useRef(now);
  useEffect(() => {
    if (now !== first.current) void mutate();
  }, [now, mutate]);
  return (
    <>
      <div ref={ref} className="dwPanel__content">
        {reply.error?.status === 404 ? (
          <Empty icon="visLine" title="No forecast">
            {reply.error.message}.
          </Empty>
        ) : (
          <Loaded reply={reply} what="the forecast">
            {(series) => (
              <ForecastFigure
                series={series}
                limit={forecaster.forecast?.limit}
                height={Math.max(80, height - CAPTION)}
              />
            )}
          </Loaded>
        )}
      </div>
      {ignored.length > 0 && (
        <p className="dwNote dwPanel__note">
          <EuiIcon type="filter" size="s" /> Not applied: {ignored.join(', ')}.
        </p>
      )}
    </>
  );
}

/** A forecaster's latest forecast, whatever the dashboard's time range. */
export function ForecastPanel(props: Props): ReactElement {
  const id = props.input.detectors?.at(0);
  const reply = useApi<DetectorStatus>(id && detectorRoute(id));
  return (
    <div className="dwPanel">
      {id ? (
        <Loaded reply={reply} what="the panel">
          {({ detector }) => <Body {...props} forecaster={detector} />}
        </Loaded>
      ) : (
        <Empty title="No forecaster is chosen" />
      )}
    </div>
  );
}
