import { EuiIconTip, EuiLoadingSpinner, EuiPanel, EuiTitle } from '@elastic/eui';
import React, { type ReactElement, useEffect } from 'react';
import type { Observable } from 'rxjs';
import type { Host } from '../core';
import { Failure, Mounted } from '../mounting';
import { PanelMenu } from './panel_menu';
import type { SavedPanel } from './saved_board';
import { type InheritedInput, useEmbeddable } from './use_embeddable';

interface PanelProps {
  host: Host;
  panel: SavedPanel;
  inherited: InheritedInput;
  /** Emits when the Refresh button is pressed. */
  reload$: Observable<void>;
  onRemove(): void;
}

export function Panel({ host, panel, inherited, reload$, onRemove }: PanelProps): ReactElement {
  const { embeddable, mount, error } = useEmbeddable(host, panel, inherited);
  useEffect(() => {
    const subscription = reload$.subscribe(() => embeddable?.reload());
    return () => subscription.unsubscribe();
  }, [reload$, embeddable]);

  const title = embeddable?.getTitle() ?? host.factories.get(panel.type)?.getDisplayName() ?? panel.type;
  const output = embeddable?.getOutput();
  return (
    <EuiPanel paddingSize="none" className="hostPanel" role="region" aria-label={title}>
      <div className="hostPanel__title">
        <EuiTitle size="xxs">
          <h2 className="eui-textTruncate">{title}</h2>
        </EuiTitle>
        <div className="hostPanel__tools">
          {output?.loading && <EuiLoadingSpinner size="s" />}
          {output?.error && (
            <EuiIconTip type="alert" color="danger" aria-label="Error" content={output.error.message} />
          )}
          <PanelMenu host={host} panel={panel} embeddable={embeddable} title={title} onRemove={onRemove} />
        </div>
      </div>
      {mount && <Mounted mount={mount} className="hostPanel__content" />}
      {error !== undefined && <Failure title="This panel could not be shown" error={error} />}
    </EuiPanel>
  );
}
