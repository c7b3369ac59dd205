import { EuiPanel } from '@elastic/eui';
import React, { type ReactElement, useState } from 'react';
import type { EmbeddableInput } from '../../../public/host';
import type { Host } from '../core';
import { Failure, Mounted, useCurrent } from '../mounting';
import type { SavedPanel } from './saved_board';
import { readTimeParameters, refreshConfig$, timeParameters, timeRange$ } from './timefilter';
import { useEmbeddable } from './use_embeddable';

/** The address at which `EmbeddedPanel` shows this panel. */
export function embedUrl(
  host: Host,
  { type, explicitInput }: SavedPanel,
  { filters, query }: EmbeddableInput,
): string {
  const input = { ...(filters?.length && { filters }), ...(query?.query && { query }), ...explicitInput };
  const parameters = new URLSearchParams({ input: JSON.stringify(input), ...timeParameters() });
  return `${location.origin}${host.settings.basePath}/embed/${type}?${parameters}`;
}

/** One panel and nothing else, for an iframe. */
export function EmbeddedPanel({ host, type }: { host: Host; type: string }): ReactElement {
  const [panel] = useState((): SavedPanel | undefined => {
    const parameters = new URLSearchParams(location.search);
    readTimeParameters(parameters);
    try {
      return { id: 'embedded', type, explicitInput: JSON.parse(parameters.get('input') ?? '{}') };
    } catch {
      return undefined;
    }
  });
  return (
    <EuiPanel
      paddingSize="none"
      hasShadow={false}
      hasBorder={false}
      borderRadius="none"
      className="hostPanel hostPanel--alone"
      role="main"
    >
      {panel ? (
        <Content host={host} panel={panel} />
      ) : (
        <Failure title="This panel could not be shown" error='The "input" in its address must be JSON.' />
      )}
    </EuiPanel>
  );
}

function Content({ host, panel }: { host: Host; panel: SavedPanel }): ReactElement {
  const inherited = {
    timeRange: useCurrent(timeRange$),
    refreshConfig: useCurrent(refreshConfig$),
    filters: [],
  };
  const { mount, error } = useEmbeddable(host, panel, { ...inherited, viewMode: 'view' });
  return (
    <>
      {mount && <Mounted mount={mount} className="hostPanel__content" />}
      {error !== undefined && <Failure title="This panel could not be shown" error={error} />}
    </>
  );
}
