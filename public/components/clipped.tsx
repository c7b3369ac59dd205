import React, { type ReactElement } from 'react';

const TAIL = 10;
/** The last whole words, if they are about as long as a tail. */
const LAST_WORDS = /(?<=[-_./ ]).{6,12}$/u;

/** Cuts a name that does not fit in its middle, since like names differ at their end. Label the control around it. */
export function Clipped({ text }: { text: string }): ReactElement {
  const characters = [...text];
  const tail = [...(LAST_WORDS.exec(text)?.[0] ?? '')].length || TAIL;
  const cut = characters.length > 1.5 * TAIL ? characters.length - tail : characters.length;
  return (
    <span className="dwClipped" title={text}>
      <span className="dwClipped__head">{characters.slice(0, cut).join('')}</span>
      {cut < characters.length && <span>{characters.slice(cut).join('')}</span>}
    </span>
  );
}
