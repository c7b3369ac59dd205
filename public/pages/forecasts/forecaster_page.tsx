import { EuiButton } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import { useHistory, useParams } from 'react-router-dom';
import type { DetectorStatus } from '../../../common/app/detectors';
import { statusOf } from '../../../common/app/status';
import { SECOND } from '../../../common/duration';
import { useApi } from '../../app/api';
import { FORECASTS_PAGE, PATHS } from '../../app/paths';
import { useUrlState } from '../../app/url_state';
import { IconButton } from '../../components/icon_button';
import { Page, Section } from '../../components/page';
import { AbsentPage } from '../../components/absent_page';
import { Empty, Failure, Loaded } from '../../components/states';
import { StatusLabel } from '../../components/status';
import { detectorRoute } from '../../detectors/changes';
import { DeleteDialog } from '../../detectors/delete_dialog';
import { ForecastView, ViewToggle } from '../../forecasts/forecast_view';
import { FORECASTS_REFRESH_MS } from '../../forecasts/queries';
import { StartStopButton } from '../detector/actions';
import { AlertsTab } from '../detector/alerts/alerts_tab';
import { Diagnosis } from '../detector/diagnosis';
import { ShareDialog, SharingNote } from '../detector/sharing';
import { ForecasterDialog } from './forecaster_dialog';
import { outlineOf } from './outline';
import { OutlookSection, useOutlooks } from './outlook_section';

/** Often in its first minute, while the first forecasts come in. */
function pace(status: DetectorStatus | undefined): number {
  const run = status?.profile.run;
  return !status || (run?.open && Date.now() - run.started_at < 60 * SECOND) ? SECOND : FORECASTS_REFRESH_MS;
}

function Actions(status: DetectorStatus): ReactElement | null {
  const { detector, right, user } = status;
  const history = useHistory();
  const [shown, show] = useState<'edit' | 'share' | 'delete'>();
  const close = (): void => show(undefined);
  if (right === 'read') return null;
  return (
    <>
      <StartStopButton {...status} />
      <EuiButton size="s" minWidth={88} iconType="pencil" onClick={() => show('edit')}>
        Edit
      </EuiButton>
      {right === 'own' && user !== undefined && (
        <IconButton icon="share" label="Share" onClick={() => show('share')} />
      )}
      <IconButton icon="trash" label="Delete" onClick={() => show('delete')} />
      {shown === 'edit' && <ForecasterDialog status={status} onClose={close} />}
      {shown === 'share' && <ShareDialog detector={detector} onClose={close} />}
      {shown === 'delete' && (
        <DeleteDialog
          detectors={[detector]}
          onConfirm={() => history.push(PATHS.forecasts)}
          onClose={close}
        />
      )}
    </>
  );
}

function Forecasts({ status }: { status: DetectorStatus }): ReactElement {
  const { detector, profile } = status;
  const soonest = useOutlooks({ forecaster: detector.id, size: 1 }, pace(status));
  const first = soonest.data?.outlooks.at(0);
  const seriesId = useUrlState().params.get('series') ?? first?.series_id;
  const isSplit = detector.analyses[0].partition.length > 0;
  return (
    <>
      <Section title="Forecast" actions={first && <ViewToggle />}>
        <Loaded reply={soonest} what="the forecast" height={260}>
          {() =>
            first ? (
              <ForecastView
                key={first.from}
                query={{ detector: detector.id, series_id: seriesId }}
                limit={detector.forecast?.limit}
              />
            ) : (
              <Empty icon="visLine" title="No forecast yet">
                {statusOf(profile).started
                  ? 'It appears once enough data has been read.'
                  : 'Start the forecaster to get one.'}
              </Empty>
            )
          }
        </Loaded>
      </Section>
      {isSplit && first && (
        <OutlookSection
          forecasters={[detector]}
          only={detector.id}
          chosen={seriesId}
          refreshMs={pace(status)}
        />
      )}
    </>
  );
}

function ForecasterById({ id }: { id: string }): ReactElement {
  const reply = useApi<DetectorStatus>(detectorRoute(id), { refreshMs: pace });
  const { data: status, error } = reply;
  const isGone = error?.status === 404 || (status !== undefined && !status.detector.forecast);
  if (isGone || !status)
    return <AbsentPage title="Forecaster" parent={FORECASTS_PAGE} reply={reply} isGone={isGone} />;
  return (
    <Page
      title={status.detector.name}
      parent={FORECASTS_PAGE}
      badges={
        <>
          <StatusLabel status={statusOf(status.profile)} />
          <SharingNote {...status} />
        </>
      }
      description={outlineOf(status.detector)}
      actions={<Actions {...status} />}
    >
      {error && <Failure title="This page may be out of date" error={error} />}
      <Diagnosis profile={status.profile} />
      <Forecasts status={status} />
      <AlertsTab {...status} />
    </Page>
  );
}

export function ForecasterPage(): ReactElement {
  const { id } = useParams<{ id: string }>();
  return <ForecasterById key={id} id={id} />;
}
