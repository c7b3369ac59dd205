import {
  EuiButton,
  EuiButtonEmpty,
  EuiModalBody,
  EuiModalFooter,
  EuiModalHeader,
  EuiModalHeaderTitle,
} from '@elastic/eui';
import React, { type ReactElement, type ReactNode } from 'react';
import { PANEL_NAMES, type PanelInput, type PanelType } from './kinds';

export interface FormProps {
  type: PanelType;
  onAdd(settings: Partial<PanelInput>): void;
  onCancel(): void;
}

interface Props extends FormProps {
  /** Undefined while something is missing. */
  settings?: Partial<PanelInput>;
  children: ReactNode;
}

/** The title and buttons around a new panel's settings. */
export function FormFrame({ type, settings, onAdd, onCancel, children }: Props): ReactElement {
  return (
    <>
      <EuiModalHeader>
        <EuiModalHeaderTitle>
          <h2 className="dwDialog__title">{PANEL_NAMES[type]}</h2>
        </EuiModalHeaderTitle>
      </EuiModalHeader>
      <EuiModalBody className="dwPanelForm">{children}</EuiModalBody>
      <EuiModalFooter>
        <EuiButtonEmpty size="s" onClick={onCancel}>
          Cancel
        </EuiButtonEmpty>
        <EuiButton size="s" fill isDisabled={!settings} onClick={() => settings && onAdd(settings)}>
          Add
        </EuiButton>
      </EuiModalFooter>
    </>
  );
}
