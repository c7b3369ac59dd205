import { EuiConfirmModal, EuiFieldText, EuiFormRow } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import { namesOf, useChanges, type Named } from './changes';

const WORD = 'delete';
const NAMED = 8;

interface Props {
  detectors: Named[];
  onDeleted(): void;
  onClose(): void;
}

export function DeleteDialog({ detectors, onDeleted, onClose }: Props): ReactElement {
  const [typed, setTyped] = useState('');
  const { busy, apply } = useChanges();
  const confirmed = typed.trim().toLowerCase() === WORD;
  const confirm = (): void => {
    if (confirmed && !busy) void apply('delete', detectors, onDeleted).then((done) => done || onClose());
  };
  const names = detectors.slice(0, NAMED).map(({ name }) => name);
  const more = detectors.length - names.length;
  return (
    <EuiConfirmModal
      title={`Delete ${namesOf(detectors)}?`}
      maxWidth={480}
      buttonColor="danger"
      cancelButtonText="Cancel"
      confirmButtonText="Delete"
      confirmButtonDisabled={!confirmed}
      isLoading={busy}
      onCancel={onClose}
      onConfirm={confirm}
    >
      {detectors.length > 1 && <p>{`${names.join(', ')}${more > 0 ? ` and ${more} more` : ''}.`}</p>}
      <p>This stops all runs and removes the models and results for good. Your source data stays.</p>
      <EuiFormRow label={`Type "${WORD}" to confirm`} fullWidth>
        <EuiFieldText
          fullWidth
          compressed
          data-autofocus
          value={typed}
          onChange={(event) => setTyped(event.target.value)}
          onKeyDown={({ key }) => key === 'Enter' && confirm()}
        />
      </EuiFormRow>
    </EuiConfirmModal>
  );
}
