import { EuiButtonEmpty } from '@elastic/eui';
import { groups } from 'd3-array';
import React, { useState, type ReactElement } from 'react';
import type { IncidentDetail } from '../../../common/incident';
import { formatCount } from '../../../common/wording';
import { AnomalyChart, surroundings } from '../../anomalies/surroundings';
import { readableEntity } from '../../anomalies/wording';
import { formatEntity } from '../../app/format';
import { LIVE_REFRESH_MS, type Span } from '../../app/time_range';
import { useUrlState } from '../../app/url_state';
import { Section } from '../../components/page';
import { intervalOf } from '../../incidents/wording';

const MOST_CHARTS = 3;
const HEIGHTS = [260, 150, 112];

/** A chart for the worst anomaly of each feature, as far as there is room, over one time axis. */
export function ChartSection({ incident }: { incident: IncidentDetail }): ReactElement {
  const { anomalies, anomaly_count: count, start, end, state } = incident;
  const { update } = useUrlState();
  const [zoomed, zoom] = useState<Span>();
  const span = zoomed ?? surroundings({ from: start, to: end }, intervalOf(incident));
  const shown = groups(anomalies, ({ detector_id, peak }) => `${detector_id} ${peak.record.feature_id}`)
    .slice(0, MOST_CHARTS)
    .map(([, [worst]]) => worst);
  const note =
    count > shown.length
      ? `${shown.length} of ${formatCount(count, 'anomaly', 'anomalies')} · drag to zoom`
      : 'Drag to zoom';
  const reset = zoomed && (
    <EuiButtonEmpty size="xs" iconType="magnifyWithMinus" onClick={() => zoom(undefined)}>
      Zoom out
    </EuiButtonEmpty>
  );
  return (
    <Section title="What happened" note={note} actions={reset}>
      <div className="dwIncidentPage__charts">
        {shown.map(({ id, detector_id: detector, task_id: history, series_id, peak, ...subject }) => (
          <AnomalyChart
            key={`${history} ${id}`}
            series={{ detector, history, series_id }}
            featureId={peak.record.feature_id}
            entity={formatEntity(readableEntity(subject))}
            span={span}
            height={HEIGHTS[shown.length - 1]}
            refreshMs={state === 'open' ? LIVE_REFRESH_MS : 0}
            wideAxis={shown.length > 1}
            onZoom={zoom}
            onOpen={({ incident_id }) => update({ anomaly: incident_id, run: history })}
          />
        ))}
      </div>
    </Section>
  );
}
