import { EuiButtonEmpty, EuiFieldText, EuiFormRow, EuiSwitch } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import {
  alertsSchema,
  type AlertsInput,
  type AlertsStatus,
  type Delivery,
  type Webhook,
} from '../../../../common/alerts';
import { messageOf } from '../../../../common/errors';
import { check } from '../../../../common/validation';
import { useSend } from '../../../app/api';
import { AddButton, ProblemText, Select } from '../../../components/controls';
import { IconButton } from '../../../components/icon_button';
import { removedAt, replacedAt } from '../../../components/list_edits';
import { SEVERITY_FLOORS } from '../../../components/severity_filter';
import { EditorDialog } from '../../settings/editor_dialog';
import { DeliveryLabel } from './delivery';

export const FORMAT_NAMES = [
  ['slack', 'Slack-compatible'],
  ['json', 'JSON'],
] as const;

type ProblemOf = (field: string) => string | undefined;

interface WebhookProps {
  webhook: Webhook;
  hosts: string[];
  problemOf: ProblemOf;
  onChange(webhook: Webhook): void;
}

function WebhookFields({
  webhook: { url, headers },
  hosts,
  problemOf,
  onChange,
}: WebhookProps): ReactElement {
  const problem = problemOf('url');
  const setHeaders = (changed: Webhook['headers']): void => onChange({ url, headers: changed });
  return (
    <>
      <EuiFormRow
        fullWidth
        display="rowCompressed"
        label="Webhook address"
        helpText={`Allowed hosts: ${hosts.join(', ')}. Once saved, the address and the headers' values are not shown again.`}
        isInvalid={problem !== undefined}
        error={problem}
      >
        <EuiFieldText
          compressed
          fullWidth
          autoComplete="off"
          spellCheck={false}
          placeholder="https://"
          isInvalid={problem !== undefined}
          value={url}
          onChange={({ target }) => onChange({ headers, url: target.value.trim() })}
        />
      </EuiFormRow>
      <div className="dwItems">
        {headers.map((header, index) => (
          <div key={index} role="group" aria-label={`Header ${index + 1}`}>
            <div className="dwItem__line">
              {(['name', 'value'] as const).map((part) => (
                <EuiFieldText
                  key={part}
                  compressed
                  fullWidth
                  autoComplete="off"
                  aria-label={`Header ${part}`}
                  placeholder={part === 'name' ? 'Such as Authorization' : 'Value'}
                  value={header[part]}
                  onChange={({ target }) =>
                    setHeaders(replacedAt(headers, index, { ...header, [part]: target.value }))
                  }
                />
              ))}
              <IconButton
                icon="trash"
                label="Remove header"
                onClick={() => setHeaders(removedAt(headers, index))}
              />
            </div>
            <ProblemText
              problem={problemOf(`headers.${index}.name`) ?? problemOf(`headers.${index}.value`)}
            />
          </div>
        ))}
        <AddButton onClick={() => setHeaders([...headers, { name: '', value: '' }])}>Add header</AddButton>
      </div>
    </>
  );
}

function initialOf({ settings }: AlertsStatus): AlertsInput {
  if (!settings)
    return { min_severity: 'major', stalls: true, format: 'slack', webhook: { url: '', headers: [] } };
  const { origin, header_names, ...input } = settings;
  return input;
}

export function AlertsDialog({
  path,
  status,
  onClose,
}: {
  path: string;
  status: AlertsStatus;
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
    return problem && `${field === 'url' ? 'This' : `The ${field.split('.')[2]}`} ${problem}.`;
  };
  const replace = (): void =>
    change({
      webhook: { url: '', headers: (settings?.header_names ?? []).map((name) => ({ name, value: '' })) },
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
            <EuiFormRow fullWidth display="rowCompressed" label="Severity">
              <Select
                options={SEVERITY_FLOORS}
                value={input.min_severity}
                onChange={(min_severity) => change({ min_severity })}
              />
            </EuiFormRow>
            <EuiFormRow fullWidth display="rowCompressed" label="Format">
              <Select
                options={FORMAT_NAMES}
                value={format}
                onChange={(chosen) => change({ format: chosen })}
              />
            </EuiFormRow>
          </div>
          <EuiSwitch
            compressed
            label="Also tell when the detector stops scoring, and when it resumes"
            checked={input.stalls}
            onChange={({ target }) => change({ stalls: target.checked })}
          />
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
