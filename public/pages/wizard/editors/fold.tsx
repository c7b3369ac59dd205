import { EuiIcon, EuiPanel } from '@elastic/eui';
import React, { useEffect, useState, type ReactElement, type ReactNode } from 'react';
import { useForm } from '../form';

interface Props {
  title: string;
  /** What is inside, in a few words. */
  note: string;
  /** The paths of its settings: a problem in one opens it. */
  holds: RegExp;
  initiallyOpen?: boolean;
  children: ReactNode;
}

/** A section that most users can leave closed. */
export function Fold({ title, note, holds, initiallyOpen = false, children }: Props): ReactElement {
  const troubled = useForm().problems.some(({ field }) => holds.test(field));
  const [open, setOpen] = useState(initiallyOpen);
  useEffect(() => void (troubled && setOpen(true)), [troubled]);
  return (
    <EuiPanel hasBorder hasShadow={false} paddingSize="none" role="region" aria-label={title}>
      <h2>
        <button
          type="button"
          className="dwFold dwRow"
          aria-expanded={open}
          onClick={() => setOpen(troubled || !open)}
        >
          <span className="dwSection__title">{title}</span>
          <span className="dwNote dwGrow dwClip">{note}</span>
          <EuiIcon type={open ? 'arrowUp' : 'arrowDown'} color="subdued" />
        </button>
      </h2>
      {open && <div className="dwFold__body dwFields">{children}</div>}
    </EuiPanel>
  );
}
