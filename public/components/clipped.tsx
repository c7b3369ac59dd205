import React, { type ReactElement } from 'react';

const TAIL = 10;

/** Cuts a name that does not fit in its middle, since like names differ at their end. Label the control around it. */
export function Clipped({ text }: { text: string }): ReactElement {
  const characters = [...text];
  const cut = characters.length > 1.5 * TAIL ? characters.length - TAIL : characters.length;
  return (
    <span className="dwClipped" title={text}>
      <span className="dwClipped__head">{characters.slice(0, cut).join('')}</span>
      {cut < characters.length && <span>{characters.slice(cut).join('')}</span>}
    </span>
  );
}
