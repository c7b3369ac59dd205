import { EuiIcon } from '@elastic/eui';
import React, { type ReactElement } from 'react';
import type { Crossing } from '../../common/projection/projection';
import { timeToLimit } from './wording';

const ICONS: Record<Crossing['outlook'], { type: string; color: string }> = {
  reached: { type: 'alert', color: 'danger' },
  expected: { type: 'clock', color: 'danger' },
  possible: { type: 'questionInCircle', color: 'warning' },
  clear: { type: 'check', color: 'success' },
};

export function CrossingLabel({ crossing }: { crossing?: Crossing }): ReactElement {
  if (!crossing) return <span className="dwNote">No limit</span>;
  return (
    <span className={`dwStatus dwCrossing--${crossing.outlook}`}>
      <EuiIcon {...ICONS[crossing.outlook]} />
      {timeToLimit(crossing, Date.now())}
    </span>
  );
}
