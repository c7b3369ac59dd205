import {
  EuiBasicTable,
  EuiLink,
  EuiModalBody,
  EuiModalHeader,
  EuiModalHeaderTitle,
  type EuiBasicTableColumn,
} from '@elastic/eui';
import React, { type ReactElement } from 'react';
import type { CoreStart, Http, PanelAction, PanelContext } from '../../../public/host';
import type { Layer } from '../../../public/host_layers';
import { mountPointOf } from '../mounting';

const shownOn = ({ embeddable }: PanelContext): Layer[] => (embeddable as { layers?: Layer[] }).layers ?? [];

function Events({ http, layers }: { http: Http; layers: Layer[] }): ReactElement {
  const columns: Array<EuiBasicTableColumn<Layer>> = [
    { name: 'Source', render: ({ pluginResource }: Layer) => pluginResource.type },
    {
      name: 'Name',
      // As in Dashboards, the path stays relative to `/app/`.
      render: ({ pluginResource: { name, urlPath } }: Layer) => (
        <EuiLink href={http.basePath.prepend(urlPath)} target="_blank">
          {name}
        </EuiLink>
      ),
    },
    {
      name: 'Events',
      render: ({ error, events, pluginEventType }: Layer) =>
        error ? `${error.type}: ${error.message}` : `${pluginEventType}: ${events.length}`,
    },
  ];
  return (
    <>
      <EuiModalHeader>
        <EuiModalHeaderTitle>Events</EuiModalHeaderTitle>
      </EuiModalHeader>
      <EuiModalBody>
        <EuiBasicTable items={layers} columns={columns} />
      </EuiModalBody>
    </>
  );
}

export function viewEventsAction({ http, overlays }: CoreStart): PanelAction {
  return {
    id: 'view_events',
    getDisplayName: () => 'View events',
    getIconType: () => 'inspect',
    isCompatible: async (context) => shownOn(context).length > 0,
    execute: async (context) =>
      void overlays.openModal(mountPointOf(<Events http={http} layers={shownOn(context)} />)),
  };
}
