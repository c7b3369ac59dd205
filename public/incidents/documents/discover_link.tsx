import { EuiButtonEmpty } from '@elastic/eui';
import React, { type ReactElement } from 'react';
import useSWR from 'swr';
import type { IncidentDocuments } from '../../../common/incident';
import { discoverPath } from '../../anomalies/flyout/discover_path';
import { patternsOver } from '../../app/index_patterns';
import { useServices } from '../../app/services';

/** Nothing where the host has no Discover, and what it takes where no index pattern covers the documents. */
export function DiscoverLink({ found }: { found: IncidentDocuments }): ReactElement | null {
  const { core, plugins } = useServices();
  const { indices, time_field, columns, filters, from, to } = found;
  const available = core.application.capabilities.navLinks.discover;
  const { data } = useSWR(available ? ['index patterns', indices, time_field] : null, () =>
    patternsOver(plugins.data, indices, time_field),
  );
  if (!data) return null;
  const path = discoverPath({ indices, fields: columns, filters }, { from, to }, data);
  if (!path) return <span className="dwNote">Discover has no index pattern for them.</span>;
  return (
    <EuiButtonEmpty
      size="xs"
      iconType="popout"
      iconSide="right"
      href={core.http.basePath.prepend(path)}
      target="_blank"
    >
      Open in Discover
    </EuiButtonEmpty>
  );
}
