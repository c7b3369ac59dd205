import { EuiFieldText } from '@elastic/eui';
import React, { type ReactElement } from 'react';
import type { Webhook } from '../../../../common/alerts';
import { AddButton, FormRow, ProblemText } from '../../../components/controls';
import { IconButton } from '../../../components/icon_button';
import { removedAt, replacedAt } from '../../../components/list_edits';

export type ProblemOf = (field: string) => string | undefined;

interface SecretProps {
  label: string;
  help: string;
  placeholder?: string;
  value: string;
  problem?: string;
  onChange(value: string): void;
}

function Secret({ label, help, placeholder, value, problem, onChange }: SecretProps): ReactElement {
  return (
    <FormRow label={label} help={help} problem={problem}>
      <EuiFieldText
        compressed
        fullWidth
        autoComplete="off"
        spellCheck={false}
        placeholder={placeholder}
        isInvalid={problem !== undefined}
        value={value}
        onChange={({ target }) => onChange(target.value.trim())}
      />
    </FormRow>
  );
}

interface WebhookProps {
  webhook: Webhook;
  hosts: string[];
  problemOf: ProblemOf;
  onChange(webhook: Webhook): void;
}

function Headers({ webhook, problemOf, onChange }: WebhookProps): ReactElement {
  const { headers } = webhook;
  const setHeaders = (changed: Webhook['headers']): void => onChange({ ...webhook, headers: changed });
  return (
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
          <ProblemText problem={problemOf(`headers.${index}.name`) ?? problemOf(`headers.${index}.value`)} />
        </div>
      ))}
      <AddButton onClick={() => setHeaders([...headers, { name: '', value: '' }])}>Add header</AddButton>
    </div>
  );
}

/** A webhook with a routing key is PagerDuty's. */
export function WebhookFields(props: WebhookProps): ReactElement {
  const { webhook, hosts, problemOf, onChange } = props;
  const { url, routing_key: key } = webhook;
  const more =
    key === undefined ? "Once saved, the address and the headers' values are not shown again." : '';
  return (
    <>
      {key !== undefined && (
        <Secret
          label="Integration key"
          help="Of an Events API v2 integration of the service. Once saved, it is not shown again."
          value={key}
          problem={problemOf('routing_key')}
          onChange={(routing_key) => onChange({ ...webhook, routing_key })}
        />
      )}
      <Secret
        label="Webhook address"
        help={`Allowed hosts: ${hosts.join(', ')}. ${more}`}
        placeholder="https://"
        value={url}
        problem={problemOf('url')}
        onChange={(changed) => onChange({ ...webhook, url: changed })}
      />
      {key === undefined && <Headers {...props} />}
    </>
  );
}
