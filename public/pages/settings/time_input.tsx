import { EuiFieldText } from '@elastic/eui';
import { darkMode } from '@osd/ui-shared-deps/theme';
import moment from 'moment-timezone';
import React, { type ReactElement } from 'react';

const PATTERN = 'YYYY-MM-DDTHH:mm';

/** Times are entered in the host's zone. */
export const timeText = (time: number): string => moment(time).format(PATTERN);

/** NaN for an unfinished text. */
export const timeOf = (text: string): number => moment(text, PATTERN, true).valueOf();

interface Props {
  label: string;
  text: string;
  isInvalid?: boolean;
  onChange(text: string): void;
}

export function TimeInput({ label, text, isInvalid, onChange }: Props): ReactElement {
  return (
    <EuiFieldText
      compressed
      fullWidth
      type="datetime-local"
      style={{ colorScheme: darkMode ? 'dark' : 'light' }}
      aria-label={label}
      isInvalid={isInvalid}
      value={text}
      onChange={({ target }) => onChange(target.value)}
    />
  );
}
