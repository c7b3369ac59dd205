import { EuiButton, EuiButtonEmpty } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import type { AlertsStatus } from '../../../../common/alerts';
import type { DetectorStatus } from '../../../../common/app/detectors';
import { statusOf } from '../../../../common/app/status';
import { SECOND } from '../../../../common/duration';
import { formatCount } from '../../../../common/wording';
import { useAction, useApi, useSend } from '../../../app/api';
import { formatTime } from '../../../app/format';
import { Facts, type Fact } from '../../../components/facts';
import { Section } from '../../../components/page';
import { SEVERITY_FLOORS } from '../../../components/severity_filter';
import { Empty, Loaded } from '../../../components/states';
import { detectorRoute } from '../../../detectors/changes';
import { RemovalDialog } from '../../settings/editor_dialog';
import './alerts.scss';
import { AlertsDialog, FORMAT_NAMES } from './alerts_dialog';
import { DeliveryLabel } from './delivery';
import { MonitorsSection } from './monitors_section';

function factsOf(
  { settings, last_delivery, waiting, retry_at, dropped }: AlertsStatus,
  forecasts: boolean,
): Fact[] {
  if (!settings) return [];
  const retry = retry_at === undefined ? '' : `, next attempt ${formatTime(retry_at)}`;
  return [
    ['Incidents', forecasts ? undefined : new Map(SEVERITY_FLOORS).get(settings.min_severity)],
    [
      'Messages',
      forecasts
        ? 'Once for each series, when its limit comes near'
        : `At opening, escalation and closing${settings.each_anomaly ? ', and for each anomaly' : ''}`,
    ],
    ['When scoring stops', settings.stalls ? 'A message, and one when it resumes' : 'No message'],
    ['Sent to', `${settings.origin}/…`],
    ['Format', new Map(FORMAT_NAMES).get(settings.format)],
    ['Headers', settings.header_names.join(', ') || undefined],
    ['Last delivery', last_delivery ? <DeliveryLabel delivery={last_delivery} /> : 'Nothing sent yet'],
    ['Waiting', waiting > 0 ? formatCount(waiting, 'message') + retry : undefined],
    ['Given up', dropped > 0 ? formatCount(dropped, 'message') : undefined],
  ];
}

function NoAlerts({
  hosts,
  forecasts,
  setUp,
}: {
  hosts: string[];
  forecasts: boolean;
  setUp?(): void;
}): ReactElement {
  const purpose = `Hear when ${forecasts ? 'a limit comes near' : 'an incident opens, escalates and closes'}: in Slack, in PagerDuty or at any webhook.`;
  return (
    <Empty icon="bell" title="No alerts yet">
      {!setUp ? (
        "The detector's owner can set them up."
      ) : hosts.length === 0 ? (
        <>
          <span>
            {purpose} First, an administrator must list the hosts that alerts may go to, and restart.
          </span>
          <span>
            In Dashboards, add this to <span className="dwCode">opensearch_dashboards.yml</span>:
          </span>
          <code className="dwCode dwSetting">
            driftwood.webhook_hosts: [hooks.slack.com, events.pagerduty.com]
          </code>
          <span>Or start Driftwood with:</span>
          <code className="dwCode dwSetting">
            driftwood serve --set driftwood.webhook_hosts=hooks.slack.com
          </code>
        </>
      ) : (
        <>
          {purpose}
          <EuiButton size="s" fill onClick={setUp}>
            Set up alerts
          </EuiButton>
        </>
      )}
    </Empty>
  );
}

export function AlertsTab({ detector, profile, right }: DetectorStatus): ReactElement {
  const path = `${detectorRoute(detector.id)}/alerts`;
  const reply = useApi<AlertsStatus>(path, { refreshMs: 10 * SECOND });
  const send = useSend();
  const { busy, run } = useAction();
  const [shown, show] = useState<'form' | 'removal'>();
  const close = (): void => show(undefined);
  const forecasts = detector.forecast !== undefined;
  const isOn = reply.data?.settings !== undefined;
  const actions = isOn && right === 'own' && (
    <div className="dwRow dwRow--tight">
      <EuiButtonEmpty
        size="xs"
        iconType="bell"
        isLoading={busy}
        onClick={() => run('Could not send a test', () => send('POST', `${path}/test`))}
      >
        Send a test
      </EuiButtonEmpty>
      <EuiButtonEmpty size="xs" iconType="pencil" onClick={() => show('form')}>
        Edit
      </EuiButtonEmpty>
      <EuiButtonEmpty size="xs" iconType="trash" color="danger" onClick={() => show('removal')}>
        Delete
      </EuiButtonEmpty>
    </div>
  );
  const note = isOn && !statusOf(profile).started && 'Nothing is sent until the detector is started';
  return (
    <>
      <Section title="Webhook" note={note} actions={actions}>
        <Loaded reply={reply} what="the alerts">
          {(status) =>
            status.settings ? (
              <Facts facts={factsOf(status, forecasts)} />
            ) : (
              <NoAlerts
                hosts={status.webhook_hosts}
                forecasts={forecasts}
                setUp={right === 'own' ? () => show('form') : undefined}
              />
            )
          }
        </Loaded>
      </Section>
      {!forecasts && <MonitorsSection detector={detector} />}
      {shown === 'form' && reply.data && (
        <AlertsDialog path={path} status={reply.data} forecasts={forecasts} onClose={close} />
      )}
      {shown === 'removal' && (
        <RemovalDialog what="these alerts" remove={() => send('DELETE', path)} onClose={close}>
          The webhook is forgotten, and messages that still wait are not sent.
        </RemovalDialog>
      )}
    </>
  );
}
