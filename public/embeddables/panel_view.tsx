import { EuiIcon } from '@elastic/eui';
import React, { useEffect, useMemo, useRef, useState, type ReactElement } from 'react';
import type { ListedDetector } from '../../common/app/replies';
import { floorOf } from '../../common/result';
import { AnomalyFlyout } from '../anomalies/flyout/anomaly_flyout';
import { useReload } from '../app/api';
import { LAST_DAY, resolveRange, type Span } from '../app/time_range';
import { useView } from '../app/views';
import { useHeight } from '../charts/size';
import { Empty, Failure, Loaded } from '../components/states';
import { CONTENTS } from './contents';
import { onlyEqualities, translateFilters } from './dashboard_filters';
import type { PanelInput, ResultPanelType } from './kinds';

interface Props {
  type: ResultPanelType;
  input: PanelInput;
  /** When the dashboard last asked for fresh data. */
  now: number;
}

function Body({
  type,
  input,
  span,
  detectors,
}: Props & { span: Span; detectors: ListedDetector[] }): ReactElement {
  const [anomaly, open] = useState<string>();
  const [ref, height] = useHeight();
  const fields = [...new Set(detectors.flatMap((detector) => detector.fields))];
  const ofIncidents = type === 'driftwood_incidents';
  const translated = translateFilters(input, fields);
  const { filters, ignored } = ofIncidents ? onlyEqualities(translated) : translated;
  const history = input.historical ? 'latest' : undefined;
  const scope = {
    detectors: input.detectors?.length ? input.detectors : undefined,
    history,
    filters,
    min_score: floorOf(input.severity),
  };
  const Content = CONTENTS[type];
  return (
    <>
      <div ref={ref} className="dwPanel__content">
        {height > 0 && (
          <Content
            input={input}
            detectors={detectors}
            scope={scope}
            span={span}
            height={height}
            onOpen={open}
          />
        )}
      </div>
      {ignored.length > 0 && (
        <p className="dwNote dwPanel__note">
          <EuiIcon type="filter" size="s" /> Not applied: {ignored.join(', ')}.{' '}
          {fields.length > 0
            ? `${ofIncidents ? 'Incidents can be filtered by one exact value' : 'Anomalies can be filtered by exact values'} of ${fields.join(', ')}.`
            : 'These detectors have no fields to filter by.'}
        </p>
      )}
      {anomaly && (
        <AnomalyFlyout key={anomaly} id={anomaly} history={history} onClose={() => open(undefined)} />
      )}
    </>
  );
}

export function PanelView(props: Props): ReactElement {
  const { input, now } = props;
  const span = useMemo(() => resolveRange(input.timeRange ?? LAST_DAY, now), [input.timeRange, now]);
  const listing = useView(
    'listing',
    span && { detectors: input.detectors?.length ? input.detectors : undefined, ...span },
  );
  const reload = useReload();
  const last = useRef(span);
  // A range that has moved is fetched anyway; a fixed one has to be asked for again.
  useEffect(() => {
    if (last.current !== span && last.current?.from === span?.from && last.current?.to === span?.to)
      void reload();
    last.current = span;
  }, [span, reload]);
  if (!span)
    return (
      <Failure title="Could not read the time range" error={new Error('It must end after it starts.')} />
    );
  return (
    <div className="dwPanel">
      <Loaded reply={listing} what="the panel">
        {({ detectors }) =>
          detectors.length > 0 ? (
            <Body {...props} span={span} detectors={detectors} />
          ) : (
            <Empty title="No detectors yet" />
          )
        }
      </Loaded>
    </div>
  );
}
