import { EuiComboBox, type EuiComboBoxProps } from '@elastic/eui';
import React, { type ReactElement, type Ref } from 'react';

type Props<T> = Omit<EuiComboBoxProps<T>, 'singleSelection'> & {
  label: string;
  single?: boolean;
  boxRef?: Ref<EuiComboBox<T>>;
};

/** OUI puts `aria-label` on the box and leaves its input without a name. */
export function ComboBox<T>({ label, single = false, boxRef, ...props }: Props<T>): ReactElement {
  return (
    <EuiComboBox<T>
      ref={boxRef}
      compressed
      fullWidth
      aria-label={label}
      inputRef={(input) => input?.setAttribute('aria-label', label)}
      singleSelection={single && { asPlainText: true }}
      {...props}
    />
  );
}
