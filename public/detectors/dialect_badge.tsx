import { EuiBadge } from '@elastic/eui';
import React, { type ReactElement } from 'react';
import type { DialectName } from '../../common/detector';

export function DialectBadge({ dialect }: { dialect: DialectName }): ReactElement | null {
  if (dialect !== 'ml') return null;
  return (
    <EuiBadge color="hollow" title="The _ml API lists this detector as a job">
      Job
    </EuiBadge>
  );
}
