import { EuiModal, EuiModalBody, EuiModalFooter, EuiModalHeader, EuiModalHeaderTitle } from '@elastic/eui';
import React, { type ReactElement, type ReactNode } from 'react';

interface Props {
  title: string;
  buttons: ReactNode;
  onClose(): void;
  children: ReactNode;
}

export function Dialog({ title, buttons, onClose, children }: Props): ReactElement {
  return (
    <EuiModal className="dwDialog" role="dialog" aria-label={title} onClose={onClose}>
      <EuiModalHeader>
        <EuiModalHeaderTitle>
          <h2 className="dwDialog__title">{title}</h2>
        </EuiModalHeaderTitle>
      </EuiModalHeader>
      <EuiModalBody>
        <div className="dwFields">{children}</div>
      </EuiModalBody>
      <EuiModalFooter>{buttons}</EuiModalFooter>
    </EuiModal>
  );
}
