import { EuiButton, EuiButtonEmpty, EuiCallOut } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import { useParams } from 'react-router-dom';
import { covers } from '../../../common/access';
import type { IncidentDetail } from '../../../common/incident';
import { formatCount } from '../../../common/wording';
import { LinkedFlyout } from '../../anomalies/flyout/linked_flyout';
import { useAction, useSend } from '../../app/api';
import { formatLength, formatOffset, formatSpan, formatTime } from '../../app/format';
import { INCIDENTS_PAGE, PATHS } from '../../app/paths';
import { useUrlState } from '../../app/url_state';
import { LinkButton } from '../../components/link';
import { Card, Page } from '../../components/page';
import { SeverityLabel } from '../../components/severity';
import { Empty, Failure, Loaded } from '../../components/states';
import { lengthSoFar, Ongoing } from '../../components/when';
import { useListing } from '../../detectors/listing';
import { incidentRoute, useIncident } from '../../incidents/queries';
import { formatMark, indicesOf, intervalOf, whatOf } from '../../incidents/wording';
import { ChartSection } from './chart_section';
import { DocumentSection } from './document_section';
import { ExpectedDialog, ExpectedNotice } from './expected';
import { ForgetDialog, ForgottenNotice } from './forgetting';
import { MemberSection } from './member_section';
import { NoteSection } from './note_section';
import { WhereSection } from './where_section';

interface Props {
  incident: IncidentDetail;
}

function Outline({ incident }: Props): ReactElement {
  const { score, state, start, end, acknowledged, note_count } = incident;
  const facts = [
    state === 'open'
      ? `since ${formatTime(start)} ${formatOffset(start)}, ${lengthSoFar(incident, intervalOf(incident))}`
      : `${formatSpan(start, end)} ${formatOffset(end)}, ${formatLength(end - start)}`,
    indicesOf(incident),
    acknowledged && `Acknowledged ${formatMark(acknowledged)}`,
    note_count > 0 && formatCount(note_count, 'note'),
  ];
  return (
    <div className="dwOutline">
      <SeverityLabel score={score} /> {state === 'open' && <Ongoing />} {facts.filter(Boolean).join(' · ')}
    </div>
  );
}

/** An incident closes only once its detectors have scored enough ordinary intervals. */
function Unwatched({ incident: { anomalies } }: Props): ReactElement | null {
  const open = anomalies.filter(({ state, task_id }) => state === 'open' && !task_id);
  const stopped = (useListing().data?.detectors ?? []).filter(
    ({ id, status }) => !status.started && open.some(({ detector_id }) => detector_id === id),
  );
  if (stopped.length === 0) return null;
  return (
    <EuiCallOut
      size="s"
      color="warning"
      iconType="alert"
      className="dwCallOut"
      title="Nothing says whether it has ended"
    >
      {stopped.map(({ name }) => name).join(', ')} stopped before that was known.
    </EuiCallOut>
  );
}

function Actions({ incident }: Props): ReactElement {
  const { id, acknowledged, expected, detectors } = incident;
  const send = useSend();
  const { busy, run } = useAction();
  const [marking, setMarking] = useState(false);
  const [forgetting, setForgetting] = useState(false);
  const mayChange = detectors.some(({ right }) => covers(right, 'change'));
  const acknowledge = (): Promise<boolean> =>
    run('Could not change the acknowledgement', () =>
      send(acknowledged ? 'DELETE' : 'PUT', `${incidentRoute(id)}/acknowledgement`),
    );
  return (
    <>
      {mayChange && (
        <EuiButtonEmpty size="s" onClick={() => setForgetting(true)}>
          Forget this period
        </EuiButtonEmpty>
      )}
      {!expected && mayChange && (
        <EuiButton size="s" iconType="bellSlash" onClick={() => setMarking(true)}>
          Mark as expected
        </EuiButton>
      )}
      <EuiButton
        size="s"
        fill={!acknowledged}
        iconType={acknowledged ? 'editorUndo' : 'check'}
        isLoading={busy}
        onClick={acknowledge}
      >
        {acknowledged ? 'Unacknowledge' : 'Acknowledge'}
      </EuiButton>
      {forgetting && <ForgetDialog incident={incident} onClose={() => setForgetting(false)} />}
      {marking && <ExpectedDialog incident={incident} onClose={() => setMarking(false)} />}
    </>
  );
}

function IncidentView({ incident, error }: Props & { error?: Error }): ReactElement {
  const history = useUrlState().params.get('run') ?? undefined;
  return (
    <Page
      title={formatTime(incident.start)}
      heading={whatOf(incident)}
      parent={INCIDENTS_PAGE}
      description={<Outline incident={incident} />}
      actions={<Actions incident={incident} />}
    >
      {error && <Failure title="This page may be out of date" error={error} />}
      {incident.state === 'open' && <Unwatched incident={incident} />}
      {incident.expected && <ExpectedNotice incident={incident} />}
      <ForgottenNotice incident={incident} />
      <div className="dwIncidentPage__pair">
        <ChartSection incident={incident} />
        <WhereSection incident={incident} />
      </div>
      <DocumentSection incident={incident} />
      <div className="dwIncidentPage__pair dwIncidentPage__pair--apart">
        <MemberSection incident={incident} />
        <NoteSection incident={incident} />
      </div>
      <LinkedFlyout history={history} inIncident />
    </Page>
  );
}

function IncidentById({ id }: { id: string }): ReactElement {
  const reply = useIncident(id);
  const gone = reply.error?.status === 404;
  if (reply.data && !gone) return <IncidentView incident={reply.data} error={reply.error} />;
  return (
    <Page title="Incident" parent={INCIDENTS_PAGE}>
      {gone ? (
        <Card>
          <Empty icon="search" title="There is no such incident">
            {reply.error?.message}
            <LinkButton to={PATHS.overview}>Go to incidents</LinkButton>
          </Empty>
        </Card>
      ) : (
        <Loaded reply={reply} what="the incident" height={240}>
          {() => null}
        </Loaded>
      )}
    </Page>
  );
}

export function IncidentPage(): ReactElement {
  const { id } = useParams<{ id: string }>();
  return <IncidentById key={id} id={id} />;
}
