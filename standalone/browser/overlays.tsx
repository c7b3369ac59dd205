import { EuiFlyout, EuiModal } from '@elastic/eui';
import React, { type ReactElement } from 'react';
import { BehaviorSubject } from 'rxjs';
import type { OverlayRef, Overlays } from '../../public/host';
import { Mounted, useCurrent } from './mounting';

type Slot = BehaviorSubject<{ node: ReactElement; close(): void } | undefined>;

const flyout$: Slot = new BehaviorSubject<Slot['value']>(undefined);
const modal$: Slot = new BehaviorSubject<Slot['value']>(undefined);

/** As in Dashboards, opening an overlay closes the last of its kind. */
function open(slot$: Slot, draw: (close: () => void) => ReactElement): OverlayRef {
  slot$.value?.close();
  let closed: () => void;
  const onClose = new Promise<void>((resolve) => (closed = resolve));
  const close = (): void => {
    if (slot$.value?.close === close) slot$.next(undefined);
    closed();
  };
  slot$.next({ node: draw(close), close });
  return { close, onClose };
}

export const overlays: Overlays = {
  openFlyout: (mount, options) =>
    open(flyout$, (close) => (
      <EuiFlyout {...options} onClose={close}>
        <Mounted mount={mount} className="hostMount" />
      </EuiFlyout>
    )),
  openModal: (mount) =>
    open(modal$, (close) => (
      <EuiModal onClose={close}>
        <Mounted mount={mount} className="hostMount" />
      </EuiModal>
    )),
};

export function OpenOverlays(): ReactElement {
  return (
    <>
      {useCurrent(flyout$)?.node}
      {useCurrent(modal$)?.node}
    </>
  );
}
