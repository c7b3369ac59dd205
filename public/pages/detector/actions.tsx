import { EuiButton, EuiContextMenuItem, EuiContextMenuPanel, EuiPopover } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import { useHistory } from 'react-router-dom';
import type { DetectorStatus } from '../../../common/app/detectors';
import { statusOf } from '../../../common/app/status';
import { configOf } from '../../../common/detector';
import { detectorPath, PATHS } from '../../app/paths';
import { searchOf } from '../../app/url_state';
import { useLink } from '../../components/link';
import { useChanges } from '../../detectors/changes';
import { DeleteDialog } from '../../detectors/delete_dialog';
import { ExportDialog } from '../../detectors/export_dialog';

/** An open job whose datafeed is stopped has both. */
export function StartStopButton({ detector, profile }: DetectorStatus): ReactElement {
  const { busy, apply } = useChanges();
  const { started, state } = statusOf(profile);
  const startable = detector.source.indices.length > 0 && (!started || state === 'waiting');
  const button = (change: 'start' | 'stop', icon: string, text: string): ReactElement => (
    <EuiButton
      size="s"
      minWidth={88}
      iconType={icon}
      isLoading={busy}
      onClick={() => apply(change, [detector])}
    >
      {text}
    </EuiButton>
  );
  return (
    <>
      {startable && button('start', 'play', 'Start')}
      {started && button('stop', 'stop', 'Stop')}
    </>
  );
}

export function DetectorActions(status: DetectorStatus): ReactElement {
  const { detector } = status;
  const [shown, show] = useState<'menu' | 'export' | 'delete'>();
  const history = useHistory();
  const link = useLink();
  const close = (): void => show(undefined);
  const path = detectorPath(detector.id);
  const items = [
    <EuiContextMenuItem key="edit" icon="pencil" {...link(`${path}/edit`)}>
      Edit
    </EuiContextMenuItem>,
    <EuiContextMenuItem key="clone" icon="copy" {...link(`${path}/clone`)}>
      Clone
    </EuiContextMenuItem>,
    <EuiContextMenuItem
      key="explore"
      icon="heatmap"
      {...link(PATHS.explorer + searchOf({ detector: detector.id }))}
    >
      Open in explorer
    </EuiContextMenuItem>,
    <EuiContextMenuItem key="export" icon="exportAction" onClick={() => show('export')}>
      Export JSON
    </EuiContextMenuItem>,
    <EuiContextMenuItem key="delete" icon="trash" onClick={() => show('delete')}>
      Delete
    </EuiContextMenuItem>,
  ];
  return (
    <>
      <StartStopButton {...status} />
      <EuiPopover
        isOpen={shown === 'menu'}
        closePopover={() => show((now) => (now === 'menu' ? undefined : now))}
        panelPaddingSize="none"
        anchorPosition="downRight"
        aria-label="Actions"
        button={
          <EuiButton
            size="s"
            iconType="arrowDown"
            iconSide="right"
            onClick={() => show(shown ? undefined : 'menu')}
          >
            Actions
          </EuiButton>
        }
      >
        <EuiContextMenuPanel size="s" items={items} />
      </EuiPopover>
      {shown === 'export' && (
        <ExportDialog config={configOf(detector)} dialect={detector.dialect.name} onClose={close} />
      )}
      {shown === 'delete' && (
        <DeleteDialog
          detectors={[detector]}
          onConfirm={() => history.push(PATHS.detectors)}
          onClose={close}
        />
      )}
    </>
  );
}
