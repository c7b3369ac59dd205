import React, { type ReactElement } from 'react';
import { floorOf, SEVERITIES } from '../../common/result';
import { capitalized } from '../../common/wording';
import { useUrlState } from '../app/url_state';
import { Choice } from './choice';

const RISING = [...SEVERITIES].reverse();

export const SEVERITY_FLOORS = RISING.map(({ name, from }) => {
  const text =
    from === 0 ? 'All severities' : `${capitalized(name)}${name === 'critical' ? ' only' : ' and above'}`;
  return [name, text] as const;
});

/** The lowest score to show, from the URL's `severity`. */
export function useMinScore(): number {
  return floorOf(useUrlState().params.get('severity'));
}

export function SeverityFilter(): ReactElement {
  const { choice, update } = useUrlState();
  return (
    <Choice
      label="Lowest severity"
      options={SEVERITY_FLOORS}
      value={choice(
        'severity',
        RISING.map(({ name }) => name),
      )}
      onChange={(severity) => update({ severity: severity === 'low' ? undefined : severity })}
    />
  );
}
