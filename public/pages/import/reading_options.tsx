import { EuiCheckbox, EuiFieldText, EuiFormRow } from '@elastic/eui';
import moment from 'moment-timezone';
import React, { type ReactElement } from 'react';
import type { FileOptions } from '../../../common/file_options';
import { asSentence } from '../../../common/wording';
import { Picker, Select } from '../../components/controls';
import { Section } from '../../components/page';

type Name = keyof FileOptions;

/** As they go in a query. An absent or empty one is inferred. */
export type Options = Partial<Record<Name, string>>;

const OPTIONS: Record<Name, { label: string; choices?: Record<string, string>; example?: string }> = {
  time_field: { label: 'Time column' },
  time_zone: { label: 'Time zone' },
  date_order: {
    label: 'Date order',
    choices: { dmy: 'Day, month, year', mdy: 'Month, day, year', ymd: 'Year, month, day' },
  },
  time_format: { label: 'Time format', example: 'd.M.yy H:mm' },
  year: { label: 'Year' },
  file_format: { label: 'File format', choices: { csv: 'CSV', ndjson: 'NDJSON', log: 'Log lines' } },
  delimiter: { label: 'Delimiter', choices: { ',': 'Comma', ';': 'Semicolon', tab: 'Tab', '|': 'Bar' } },
  sheet: { label: 'Sheet' },
  decimal: { label: 'Decimal mark', choices: { point: 'Point', comma: 'Comma' } },
  encoding: { label: 'Encoding', example: 'windows-1252' },
  skip_unreadable: { label: 'Skip unreadable rows' },
};

/** The reader names its options in backticks; here they go by their labels. */
export function inLabels(text: string): string {
  const worded = text.replace(/`(\w+)`/g, (whole, name: string) =>
    Object.hasOwn(OPTIONS, name) ? `“${OPTIONS[name as Name].label}”` : whole,
  );
  return asSentence(worded);
}

interface Props {
  options: Options;
  /** The option that would settle what is unclear. */
  needed?: string;
  disabled: boolean;
  /** The columns that hold times, once they are known. */
  dates: string[];
  onChange(options: Options): void;
}

export function ReadingOptions({ options, needed, disabled, dates, onChange }: Props): ReactElement {
  const control = (name: Name): ReactElement => {
    const { label, choices, example } = OPTIONS[name];
    const value = options[name] ?? '';
    const set = (next: string = ''): void => onChange({ ...options, [name]: next });
    const values = name === 'time_zone' ? moment.tz.names() : name === 'time_field' ? dates : undefined;
    if (values) {
      return (
        <Picker
          single
          free={name === 'time_field'}
          label={label}
          placeholder={name === 'time_zone' ? 'UTC' : 'Automatic'}
          isInvalid={needed === name}
          isDisabled={disabled}
          options={values.map((each) => ({ value: each }))}
          values={value ? [value] : []}
          onChange={([next]) => set(next)}
        />
      );
    }
    if (choices)
      return (
        <Select
          isInvalid={needed === name}
          options={[['', 'Automatic'], ...Object.entries(choices)]}
          value={value}
          onChange={set}
        />
      );
    return (
      <EuiFieldText
        compressed
        fullWidth
        isInvalid={needed === name}
        placeholder={example ? `Such as ${example}` : 'Automatic'}
        value={value}
        onChange={({ target }) => set(target.value)}
      />
    );
  };
  return (
    <Section title="How to read it">
      <fieldset disabled={disabled} className="dwFields dwReading">
        {(Object.keys(OPTIONS) as Name[])
          .filter((name) => name !== 'skip_unreadable')
          .map((name) => (
            <EuiFormRow
              key={name}
              fullWidth
              display="columnCompressed"
              label={OPTIONS[name].label}
              isInvalid={needed === name}
            >
              {control(name)}
            </EuiFormRow>
          ))}
        <EuiCheckbox
          id="dwSkipUnreadable"
          label={OPTIONS.skip_unreadable.label}
          checked={Boolean(options.skip_unreadable)}
          onChange={({ target }) => onChange({ ...options, skip_unreadable: target.checked ? 'true' : '' })}
        />
      </fieldset>
    </Section>
  );
}
