import React, { type ReactElement } from 'react';

/** A thin bar beside a figure that says the same in words. `share` is from 0 to 1. */
export function Meter({
  share,
  colour = 'var(--dw-line)',
}: {
  share: number;
  colour?: string;
}): ReactElement {
  return (
    <span className="dwMeter" aria-hidden>
      <span style={{ width: `${100 * Math.min(1, share)}%`, background: colour }} />
    </span>
  );
}
