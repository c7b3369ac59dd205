import { EuiButton, EuiButtonEmpty } from '@elastic/eui';
import React, { type ReactElement } from 'react';
import type { Imported } from '../../../common/app/import';
import { formatCount } from '../../../common/wording';
import { useLink } from '../../components/link';
import { Section } from '../../components/page';
import { Failure } from '../../components/states';
import { DryRun } from '../../watch/plan';
import { useWatching } from '../../watch/watches';
import { seededPath } from '../wizard/draft/seed';

/** The new index, with what a watch of it would look at. */
export function ImportedIndex({ index, time_field, documents, left_out }: Imported): ReactElement {
  const { busy, error, watch } = useWatching();
  const link = useLink();
  // No more will come, so the silence after the last row is no incident.
  const request = { indices: [index], time_field, real_time: false };
  return (
    <Section
      title={`Imported ${formatCount(documents, 'document')} into ${index}`}
      note={left_out > 0 && `${formatCount(left_out, 'unreadable row')} left out.`}
      actions={
        <>
          <EuiButtonEmpty size="s" {...link(seededPath({ indices: [index], time_field }))}>
            Set up a detector yourself
          </EuiButtonEmpty>
          <EuiButton size="s" fill autoFocus isLoading={busy} onClick={() => watch(request)}>
            Watch
          </EuiButton>
        </>
      }
    >
      {error ? <Failure title={`Could not watch ${index}`} error={error} /> : <DryRun request={request} />}
    </Section>
  );
}
