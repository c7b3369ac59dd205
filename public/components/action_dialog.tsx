import { EuiButton, EuiButtonEmpty } from '@elastic/eui';
import React, { type ReactElement, type ReactNode } from 'react';
import { useAction } from '../app/api';
import { Dialog } from './dialog';

interface Props {
  title: string;
  /** The button's text. */
  action: string;
  /** The title of the toast if it fails, in which case the dialog stays. */
  failure: string;
  destroys?: boolean;
  isDisabled?: boolean;
  act(): Promise<unknown>;
  onClose(): void;
  children: ReactNode;
}

/** Asks before one change, and closes once that is made. */
export function ActionDialog({
  title,
  action,
  failure,
  destroys,
  isDisabled,
  act,
  onClose,
  children,
}: Props): ReactElement {
  const { busy, run } = useAction();
  const confirm = async (): Promise<void> => {
    if (await run(failure, act)) onClose();
  };
  const buttons = (
    <>
      <EuiButtonEmpty size="s" onClick={onClose}>
        Cancel
      </EuiButtonEmpty>
      <EuiButton
        size="s"
        fill
        color={destroys ? 'danger' : 'primary'}
        isDisabled={isDisabled}
        isLoading={busy}
        onClick={confirm}
      >
        {action}
      </EuiButton>
    </>
  );
  return (
    <Dialog title={title} buttons={buttons} onClose={onClose}>
      {children}
    </Dialog>
  );
}
