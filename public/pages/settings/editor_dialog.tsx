import { EuiButton, EuiButtonEmpty, EuiConfirmModal, EuiFieldText, EuiFormRow } from '@elastic/eui';
import React, { useState, type ReactElement, type ReactNode } from 'react';
import { messageOf } from '../../../common/errors';
import { LIMITS } from '../../../common/limits';
import { useAction, useReload } from '../../app/api';
import { Dialog } from '../../components/dialog';
import { Failure } from '../../components/states';

interface EditorProps {
  title: string;
  /** Such as `rule`. */
  what: string;
  valid: boolean;
  save(): Promise<unknown>;
  onClose(): void;
  /** Stands at the start of the buttons' row. */
  aside?: ReactNode;
  /** `insist` is true once the user has tried to save, which is when empty fields show as errors. */
  children(insist: boolean): ReactNode;
}

/** A form in a dialog, which stays open with all that was entered if saving fails. */
export function EditorDialog({
  title,
  what,
  valid,
  save,
  onClose,
  aside,
  children,
}: EditorProps): ReactElement {
  const reload = useReload();
  const [state, setState] = useState<{ insist?: boolean; busy?: boolean; error?: Error }>({});
  const submit = async (): Promise<void> => {
    setState({ insist: true, busy: valid });
    if (!valid) return;
    try {
      await save().finally(reload);
      onClose();
    } catch (error) {
      setState({ insist: true, error: new Error(messageOf(error)) });
    }
  };
  const buttons = (
    <>
      {aside && <div className="dwGrow">{aside}</div>}
      <EuiButtonEmpty size="s" onClick={onClose}>
        Cancel
      </EuiButtonEmpty>
      <EuiButton size="s" fill isLoading={state.busy} onClick={submit}>
        Save {what}
      </EuiButton>
    </>
  );
  return (
    <Dialog title={title} buttons={buttons} onClose={onClose}>
      {children(state.insist ?? false)}
      {state.error && <Failure title={`Could not save the ${what}`} error={state.error} />}
    </Dialog>
  );
}

export interface Naming {
  name: string;
  description: string;
}

export function NameFields({
  value,
  fixed,
  problem,
  onChange,
}: {
  value: Naming;
  fixed: boolean;
  problem?: string;
  onChange(value: Naming): void;
}): ReactElement {
  return (
    <div className="dwColumns">
      <EuiFormRow
        fullWidth
        display="rowCompressed"
        label="Name"
        isInvalid={problem !== undefined}
        error={problem}
      >
        <EuiFieldText
          compressed
          fullWidth
          data-autofocus={!fixed || undefined}
          readOnly={fixed}
          isInvalid={problem !== undefined}
          value={value.name}
          onChange={({ target }) => onChange({ ...value, name: target.value })}
        />
      </EuiFormRow>
      <EuiFormRow fullWidth display="rowCompressed" label="Description">
        <EuiFieldText
          compressed
          fullWidth
          placeholder="Optional"
          maxLength={LIMITS.descriptionLength}
          value={value.description}
          onChange={({ target }) => onChange({ ...value, description: target.value })}
        />
      </EuiFormRow>
    </div>
  );
}

interface RemovalProps {
  /** Such as `this rule`. */
  what: string;
  remove(): Promise<unknown>;
  onClose(): void;
  children: ReactNode;
}

export function RemovalDialog({ what, remove, onClose, children }: RemovalProps): ReactElement {
  const { busy, run } = useAction();
  return (
    <EuiConfirmModal
      title={`Delete ${what}?`}
      maxWidth={480}
      buttonColor="danger"
      cancelButtonText="Cancel"
      confirmButtonText="Delete"
      isLoading={busy}
      onCancel={onClose}
      onConfirm={() => run(`Could not delete ${what}`, remove).then(onClose)}
    >
      <p>{children}</p>
    </EuiConfirmModal>
  );
}
