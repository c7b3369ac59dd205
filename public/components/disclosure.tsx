import { EuiIcon } from '@elastic/eui';
import React, { useState, type ReactElement, type ReactNode } from 'react';

interface Props {
  title: string;
  initiallyOpen?: boolean;
  /** Makes the title that of a section of the page. */
  heading?: boolean;
  children: ReactNode;
}

/** What few need, behind its title. It is not drawn until it is opened. */
export function Disclosure({ title, initiallyOpen = false, heading, children }: Props): ReactElement {
  const [open, setOpen] = useState(initiallyOpen);
  const button = (
    <button
      type="button"
      className="dwPlainButton dwDisclosure__title"
      aria-expanded={open}
      onClick={() => setOpen(!open)}
    >
      <EuiIcon type={open ? 'arrowDown' : 'arrowRight'} size="s" />
      {title}
    </button>
  );
  return (
    <div className="dwDisclosure">
      {heading ? <h2>{button}</h2> : button}
      {open && <div className="dwDisclosure__body">{children}</div>}
    </div>
  );
}
