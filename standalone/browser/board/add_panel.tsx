import {
  EuiButton,
  EuiContextMenuItem,
  EuiContextMenuPanel,
  EuiPopover,
  htmlIdGenerator,
} from '@elastic/eui';
import React, { type ReactElement, useState } from 'react';
import type { EmbeddableFactory } from '../../../public/host';
import type { SavedPanel } from './saved_board';

interface AddPanelProps {
  factories: EmbeddableFactory[];
  onAdd(panel: SavedPanel): void;
}

export function AddPanel({ factories, onAdd }: AddPanelProps): ReactElement {
  const [isOpen, setOpen] = useState(false);
  const add = (factory: EmbeddableFactory): void => {
    setOpen(false);
    Promise.resolve(factory.getExplicitInput?.() ?? {}).then(
      (input) =>
        onAdd({
          id: htmlIdGenerator()(),
          type: factory.type,
          explicitInput: JSON.parse(JSON.stringify(input)),
        }),
      // A factory rejects when the user cancels.
      () => {},
    );
  };
  const button = (
    <EuiButton size="s" iconType="plusInCircle" onClick={() => setOpen(!isOpen)}>
      Add panel
    </EuiButton>
  );
  const items = factories
    .filter((factory) => factory.canCreateNew?.() ?? true)
    .map((factory) => (
      <EuiContextMenuItem key={factory.type} onClick={() => add(factory)}>
        {factory.getDisplayName()}
      </EuiContextMenuItem>
    ));
  return (
    <EuiPopover
      aria-label="Panel types"
      button={button}
      isOpen={isOpen}
      closePopover={() => setOpen(false)}
      panelPaddingSize="none"
      anchorPosition="downLeft"
    >
      <EuiContextMenuPanel size="s" items={items} />
    </EuiPopover>
  );
}
