import { EuiIcon } from '@elastic/eui';
import React, { type ReactElement } from 'react';
import type { State, Status } from '../../common/app/status';

export const STATES: Record<State, { name: string; icon: string; colour: string }> = {
  failing: { name: 'Failing', icon: 'alert', colour: 'danger' },
  running: { name: 'Running', icon: 'dot', colour: 'success' },
  initializing: { name: 'Initializing', icon: 'clock', colour: 'primary' },
  waiting: { name: 'Open', icon: 'inputOutput', colour: 'primary' },
  analysing: { name: 'Analysing', icon: 'clock', colour: 'primary' },
  finished: { name: 'Finished', icon: 'check', colour: 'subdued' },
  stopped: { name: 'Stopped', icon: 'minusInCircle', colour: 'subdued' },
};

export function StatusLabel({ status }: { status: Status }): ReactElement {
  const { name, icon, colour } = STATES[status.state];
  const warned = status.troubled && status.state !== 'failing';
  return (
    <span className="dwStatus">
      <EuiIcon type={warned ? 'alert' : icon} color={warned ? 'warning' : colour} />
      {name}
      {status.percentage !== undefined && <span className="dwNote">{status.percentage}%</span>}
    </span>
  );
}
