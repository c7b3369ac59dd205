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
import { ShareDialog } from './sharing';

/** An open job whose datafeed is stopped has both. */
export function StartStopButton({ detector, profile, right }: DetectorStatus): ReactElement | null {
  const { busy, apply } = useChanges();
  const { started, state } = statusOf(profile);
  if (right === 'read') return null;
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
  const { detector, right, user } = status;
  const [shown, show] = useState<'menu' | 'export' | 'share' | 'delete'>();
  const history = useHistory();
  const link = useLink();
  const close = (): void => show(undefined);
  const path = detectorPath(detector.id);
  const openAlerts = (): void => {
    close();
    history.push(detectorPath(detector.id, { tab: 'alerts' }));
  };
  const items = [
    right !== 'read' && (
      <EuiContextMenuItem key="edit" icon="pencil" {...link(`${path}/edit`)}>
        Edit
      </EuiContextMenuItem>
    ),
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
    right === 'own' && (
      <EuiContextMenuItem key="alerts" icon="bell" onClick={openAlerts}>
        Set up alerts
      </EuiContextMenuItem>
    ),
    right === 'own' && user !== undefined && (
      <EuiContextMenuItem key="share" icon="share" onClick={() => show('share')}>
        Share
      </EuiContextMenuItem>
    ),
    <EuiContextMenuItem key="export" icon="exportAction" onClick={() => show('export')}>
      Export JSON
    </EuiContextMenuItem>,
    right !== 'read' && (
      <EuiContextMenuItem key="delete" icon="trash" onClick={() => show('delete')}>
        Delete
      </EuiContextMenuItem>
    ),
  ].filter((item) => item !== false);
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
      {shown === 'share' && <ShareDialog detector={detector} onClose={close} />}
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
