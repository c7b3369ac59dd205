import {
  EuiBadge,
  EuiButtonEmpty,
  EuiCallOut,
  EuiFlyout,
  EuiFlyoutBody,
  EuiFlyoutFooter,
  EuiFlyoutHeader,
} from '@elastic/eui';
import React, { type ReactElement } from 'react';
import { CATEGORY_FIELD } from '../../../common/analysis';
import type { Incident, Replies } from '../../../common/app/replies';
import { detectorOfIncident } from '../../../common/result_keys';
import { HOUR } from '../../../common/duration';
import { formatCount } from '../../../common/wording';
import type { Reply } from '../../app/api';
import { formatLength, formatSpan, formatTime, formatValue } from '../../app/format';
import { detectorPath, PATHS } from '../../app/paths';
import { rangeText, type Span } from '../../app/time_range';
import { searchOf } from '../../app/url_state';
import { useView } from '../../app/views';
import { SeriesCharts } from '../../charts/series_charts';
import { Facts } from '../../components/facts';
import { LinkButton, useLink } from '../../components/link';
import { SeverityLabel } from '../../components/severity';
import { Empty, Loaded } from '../../components/states';
import { formatMeasure, labelsOf, sentenceOf } from '../wording';
import { Attribution, Causes, MessageKind } from './explanation';
import { SourceDocuments } from './source_documents';

const ALL_TIME = { from: -8.64e15, to: 8.64e15 };
const CONTEXT_INTERVALS = 72;

interface Shown {
  incident: Incident;
  /** The historical run that found it. */
  history?: string;
}

/** Enough before it to show what is normal, and some of what followed. */
function surroundings({ start, end, peak }: Incident): Span {
  const reach = Math.max(CONTEXT_INTERVALS * (peak.data_end_time - peak.data_start_time), 3 * (end - start));
  const soon = Math.max(end, Math.ceil(Date.now() / HOUR) * HOUR);
  return { from: start - reach, to: Math.min(soon, end + Math.round(reach / 3)) };
}

function Surroundings({ incident, history }: Shown): ReactElement {
  const { detector, series_id, peak } = incident;
  const reply = useView('series', { detector: detector.id, history, series_id, ...surroundings(incident) });
  return (
    <Loaded reply={reply} what="the chart" height={170}>
      {(series) => {
        const own = series.features.filter(({ id, sparse }) => id === peak.record.feature_id && !sparse);
        const features = own.length > 0 ? own : series.features.slice(-1);
        return <SeriesCharts series={{ ...series, features }} height={150} />;
      }}
    </Loaded>
  );
}

function Body({ incident, history }: Shown): ReactElement {
  const { peak, start, end, grade, category } = incident;
  const { record, late_documents: late, approx_anomaly_start_time: began } = peak;
  return (
    <div className="dwStack">
      <Facts
        as="figures"
        facts={[
          ['Actual', formatMeasure(incident, record.actual)],
          ['Typical', formatMeasure(incident, record.typical)],
          ['Lasted', formatLength(end - start)],
          ['Began about', began !== undefined && began < start ? formatTime(began) : undefined],
          ['Grade', grade.toFixed(2)],
          ['Confidence', peak.confidence.toFixed(2)],
        ]}
      />
      {late !== undefined && (
        <EuiCallOut size="s" color="warning" iconType="clock" title="Late data may explain this">
          {formatCount(late, 'document')} arrived after this interval had been read. A longer window delay
          waits for them.
        </EuiCallOut>
      )}
      <Surroundings incident={incident} history={history} />
      <Attribution incident={incident} />
      <Causes incident={incident} />
      {category && <MessageKind category={category} />}
      <SourceDocuments incident={incident} history={history} />
    </div>
  );
}

function Content({ incident, history }: Shown): ReactElement {
  const { id, detector, peak, start, end, series_id, entity } = incident;
  const link = useLink();
  const labels = labelsOf(incident).filter(({ name }) => name !== CATEGORY_FIELD);
  const charts = detectorPath(detector.id, {
    ...(peak.task_id && { tab: 'history', run: peak.task_id }),
    ...rangeText(surroundings(incident)),
    lane: entity.length > 0 ? `:${series_id}` : undefined,
  });
  const rule = searchOf({ tab: 'rules', detector: detector.id, anomaly: id, run: peak.task_id });
  return (
    <>
      <EuiFlyoutHeader hasBorder className="dwFlyout__header">
        <div className="dwRow dwRow--wrap">
          <SeverityLabel score={peak.record.score} />
          <span>{formatSpan(start, end)}</span>
          <span className="dwFlyout__detector">{detector.name}</span>
          {peak.is_interim && <EuiBadge color="hollow">Interim</EuiBadge>}
        </div>
        <h2 className="dwSentence">{sentenceOf(incident)}</h2>
        {labels.length > 0 && (
          <div>
            {labels.map(({ name, value }, i) => (
              <EuiBadge key={i} color="hollow">{`${name}: ${formatValue(value)}`}</EuiBadge>
            ))}
          </div>
        )}
      </EuiFlyoutHeader>
      <EuiFlyoutBody>
        <Body incident={incident} history={history} />
      </EuiFlyoutBody>
      <EuiFlyoutFooter className="dwRow">
        {detector.right !== 'read' && (
          <EuiButtonEmpty size="s" flush="left" iconType="bellSlash" {...link(PATHS.settings + rule)}>
            Ignore ones like this
          </EuiButtonEmpty>
        )}
        <span className="dwGrow" />
        <LinkButton to={charts} iconType="visLine">
          Show in detector
        </LinkButton>
      </EuiFlyoutFooter>
    </>
  );
}

/** The reply lists the incident, or nothing if it is gone. */
export function useIncident(id: string, history?: string): Reply<Replies['incidents']> {
  const scope = { detectors: [detectorOfIncident(id)], history, incident_id: id };
  return useView('incidents', { scope, ...ALL_TIME, order: 'severity', size: 1 });
}

interface Props {
  id: string;
  history?: string;
  onClose(): void;
}

export function AnomalyFlyout({ id, history, onClose }: Props): ReactElement {
  const reply = useIncident(id, history);
  const incident = reply.error ? undefined : reply.data?.incidents[0];
  return (
    <EuiFlyout
      className="dwFlyout"
      size={640}
      aria-label="Anomaly"
      closeButtonAriaLabel="Close"
      ownFocus
      maskProps={{ className: 'dwFlyoutMask' }}
      onClose={onClose}
    >
      {incident ? (
        <Content incident={incident} history={history} />
      ) : (
        <EuiFlyoutBody>
          <Loaded reply={reply} what="the anomaly" height={300}>
            {() => (
              <Empty icon="search" title="This anomaly is gone">
                It was interim and did not last, or the detector's results were deleted.
              </Empty>
            )}
          </Loaded>
        </EuiFlyoutBody>
      )}
    </EuiFlyout>
  );
}
