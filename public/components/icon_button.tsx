import { EuiButtonIcon, EuiToolTip } from '@elastic/eui';
import React, { type ReactElement } from 'react';

interface Props {
  icon: string;
  label: string;
  isDisabled?: boolean;
  onClick(): void;
}

export function IconButton({ icon, label, isDisabled, onClick }: Props): ReactElement {
  return (
    <EuiToolTip content={label} delay="long">
      <EuiButtonIcon
        size="s"
        color="text"
        iconType={icon}
        aria-label={label}
        isDisabled={isDisabled}
        onClick={onClick}
      />
    </EuiToolTip>
  );
}
