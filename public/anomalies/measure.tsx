import React, { type ReactElement } from 'react';
import { useUrlState } from '../app/url_state';
import type { Measure } from '../charts/heat_map';
import { Toggle } from '../components/choice';

const MEASURES = [
  ['severity', 'Severity'],
  ['occurrence', 'Occurrence'],
] as const;

/** What a heat map ranks and shades by, from the URL's `measure`. */
export function useMeasure(): Measure {
  return useUrlState().choice(
    'measure',
    MEASURES.map(([measure]) => measure),
  );
}

export function MeasureToggle(): ReactElement {
  const { update } = useUrlState();
  return (
    <Toggle
      label="Rank by"
      options={MEASURES}
      value={useMeasure()}
      onChange={(measure) => update({ measure })}
    />
  );
}
