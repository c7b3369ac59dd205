import { EuiGlobalToastList } from '@elastic/eui';
import React, { type ComponentProps, type ReactElement } from 'react';
import { BehaviorSubject } from 'rxjs';
import type { ToastInput, Toasts } from '../../public/host';
import { Mounted, useCurrent } from './mounting';

type Toast = NonNullable<ComponentProps<typeof EuiGlobalToastList>['toasts']>[number];

const LIFETIME_MS = 8000;

const shown$ = new BehaviorSubject<Toast[]>([]);
let lastId = 0;

function adder(color: Toast['color'], iconType: string): (input: ToastInput) => void {
  return (input) => {
    const { title, text } = typeof input === 'string' ? { title: input, text: undefined } : input;
    const body = typeof text === 'function' ? <Mounted mount={text} /> : text;
    // A chart repeats its error at each refresh.
    if (body && shown$.value.some((toast) => toast.title === title && toast.text === body)) return;
    shown$.next([...shown$.value, { id: `toast-${++lastId}`, color, iconType, title, text: body }]);
  };
}

export const toasts: Toasts = {
  addSuccess: adder('success', 'check'),
  addInfo: adder('primary', 'iInCircle'),
  addWarning: adder('warning', 'help'),
  addDanger: adder('danger', 'alert'),
};

export function ToastList(): ReactElement {
  return (
    <EuiGlobalToastList
      toasts={useCurrent(shown$)}
      toastLifeTimeMs={LIFETIME_MS}
      dismissToast={({ id }) => shown$.next(shown$.value.filter((toast) => toast.id !== id))}
    />
  );
}
