import { EuiBadge } from '@elastic/eui';
import React, { type ReactElement } from 'react';

/** Something that narrows a view, with a button that lifts it. */
export function Chip({ text, onRemove }: { text: string; onRemove(): void }): ReactElement {
  return (
    <EuiBadge
      className="dwChip"
      color="hollow"
      iconType="cross"
      iconSide="right"
      iconOnClick={onRemove}
      iconOnClickAriaLabel={`Remove ${text}`}
    >
      {text}
    </EuiBadge>
  );
}
