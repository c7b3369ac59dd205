import { EuiTab, EuiTabs } from '@elastic/eui';
import React, { type ComponentType, type ReactElement } from 'react';
import { Redirect, useParams } from 'react-router-dom';
import { CATEGORY_FIELD, splitFields } from '../../../common/analysis';
import type { DetectorStatus } from '../../../common/app/detectors';
import { statusOf } from '../../../common/app/status';
import type { Detector } from '../../../common/detector';
import { SECOND } from '../../../common/duration';
import { isCatchingUp } from '../../../common/run';
import { useApi } from '../../app/api';
import { formatLength } from '../../app/format';
import { detectorPath, DETECTORS_PAGE, forecasterPath } from '../../app/paths';
import { useUrlState } from '../../app/url_state';
import { useLink } from '../../components/link';
import { Page } from '../../components/page';
import { AbsentPage } from '../../components/absent_page';
import { Failure } from '../../components/states';
import { StatusLabel } from '../../components/status';
import { detectorRoute } from '../../detectors/changes';
import { DialectBadge } from '../../detectors/dialect_badge';
import { DetectorActions } from './actions';
import { AlertsTab } from './alerts/alerts_tab';
import { CategoriesTab } from './categories_tab';
import { ConfigurationTab } from './configuration_tab';
import { HistoryTab } from './history_tab';
import { ProfileTab } from './profile_tab';
import { RealTimeTab } from './real_time_tab';
import { SharingNote } from './sharing';
import { SnapshotsTab } from './snapshots_tab';

interface Tab {
  id: string;
  name: string;
  Content: ComponentType<DetectorStatus>;
  applies?(detector: Detector): boolean;
}

const TABS: Tab[] = [
  { id: 'live', name: 'Real time', Content: RealTimeTab },
  { id: 'history', name: 'Historical', Content: HistoryTab },
  {
    id: 'categories',
    name: 'Message kinds',
    Content: CategoriesTab,
    applies: ({ categorization }) => categorization !== undefined,
  },
  { id: 'alerts', name: 'Alerts', Content: AlertsTab },
  { id: 'snapshots', name: 'Snapshots', Content: SnapshotsTab },
  { id: 'configuration', name: 'Configuration', Content: ConfigurationTab },
  { id: 'profile', name: 'Profile', Content: ProfileTab },
];

/** Often while there is progress to show. The first wait is set before there is a reply, so it is short too. */
function pace(status: DetectorStatus | undefined): number {
  const run = status?.profile.run;
  const starting = run?.open && isCatchingUp(run) && Date.now() - run.started_at < 600 * SECOND;
  return !status || starting || (run?.relearning && run.lease) || status.history.some(({ open }) => open)
    ? SECOND
    : 10 * SECOND;
}

function outline({ description, source, interval_ms, analyses }: Detector): ReactElement {
  const populations = [...new Set(analyses.flatMap(({ over }) => over ?? []))];
  const splits = [
    ...new Set(analyses.flatMap((analysis) => (analysis.over ? analysis.partition : splitFields(analysis)))),
  ];
  const facts = [
    source.indices.join(', ') || 'Posted documents',
    `every ${formatLength(interval_ms)}`,
    splits.length > 0 &&
      `per ${splits.map((field) => (field === CATEGORY_FIELD ? 'kind of message' : field)).join(', ')}`,
    ...populations.map((field) => `each ${field} against the others`),
  ];
  return (
    <>
      {description}
      {description && <br />}
      {facts.filter(Boolean).join(' · ')}
    </>
  );
}

function DetectorView({ status, error }: { status: DetectorStatus; error?: Error }): ReactElement {
  const { detector, profile, history } = status;
  const { params } = useUrlState();
  const link = useLink();
  const tabs = TABS.filter(({ applies }) => applies?.(detector) ?? true);
  const asked = params.get('tab') ?? (!profile.run && history.length > 0 ? 'history' : 'live');
  const current = tabs.find(({ id }) => id === asked) ?? tabs[0];
  return (
    <Page
      title={detector.name}
      parent={DETECTORS_PAGE}
      badges={
        <>
          <StatusLabel status={statusOf(profile, history.at(0))} />
          <DialectBadge dialect={detector.dialect.name} />
          <SharingNote {...status} />
        </>
      }
      description={outline(detector)}
      actions={<DetectorActions {...status} />}
    >
      <EuiTabs size="s" className="dwTabs">
        {tabs.map(({ id, name }) => (
          <EuiTab key={id} isSelected={id === current.id} {...link(detectorPath(detector.id, { tab: id }))}>
            {name}
          </EuiTab>
        ))}
      </EuiTabs>
      {error && <Failure title="This page may be out of date" error={error} />}
      <current.Content {...status} />
    </Page>
  );
}

function DetectorById({ id }: { id: string }): ReactElement {
  const reply = useApi<DetectorStatus>(detectorRoute(id), { refreshMs: pace });
  const gone = reply.error?.status === 404;
  if (reply.data?.detector.forecast) return <Redirect to={forecasterPath(id)} />;
  if (reply.data && !gone) return <DetectorView status={reply.data} error={reply.error} />;
  return <AbsentPage title="Detector" parent={DETECTORS_PAGE} reply={reply} isGone={gone} />;
}

export function DetectorPage(): ReactElement {
  const { id } = useParams<{ id: string }>();
  return <DetectorById key={id} id={id} />;
}
