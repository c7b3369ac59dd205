import { EuiButtonEmpty, EuiFormRow, EuiSwitch } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import {
  alertsSchema,
  PAGERDUTY_URL,
  type AlertsInput,
  type AlertsStatus,
  type Delivery,
  type Webhook,
  type WebhookFormat,
} from '../../../../common/alerts';
import { messageOf } from '../../../../common/errors';
import { check } from '../../../../common/validation';
import { useSend } from '../../../app/api';
import { Select } from '../../../components/controls';
import { SEVERITY_FLOORS } from '../../../components/severity_filter';
import { EditorDialog } from '../../settings/editor_dialog';
import { DeliveryLabel } from './delivery';
import { WebhookFields, type ProblemOf } from './webhook_fields';

export const FORMAT_NAMES = [
  ['slack', 'Slack-compatible'],
  ['json', 'JSON'],
  ['pagerduty', 'PagerDuty'],
] as const;

function blankWebhook(format: WebhookFormat, headerNames: string[] = []): Webhook {
  if (format === 'pagerduty') return { url: PAGERDUTY_URL, headers: [], routing_key: '' };
  return { url: '', headers: headerNames.map((name) => ({ name, value: '' })) };
}

function initialOf({ settings }: AlertsStatus): AlertsInput {
  if (!settings)
    return { min_severity: 'major', stalls: true, format: 'slack', webhook: blankWebhook('slack') };
  const { origin, header_names, ...input } = settings;
  return input;
}

export function AlertsDialog({
  path,
  status,
  forecasts,
  onClose,
}: {
  path: string;
  status: AlertsStatus;
  /** They are a forecaster's, which has no incidents. */
  forecasts: boolean;
  onClose(): void;
}): ReactElement {
  const send = useSend();
  const [input, setInput] = useState(() => initialOf(status));
  const [trial, setTrial] = useState<{ busy?: boolean; delivery?: Delivery }>();
  const { problems } = check(alertsSchema, input);
  const { settings } = status;
  const { format, webhook } = input;
  const change = (part: Partial<AlertsInput>): void => {
    setInput({ ...input, ...part });
    setTrial(undefined);
  };
  const test = async (): Promise<void> => {
    setTrial({ busy: problems.length === 0 });
    if (problems.length > 0) return;
    const failed = (error: unknown): Delivery => ({ time: Date.now(), problem: messageOf(error) });
    setTrial({ delivery: await send<Delivery>('POST', `${path}/test`, { format, webhook }).catch(failed) });
  };
  const problemOf: ProblemOf = (field) => {
    const problem = problems.find((each) => each.field === `webhook.${field}`)?.problem;
    return problem && `${field.startsWith('headers') ? `The ${field.split('.')[2]}` : 'This'} ${problem}.`;
  };
  const replace = (): void => change({ webhook: blankWebhook(format, settings?.header_names) });
  // PagerDuty's address and key serve no other format.
  const choose = (chosen: WebhookFormat): void =>
    change({
      format: chosen,
      each_anomaly: chosen === 'json' && settings?.each_anomaly === true,
      ...([format, chosen].includes('pagerduty') && { webhook: blankWebhook(chosen) }),
    });
  return (
    <EditorDialog
      title={settings ? 'Edit alerts' : 'Set up alerts'}
      what="alerts"
      valid={problems.length === 0}
      save={() => send('PUT', path, input)}
      onClose={onClose}
      aside={
        <EuiButtonEmpty size="s" flush="left" iconType="bell" isLoading={trial?.busy} onClick={test}>
          Send a test
        </EuiButtonEmpty>
      }
    >
      {(insist) => (
        <>
          <div className="dwColumns">
            {!forecasts && (
              <EuiFormRow fullWidth display="rowCompressed" label="Severity">
                <Select
                  options={SEVERITY_FLOORS}
                  value={input.min_severity}
                  onChange={(min_severity) => change({ min_severity })}
                />
              </EuiFormRow>
            )}
            <EuiFormRow fullWidth display="rowCompressed" label="Format">
              <Select options={FORMAT_NAMES} value={format} onChange={choose} />
            </EuiFormRow>
          </div>
          <EuiSwitch
            compressed
            label="Also tell when the detector stops scoring, and when it resumes"
            checked={input.stalls}
            onChange={({ target }) => change({ stalls: target.checked })}
          />
          {format === 'json' && !forecasts && (
            <EuiSwitch
              compressed
              label="Also tell of each anomaly that joins an incident"
              checked={input.each_anomaly ?? false}
              onChange={({ target }) => change({ each_anomaly: target.checked })}
            />
          )}
          {webhook ? (
            <WebhookFields
              webhook={webhook}
              hosts={status.webhook_hosts}
              problemOf={(field) => (insist || trial ? problemOf(field) : undefined)}
              onChange={(changed) => change({ webhook: changed })}
            />
          ) : (
            <div className="dwItem">
              <div className="dwRow">
                <span className="dwGrow dwCode">{settings?.origin}/…</span>
                <EuiButtonEmpty size="xs" iconType="pencil" onClick={replace}>
                  Replace webhook
                </EuiButtonEmpty>
              </div>
            </div>
          )}
          {trial?.delivery && (
            <div role="status">
              <DeliveryLabel delivery={trial.delivery} />
            </div>
          )}
        </>
      )}
    </EditorDialog>
  );
}
