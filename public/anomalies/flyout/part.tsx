import React, { type ReactElement, type ReactNode } from 'react';

interface Props {
  title: string;
  note?: ReactNode;
  action?: ReactNode;
  children: ReactNode;
}

/** A titled part of the flyout. */
export function Part({ title, note, action, children }: Props): ReactElement {
  return (
    <section className="dwPart" aria-label={title}>
      <div className="dwRow dwPart__header">
        <h3>{title}</h3>
        <span className="dwNote dwGrow">{note}</span>
        {action}
      </div>
      {children}
    </section>
  );
}
