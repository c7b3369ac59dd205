import {
  EuiBadge,
  EuiButtonEmpty,
  EuiFlyout,
  EuiFlyoutBody,
  EuiFlyoutFooter,
  EuiFlyoutHeader,
} from '@elastic/eui';
import React, { type ReactElement } from 'react';
import type { Replies } from '../../../common/app/replies';
import { detectorOfIncident } from '../../../common/result_keys';
import type { Reply } from '../../app/api';
import { formatSpan, formatTime } from '../../app/format';
import { detectorPath, incidentPath, PATHS } from '../../app/paths';
import { rangeText } from '../../app/time_range';
import { searchOf } from '../../app/url_state';
import { useView } from '../../app/views';
import { LinkButton, useLink } from '../../components/link';
import { SeverityLabel } from '../../components/severity';
import { Empty, Loaded } from '../../components/states';
import { Ongoing } from '../../components/when';
import { labelTexts, sentenceOf } from '../wording';
import { Body, spanAround, type Shown } from './body';

const ALL_TIME = { from: -8.64e15, to: 8.64e15 };

function Content(shown: Shown): ReactElement {
  const { anomaly, inIncident } = shown;
  const { id, detector, peak, start, end, state, series_id, entity, part_of } = anomaly;
  const link = useLink();
  const labels = labelTexts(entity);
  const charts = detectorPath(detector.id, {
    ...(peak.task_id && { tab: 'history', run: peak.task_id }),
    ...rangeText(spanAround(anomaly)),
    lane: entity.length > 0 ? `:${series_id}` : undefined,
  });
  const rule = searchOf({ tab: 'rules', detector: detector.id, anomaly: id, run: peak.task_id });
  return (
    <>
      <EuiFlyoutHeader hasBorder className="dwFlyout__header">
        <div className="dwRow dwRow--wrap">
          <SeverityLabel score={peak.record.score} />
          {state === 'open' && <Ongoing />}
          <span>{state === 'open' ? `Since ${formatTime(start)}` : formatSpan(start, end)}</span>
          <span className="dwFlyout__detector">{detector.name}</span>
          {peak.is_interim && <EuiBadge color="hollow">Interim</EuiBadge>}
        </div>
        <h2 className="dwSentence">{sentenceOf(anomaly)}</h2>
        {labels.length > 0 && (
          <div>
            {labels.map((label, i) => (
              <EuiBadge key={i} color="hollow">
                {label}
              </EuiBadge>
            ))}
          </div>
        )}
      </EuiFlyoutHeader>
      <EuiFlyoutBody>
        <Body {...shown} />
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
        {part_of && !inIncident && (
          <LinkButton to={incidentPath(part_of)} fill>
            Open its incident
          </LinkButton>
        )}
      </EuiFlyoutFooter>
    </>
  );
}

/** The reply lists the anomaly, or nothing if it is gone. */
export function useAnomaly(id: string, history?: string): Reply<Replies['incidents']> {
  const scope = { detectors: [detectorOfIncident(id)], history, incident_id: id };
  return useView('incidents', { scope, ...ALL_TIME, order: 'severity', size: 1 });
}

interface Props extends Omit<Shown, 'anomaly'> {
  id: string;
  onClose(): void;
}

export function AnomalyFlyout({ id, onClose, ...shown }: Props): ReactElement {
  const reply = useAnomaly(id, shown.history);
  const anomaly = reply.error ? undefined : reply.data?.incidents[0];
  return (
    <EuiFlyout
      className="dwFlyout"
      size={720}
      aria-label="Anomaly"
      closeButtonAriaLabel="Close"
      ownFocus
      maskProps={{ className: 'dwFlyoutMask' }}
      onClose={onClose}
    >
      {anomaly ? (
        <Content anomaly={anomaly} {...shown} />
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
