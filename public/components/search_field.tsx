import { EuiFieldSearch } from '@elastic/eui';
import React, { type ReactElement } from 'react';

interface Props {
  label: string;
  value: string;
  onChange(text: string): void;
}

export function SearchField({ label, value, onChange }: Props): ReactElement {
  return (
    <div className="dwSearch">
      <EuiFieldSearch
        compressed
        fullWidth
        maxLength={100}
        aria-label={label}
        placeholder={label}
        value={value}
        onChange={(event) => onChange(event.target.value)}
      />
    </div>
  );
}
