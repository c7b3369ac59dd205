import { EuiButtonEmpty } from '@elastic/eui';
import React, { type ReactElement } from 'react';
import type { QueryInput } from '../../common/app/queries';
import type { Replies } from '../../common/app/replies';
import { LIMITS } from '../../common/limits';
import { useAction, useSend } from '../app/api';
import { download } from '../app/download';
import { formatNumber } from '../app/format';
import { useServices } from '../app/services';
import { viewPath } from '../app/views';
import { csvOf } from './csv';

export function ExportButton({ query }: { query: QueryInput<'incidents'> }): ReactElement {
  const { toasts } = useServices().core.notifications;
  const send = useSend();
  const { busy, run } = useAction();
  const save = async (): Promise<void> => {
    const body = { ...query, offset: 0, size: LIMITS.resultWindow };
    const { total, incidents } = await send<Replies['incidents']>('POST', viewPath('incidents'), body);
    download('anomalies.csv', 'text/csv', csvOf(incidents));
    if (incidents.length < LIMITS.resultWindow || total <= incidents.length) return;
    toasts.addWarning({
      title: `Exported ${formatNumber(incidents.length)} of ${formatNumber(total)} anomalies`,
      text: 'That is the most one file holds. Narrow the time range to export the others.',
    });
  };
  return (
    <EuiButtonEmpty
      size="xs"
      iconType="download"
      isLoading={busy}
      onClick={() => run('Could not export', save)}
    >
      Export CSV
    </EuiButtonEmpty>
  );
}
