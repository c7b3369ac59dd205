import React, { createContext, useContext, useState, type ReactElement, type ReactNode } from 'react';

/** Where the reader points. Every chart of a group draws it; only `chart` shows a tooltip. */
export interface Pointing {
  chart: string;
  time: number;
  /** Where a drag began. */
  anchor?: number;
}

type Link = [Pointing | undefined, (pointing: Pointing | undefined) => void];

const LinkContext = createContext<Link>([undefined, () => undefined]);

/** Charts inside share one crosshair and one brush. */
export function Linked({ children }: { children: ReactNode }): ReactElement {
  return <LinkContext.Provider value={useState<Pointing>()}>{children}</LinkContext.Provider>;
}

export function usePointing(): Link {
  return useContext(LinkContext);
}
