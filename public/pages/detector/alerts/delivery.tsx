import { EuiIcon } from '@elastic/eui';
import React, { type ReactElement } from 'react';
import type { Delivery } from '../../../../common/alerts';
import { formatAgo, formatTime } from '../../../app/format';

export function DeliveryLabel({ delivery: { time, problem } }: { delivery: Delivery }): ReactElement {
  return (
    <span className="dwRow dwRow--tight">
      <EuiIcon type={problem ? 'alert' : 'check'} color={problem ? 'danger' : 'success'} />
      <span>
        {problem ?? 'Delivered'}{' '}
        <span className="dwNote" title={formatTime(time)}>
          {formatAgo(time)}
        </span>
      </span>
    </span>
  );
}
