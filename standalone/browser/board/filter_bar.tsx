import {
  EuiBadge,
  EuiButton,
  EuiButtonEmpty,
  EuiFieldText,
  EuiFormRow,
  EuiPopover,
  EuiSpacer,
  EuiSwitch,
} from '@elastic/eui';
import React, { type FormEvent, type ReactElement, useState } from 'react';
import type { Filter } from '../../../public/host';

interface FilterBarProps {
  filters: Filter[];
  onChange(filters: Filter[]): void;
}

export function FilterBar({ filters, onChange }: FilterBarProps): ReactElement {
  const [isOpen, setOpen] = useState(false);
  const button = (
    <EuiButtonEmpty size="xs" color="text" iconType="filter" onClick={() => setOpen(!isOpen)}>
      Add filter
    </EuiButtonEmpty>
  );
  return (
    <div className="hostBoard__row">
      <EuiPopover
        aria-label="New filter"
        button={button}
        isOpen={isOpen}
        closePopover={() => setOpen(false)}
        anchorPosition="downLeft"
      >
        <FilterForm
          onSave={(filter) => {
            setOpen(false);
            onChange([...filters, filter]);
          }}
        />
      </EuiPopover>
      {filters.map((filter, index) => (
        <EuiBadge
          key={index}
          color="hollow"
          iconType="cross"
          iconSide="right"
          iconOnClick={() => onChange(filters.filter((other) => other !== filter))}
          iconOnClickAriaLabel={`Remove the filter ${labelOf(filter)}`}
        >
          {labelOf(filter)}
        </EuiBadge>
      ))}
    </div>
  );
}

function labelOf({ meta }: Filter): string {
  return `${meta.negate ? 'NOT ' : ''}${meta.key}: ${(meta.params as { query: string }).query}`;
}

/** Makes a phrase filter, shaped as Dashboards shapes one. */
function FilterForm({ onSave }: { onSave(filter: Filter): void }): ReactElement {
  const [key, setKey] = useState('');
  const [query, setQuery] = useState('');
  const [negate, setNegate] = useState(false);
  const save = (event: FormEvent): void => {
    event.preventDefault();
    onSave({
      meta: { type: 'phrase', key, params: { query }, negate, disabled: false, alias: null },
      query: { match_phrase: { [key]: query } },
      $state: { store: 'appState' },
    });
  };
  return (
    <form onSubmit={save} style={{ width: 260 }}>
      <EuiFormRow label="Field" display="rowCompressed">
        <EuiFieldText compressed value={key} onChange={({ target }) => setKey(target.value.trim())} />
      </EuiFormRow>
      <EuiFormRow label="Value" display="rowCompressed">
        <EuiFieldText compressed value={query} onChange={({ target }) => setQuery(target.value)} />
      </EuiFormRow>
      <EuiSpacer size="m" />
      <EuiSwitch compressed label="Exclude matches" checked={negate} onChange={() => setNegate(!negate)} />
      <EuiSpacer size="m" />
      <EuiButton size="s" fill type="submit" isDisabled={!key || !query}>
        Save filter
      </EuiButton>
    </form>
  );
}
