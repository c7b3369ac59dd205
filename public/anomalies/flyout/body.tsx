import { EuiCallOut } from '@elastic/eui';
import React, { type ReactElement } from 'react';
import type { ListedAnomaly } from '../../../common/app/replies';
import { describeScorer } from '../../../common/scorer_wording';
import { formatCount } from '../../../common/wording';
import { formatLength, formatTime } from '../../app/format';
import type { Span } from '../../app/time_range';
import { Facts } from '../../components/facts';
import { Loading } from '../../components/states';
import { Causes } from '../../incidents/causes';
import { useIncident } from '../../incidents/queries';
import { extentOf } from '../../incidents/wording';
import { AnomalyChart, surroundings } from '../surroundings';
import { formatMeasure, labelsOf, labelTexts, leadOf } from '../wording';
import { Attribution, Differences, MessageKind } from './explanation';
import { Part } from './part';
import { NewestDocuments, SourceDocuments } from './source_documents';

export interface Shown {
  anomaly: ListedAnomaly;
  /** The historical run that found it. */
  history?: string;
  /** It is shown over the page of its incident, which says where. */
  inIncident?: boolean;
}

export function spanAround({ start, end, peak }: ListedAnomaly): Span {
  return surroundings({ from: start, to: end }, peak.data_end_time - peak.data_start_time);
}

function Evidence({ anomaly, history, inIncident }: Shown): ReactElement {
  const { data: incident, error } = useIncident(anomaly.part_of);
  // A viewer with limits may see a detector's results, and not the incident.
  if (!anomaly.part_of || error) return <NewestDocuments anomaly={anomaly} history={history} />;
  if (!incident) return <Loading />;
  return (
    <>
      {!inIncident && (
        <Part title="Where" note={incident.anomaly_count > 1 && `Of its incident: ${extentOf(incident)}`}>
          <Causes incident={incident} />
        </Part>
      )}
      <SourceDocuments anomaly={anomaly} incident={incident} />
    </>
  );
}

function Details({ anomaly }: Shown): ReactElement {
  const { peak, grade, entity } = anomaly;
  const influencers = labelTexts(labelsOf(anomaly).slice(entity.length));
  return (
    <Part title="Details" note={`Of its least likely interval, ${formatTime(peak.data_start_time)}`}>
      <Facts
        facts={[
          ['Found as', describeScorer(peak.record.scorer)],
          ['Influencers', influencers.length > 0 ? influencers.join(', ') : undefined],
          ['Grade', `${grade.toFixed(2)}, for how far past its threshold the highest alarm was`],
          ['Confidence', `${peak.confidence.toFixed(2)}, for how much the model had learned`],
        ]}
      />
    </Part>
  );
}

export function Body(shown: Shown): ReactElement {
  const { anomaly, history } = shown;
  const { detector, series_id, peak, start, end, state, category } = anomaly;
  const { late_documents: late, approx_anomaly_start_time: began } = peak;
  const { record } = leadOf(anomaly);
  return (
    <div className="dwStack">
      <Facts
        as="figures"
        facts={[
          ['Actual', formatMeasure(anomaly, record.actual)],
          ['Typical', formatMeasure(anomaly, record.typical)],
          [state === 'open' ? 'So far' : 'Lasted', formatLength(end - start)],
          ['Began about', began !== undefined && began < start ? formatTime(began) : undefined],
        ]}
      />
      {late !== undefined && (
        <EuiCallOut size="s" color="warning" iconType="clock" title="Late data may explain this">
          {formatCount(late, 'document')} arrived after this interval had been read. A longer window delay
          waits for them.
        </EuiCallOut>
      )}
      <AnomalyChart
        series={{ detector: detector.id, history, series_id }}
        featureId={record.feature_id}
        span={spanAround(anomaly)}
        height={150}
      />
      <Attribution anomaly={anomaly} />
      <Differences anomaly={anomaly} />
      {category && <MessageKind category={category} />}
      <Evidence {...shown} />
      <Details {...shown} />
    </div>
  );
}
