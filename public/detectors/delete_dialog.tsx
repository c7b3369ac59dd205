import { EuiCallOut, EuiConfirmModal, EuiFieldText, EuiFormRow } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import { namesOf, useChanges, type Named } from './changes';
import { monitorWarning, useMonitors } from './monitors';

const WORD = 'delete';
const NAMED = 8;

interface Props {
  detectors: Named[];
  /** Lets a page that shows one of them be left before it has nothing to load. */
  onConfirm?(): void;
  onClose(): void;
}

export function DeleteDialog({ detectors, onConfirm, onClose }: Props): ReactElement {
  const [typed, setTyped] = useState('');
  const { busy, apply } = useChanges();
  const warning = monitorWarning(useMonitors(detectors).data);
  const confirmed = typed.trim().toLowerCase() === WORD;
  const confirm = (): void => {
    if (!confirmed || busy) return;
    void apply('delete', detectors).then(onConfirm ? undefined : onClose);
    onConfirm?.();
  };
  const names = detectors.slice(0, NAMED).map(({ name }) => name);
  const more = detectors.length - names.length;
  return (
    <EuiConfirmModal
      className="dwConfirm"
      title={<h2 className="dwDialog__title">Delete {namesOf(detectors)}?</h2>}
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
      {warning && (
        <EuiCallOut
          size="s"
          color="warning"
          iconType="alert"
          className="dwCallOut dwConfirm__warning"
          title={`${warning}. Remove what you no longer need in Alerting.`}
        />
      )}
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
