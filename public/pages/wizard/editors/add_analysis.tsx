import { EuiContextMenuItem, EuiContextMenuPanel, EuiPopover } from '@elastic/eui';
import React, { useRef, useState, type ReactElement } from 'react';
import { LIMITS } from '../../../../common/limits';
import { AddButton } from '../../../components/controls';
import { withAnalysis } from '../draft/analyses';
import { KINDS, type Kind } from '../draft/kinds';
import { useForm } from '../form';

/** A detector of OpenSearch's API has exactly one analysis. */
export function AddAnalysis(): ReactElement | null {
  const form = useForm();
  const { draft, original } = form;
  // The menu does not render its items again while it is on the page.
  const latest = useRef(form);
  latest.current = form;
  const [isOpen, setOpen] = useState(false);
  if (original?.dialect.name === 'detectors' || draft.config.analyses.length >= LIMITS.analyses) return null;
  const add = (kind: Kind): void => {
    setOpen(false);
    const { draft: current, outline, store } = latest.current;
    store(withAnalysis(current, kind, outline.value));
  };
  const items = (Object.keys(KINDS) as Kind[]).map((kind) => (
    <EuiContextMenuItem key={kind} icon={KINDS[kind].icon} onClick={() => add(kind)}>
      {KINDS[kind].name}
    </EuiContextMenuItem>
  ));
  return (
    <div className="dwRow dwAddAnalysis">
      <EuiPopover
        isOpen={isOpen}
        closePopover={() => setOpen(false)}
        panelPaddingSize="none"
        anchorPosition="downLeft"
        aria-label="Kind of analysis"
        button={<AddButton onClick={() => setOpen(!isOpen)}>Add analysis</AddButton>}
      >
        <EuiContextMenuPanel size="s" items={items} />
      </EuiPopover>
      <span className="dwNote">Look at the same documents in another way.</span>
    </div>
  );
}
