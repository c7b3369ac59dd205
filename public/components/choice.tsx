import { EuiButtonGroup, EuiSelect } from '@elastic/eui';
import React, { type ReactElement } from 'react';

interface Props<T extends string> {
  label: string;
  options: ReadonlyArray<readonly [value: T, text: string]>;
  value: T;
  onChange(value: T): void;
}

/** For two or three options, all in view. */
export function Toggle<T extends string>({ label, options, value, onChange }: Props<T>): ReactElement {
  return (
    <EuiButtonGroup
      legend={label}
      buttonSize="compressed"
      className="dwToggle"
      options={options.map(([id, text]) => ({ id, label: text }))}
      idSelected={value}
      onChange={(id) => onChange(id as T)}
    />
  );
}

/** A select as wide as its options. With `labelled`, the label shows in front of it. */
export function Choice<T extends string>(props: Props<T> & { labelled?: boolean }): ReactElement {
  const { label, options, value, onChange, labelled } = props;
  return (
    <div className="dwChoice">
      <EuiSelect
        compressed
        aria-label={label}
        prepend={labelled ? label : undefined}
        options={options.map(([option, text]) => ({ value: option, text }))}
        value={value}
        onChange={(event) => onChange(event.target.value as T)}
      />
    </div>
  );
}
