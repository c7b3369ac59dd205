/** Form controls in the one size that the pages use. */
import { EuiButtonEmpty, EuiFormRow, EuiSelect, type EuiComboBox } from '@elastic/eui';
import React, { useRef, type ReactElement, type ReactNode } from 'react';
import { ComboBox } from './combo_box';

export function FormRow(props: {
  label: string;
  help?: string;
  problem?: string;
  children: ReactElement;
}): ReactElement {
  const { label, help, problem, children } = props;
  return (
    <EuiFormRow
      fullWidth
      display="rowCompressed"
      label={label}
      helpText={help}
      isInvalid={problem !== undefined}
      error={problem}
    >
      {children}
    </EuiFormRow>
  );
}

interface SelectProps<T extends string> {
  /** A form row passes its own, which ties the label to the control. */
  id?: string;
  label?: string;
  isInvalid?: boolean;
  options: ReadonlyArray<readonly [value: T, text: string]>;
  value: T;
  onChange(value: T): void;
}

export function Select<T extends string>({
  id,
  label,
  isInvalid,
  options,
  value,
  onChange,
}: SelectProps<T>): ReactElement {
  return (
    <EuiSelect
      compressed
      fullWidth
      id={id}
      isInvalid={isInvalid}
      aria-label={label}
      options={options.map(([option, text]) => ({ value: option, text }))}
      value={value}
      onChange={(event) => onChange(event.target.value as T)}
    />
  );
}

export interface Option {
  value: string;
  /** The value, unless given. */
  label?: string;
  /** Quiet text at the end of its line. */
  note?: string;
}

export interface PickerProps {
  id?: string;
  label: string;
  placeholder?: string;
  options: Option[];
  values: string[];
  single?: boolean;
  /** Also takes what is typed. */
  free?: boolean;
  isInvalid?: boolean;
  isLoading?: boolean;
  isDisabled?: boolean;
  isClearable?: boolean;
  /** Closes the list after each choice, where one is usually enough and the list would hide what follows. */
  closes?: boolean;
  onChange(values: string[]): void;
  onSearch?(text: string): void;
}

/** Chooses one or several texts. */
export function Picker({
  options,
  values,
  single,
  free,
  closes,
  onChange: report,
  onSearch,
  ...rest
}: PickerProps): ReactElement {
  const box = useRef<EuiComboBox<string>>(null);
  const onChange = (next: string[]): void => {
    report(next);
    // The box opens its list again as part of handling the choice.
    if (closes) requestAnimationFrame(() => box.current?.closeList());
  };
  const known = new Map(options.map((option) => [option.value, option]));
  const entry = (value: string): { label: string; value: string } => ({
    value,
    label: known.get(value)?.label ?? value,
  });
  const add = (typed: string): void =>
    onChange(single ? [typed.trim()] : [...new Set([...values, typed.trim()])]);
  return (
    <ComboBox<string>
      {...rest}
      single={single}
      boxRef={box}
      noSuggestions={free && !onSearch && options.length === 0}
      options={[...known.keys()].map(entry)}
      selectedOptions={values.map(entry)}
      onChange={(chosen) => onChange(chosen.map(({ value = '' }) => value))}
      onSearchChange={onSearch}
      onFocus={() => onSearch?.('')}
      onCreateOption={free ? (typed) => (typed.trim() === '' ? false : add(typed)) : undefined}
      customOptionText="Use {searchValue}"
      renderOption={({ label, value = '' }) => (
        <span className="dwRow">
          <span className="dwGrow dwClip">{label}</span>
          <span className="dwNote">{known.get(value)?.note}</span>
        </span>
      )}
    />
  );
}

export function ProblemText({ problem }: { problem?: string }): ReactElement | null {
  return problem === undefined ? null : (
    <div className="euiFormErrorText dwProblem" role="alert">
      {problem}
    </div>
  );
}

export function AddButton({ onClick, children }: { onClick(): void; children: ReactNode }): ReactElement {
  return (
    <div>
      <EuiButtonEmpty size="xs" flush="left" iconType="plusInCircle" onClick={onClick}>
        {children}
      </EuiButtonEmpty>
    </div>
  );
}
