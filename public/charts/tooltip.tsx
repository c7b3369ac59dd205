import React, { type ReactElement, type ReactNode } from 'react';

interface Props {
  /** What it describes, in pixels from the left of a positioned parent that is `width` wide. */
  x: number;
  width: number;
  top?: number;
  title: string;
  children: ReactNode;
}

const GAP = 14;

/** Stands on the side of `x` that has more room. */
export function Tooltip({ x, width, top = 0, title, children }: Props): ReactElement {
  const side = x > width / 2 ? { right: width - x + GAP } : { left: x + GAP };
  return (
    <div className="dwTooltip" style={{ top, ...side }}>
      <div className="dwTooltip__title">{title}</div>
      {children}
    </div>
  );
}

export function TooltipRow({ name, children }: { name: string; children: ReactNode }): ReactElement {
  return (
    <div className="dwTooltip__row">
      <span className="dwNote">{name}</span> <span>{children}</span>
    </div>
  );
}
