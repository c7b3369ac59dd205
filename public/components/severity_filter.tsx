import React, { type ReactElement } from 'react';
import { floorOf, SEVERITIES, type Severity } from '../../common/result';
import { capitalized } from '../../common/wording';
import { useUrlState } from '../app/url_state';
import { Choice } from './choice';

const RISING = [...SEVERITIES].reverse();

export const SEVERITY_FLOORS = RISING.map(({ name, from }) => {
  const text =
    from === 0 ? 'All severities' : `${capitalized(name)}${name === 'critical' ? ' only' : ' and above'}`;
  return [name, text] as const;
});

/** The lowest severity to show, from the URL's `severity`. */
export function useSeverity(): Severity {
  return useUrlState().choice(
    'severity',
    RISING.map(({ name }) => name),
  );
}

export function useMinScore(): number {
  return floorOf(useSeverity());
}

export function SeverityFilter(): ReactElement {
  const { update } = useUrlState();
  return (
    <Choice
      label="Lowest severity"
      options={SEVERITY_FLOORS}
      value={useSeverity()}
      onChange={(severity) => update({ severity: severity === 'low' ? undefined : severity })}
    />
  );
}
