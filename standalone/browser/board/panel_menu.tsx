import {
  EuiButtonIcon,
  EuiCodeBlock,
  EuiContextMenuItem,
  EuiContextMenuPanel,
  EuiModalBody,
  EuiModalHeader,
  EuiModalHeaderTitle,
  EuiPopover,
  EuiSpacer,
  EuiText,
} from '@elastic/eui';
import React, { type ReactElement, useState } from 'react';
import { messageOf } from '../../../common/errors';
import type { Embeddable } from '../../../public/host';
import type { Host } from '../core';
import { mountPointOf } from '../mounting';
import { embedUrl } from './embedded_panel';
import type { SavedPanel } from './saved_board';

interface Entry {
  name: string;
  icon: string;
  run(): unknown;
}

interface PanelMenuProps {
  host: Host;
  panel: SavedPanel;
  embeddable?: Embeddable;
  title: string;
  onRemove(): void;
}

export function PanelMenu({ host, panel, embeddable, title, onRemove }: PanelMenuProps): ReactElement {
  const [entries, setEntries] = useState<Entry[]>([]);
  const [isOpen, setOpen] = useState(false);
  const attempt = (action: () => unknown): void => {
    Promise.resolve()
      .then(action)
      .catch((error: unknown) => host.core.notifications.toasts.addDanger(messageOf(error)));
  };
  const open = async (): Promise<void> => {
    const offered = embeddable ? await entriesFor(host, panel, embeddable) : [];
    setEntries([...offered, { name: 'Remove', icon: 'trash', run: onRemove }]);
    setOpen(true);
  };
  const button = (
    <EuiButtonIcon
      iconType="boxesHorizontal"
      color="text"
      aria-label={`Panel options for ${title}`}
      onClick={() => (isOpen ? setOpen(false) : attempt(open))}
    />
  );
  const items = entries.map(({ name, icon, run }) => (
    <EuiContextMenuItem
      key={name}
      icon={icon}
      onClick={() => {
        setOpen(false);
        attempt(run);
      }}
    >
      {name}
    </EuiContextMenuItem>
  ));
  return (
    <EuiPopover
      aria-label="Panel options"
      button={button}
      isOpen={isOpen}
      closePopover={() => setOpen(false)}
      panelPaddingSize="none"
      anchorPosition="downRight"
    >
      <EuiContextMenuPanel size="s" items={items} />
    </EuiPopover>
  );
}

async function entriesFor(host: Host, panel: SavedPanel, embeddable: Embeddable): Promise<Entry[]> {
  const context = { embeddable };
  const compatible = await Promise.all(host.panelActions.map((action) => action.isCompatible(context)));
  const actions = host.panelActions
    .filter((_action, index) => compatible[index])
    .map((action) => ({
      name: action.getDisplayName(context),
      icon: action.getIconType(context),
      run: () => action.execute(context),
    }));
  const showCode = (): unknown =>
    host.core.overlays.openModal(
      mountPointOf(<FrameCode url={embedUrl(host, panel, embeddable.getInput())} />),
    );
  return [...actions, { name: 'Embed in another page', icon: 'share', run: showCode }];
}

function FrameCode({ url }: { url: string }): ReactElement {
  return (
    <>
      <EuiModalHeader>
        <EuiModalHeaderTitle>Embed in another page</EuiModalHeaderTitle>
      </EuiModalHeader>
      <EuiModalBody>
        <EuiText size="s">
          The frame shows this panel alone, with the time range and filters that it has now.
        </EuiText>
        <EuiSpacer size="s" />
        <EuiCodeBlock isCopyable paddingSize="m" className="eui-textBreakAll">
          {`<iframe src="${url}" width="800" height="400"></iframe>`}
        </EuiCodeBlock>
      </EuiModalBody>
    </>
  );
}
